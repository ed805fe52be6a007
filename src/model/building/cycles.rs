//! Finds entries that contain themselves, and structures that are nested too deeply.
//!
//! Four things can form a cycle: nodes through `parent`, parts lists through the part numbers of
//! their variants, selections through `include`, and tasks. Building and editing refuse all four,
//! so the rest of the program need not look out for them.

use rustc_hash::FxHashSet;

use crate::model::entries::key::Key;
use crate::model::entries::records::{Constraint, NodeId, SelectionId, Statement};
use crate::model::entries::schema::EntryId;
use crate::model::problem::Problem;
use crate::model::process::Process;
use crate::model::project::Project;
use crate::model::structure::parts_list::ListId;
use crate::util::text::listed;

/// The most levels of nodes, and also of parts lists. A material is checked against all its
/// assemblies, so the work grows with the square of the depth.
pub const MAX_TREE_DEPTH: usize = 1000;

/// Returns an entry and a problem for each cycle of parents, for each node that is the first one
/// too deep, and for the first cycle of parts lists, of selections and of tasks.
pub fn find_cycles(project: &Project) -> Vec<(EntryId, Problem)> {
    let mut cycles = parent_cycles(project);
    cycles.extend(list_cycle(project));
    for &node in project.structure().preorder() {
        if project.structure().depth(node) == MAX_TREE_DEPTH {
            let message = format!("the tree is more than {MAX_TREE_DEPTH} levels deep");
            cycles.push((node.into(), Problem::new(message).at(Key::Parent)));
        }
    }
    for &id in project.selections.ids() {
        if let Err(problem) = selection_statements(project, id) {
            cycles.push((id.into(), problem));
            break;
        }
    }
    if let Err((id, problem)) = Process::of(project) {
        cycles.push((id.into(), problem));
    }
    cycles
}

fn parent_cycles(project: &Project) -> Vec<(EntryId, Problem)> {
    // The preorder has every node that is neither on nor below a cycle.
    let mut seen: FxHashSet<NodeId> = project.structure().preorder().iter().copied().collect();
    let mut cycles = Vec::new();
    for &start in project.nodes.ids() {
        let mut path = Vec::new();
        let mut next = Some(start);
        while let Some(node) = next
            && seen.insert(node)
        {
            path.push(node);
            next = project[node].parent;
        }
        // Going up has found a new cycle if it has run into its own path.
        if let Some(entered) = path.iter().position(|&node| Some(node) == next) {
            let cycle = &path[entered..];
            let codes = listed(cycle.iter().map(|&node| project.code(node)), 8);
            let whom = if cycle.len() == 1 {
                "itself"
            } else {
                "each other"
            };
            let message = format!("a cycle of parents: {codes} would stand below {whom}");
            cycles.push((cycle[0].into(), Problem::new(message).at(Key::Parent)));
        }
    }
    cycles
}

/// Finds a parts list that contains its own part or is nested too deeply. Returns its first node,
/// with the problem.
pub fn list_cycle(project: &Project) -> Option<(EntryId, Problem)> {
    let lists = project.lists();
    let problem_at = |list: ListId, message: String| {
        Some((
            lists[list].tops[0].into(),
            Problem::new(message).at(Key::PartOf),
        ))
    };
    let is_bad = |&id: &ListId| {
        lists[id]
            .nesting
            .is_none_or(|nesting| nesting > MAX_TREE_DEPTH)
    };
    let mut list = lists.top_down().iter().copied().find(is_bad)?;
    if lists[list].nesting.is_some() {
        let message = format!("parts lists are nested more than {MAX_TREE_DEPTH} levels deep");
        return problem_at(list, message);
    }

    // A list on or below a cycle is used by another such list, so going up ends in the cycle.
    let mut path = Vec::new();
    let mut seen = FxHashSet::default();
    while seen.insert(list) {
        path.push(list);
        let mut users = lists[list]
            .uses
            .iter()
            .filter_map(|&id| project.list_of(id));
        list = users.find(|&user| lists[user].nesting.is_none())?;
    }
    let between = path.iter().rev().take_while(|&&other| other != list);
    let parts = between.map(|&id| lists[id].part.as_str());
    problem_at(list, contains_itself(&lists[list].part, parts))
}

/// Returns the message for a cycle of parts lists. `between` are the parts on the cycle after
/// `part`, from the top down.
pub fn contains_itself<'a>(part: &str, between: impl Iterator<Item = &'a str>) -> String {
    let between = listed(between, 8);
    if between.is_empty() {
        format!("the parts list of `{part}` contains `{part}` itself")
    } else {
        format!("the parts list of `{part}` contains `{part}` itself, by way of {between}")
    }
}

/// Returns a selection's statements with each `include` expanded, each beside the selection that
/// has it. Fails on a cycle of includes.
///
/// A selection that is included twice is left out the second time, when it could change nothing.
pub fn selection_statements(
    project: &Project,
    id: SelectionId,
) -> Result<Vec<(SelectionId, &Constraint)>, Problem> {
    let mut statements = Vec::new();
    let mut done = FxHashSet::default();
    // The stack has the selections that are being expanded, each with its remaining statements.
    let mut stack = vec![(id, project[id].statements.iter())];
    while let Some((selection, rest)) = stack.last_mut() {
        match rest.next() {
            Some(Statement::Holds(constraint)) => statements.push((*selection, constraint)),
            Some(Statement::Include(included)) if done.contains(included) => {}
            Some(&Statement::Include(included)) => {
                if let Some(first) = stack.iter().position(|&(id, _)| id == included) {
                    let cycle = stack[first..].iter().map(|&(id, _)| id).chain([included]);
                    let codes: Vec<_> = cycle.map(|id| project.code(id)).collect();
                    let message = format!("a cycle of selections: {}", codes.join(" includes "));
                    return Err(Problem::new(message).at(Key::Statements));
                }
                stack.push((included, project[included].statements.iter()));
            }
            None => {
                done.insert(*selection);
                stack.pop();
            }
        }
    }
    Ok(statements)
}
