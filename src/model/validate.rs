//! What must hold between an entry's keys, beyond each being well-formed.

use rustc_hash::FxHashSet;

use super::entries::key::Key;
use super::entries::records::{Constraint, NodeId, RuleKind, SelectionId, Statement};
use super::entries::schema::{Entry, EntryId};
use super::finding_kind::FindingKind;
use super::names::Namespace;
use super::problem::{Problem, ValuePart};
use super::project::Project;
use super::structure::parts_list::ListId;
use crate::formula::Scalar;
use crate::util::text::{counted, did_you_mean, listed};

/// A material is checked against all its assemblies, so the work grows with the square of this.
pub const MAX_TREE_DEPTH: usize = 1000;

/// Words a cycle of parts lists. `between` are the parts on it after `part`, from the top down.
pub fn contains_itself<'a>(part: &str, between: impl Iterator<Item = &'a str>) -> String {
    match listed(between, 8) {
        none if none.is_empty() => format!("the parts list of `{part}` contains `{part}` itself"),
        between => {
            format!("the parts list of `{part}` contains `{part}` itself, by way of {between}")
        }
    }
}

impl Entry {
    pub fn validate(&self) -> Result<(), Problem> {
        let missing = |key| Problem::missing(self.kind(), key);
        let id = &self.label().id;
        if id.trim().is_empty() {
            return Err(missing(Key::Id));
        }
        if self.kind().namespace() == Namespace::Options && id.contains('"') {
            let message = "such an id cannot hold a double quote: no formula could name it";
            return Err(Problem::new(message).at(Key::Id));
        }
        match self {
            Self::Rule(rule) => match (rule.kind, rule.option) {
                _ if rule.formula.is_none() => Err(missing(Key::Formula)),
                (RuleKind::Constraint, Some(_)) => {
                    let help = "set `kind` to \"constructibility\" or \"supplementing\"";
                    Err(Problem::new("a constraint has no `option`")
                        .help(help.to_owned())
                        .at(Key::Option))
                }
                (RuleKind::Constructibility | RuleKind::Supplementing, None) => {
                    Err(Problem::new("a rule of this kind needs `option`").at(Key::Option))
                }
                _ => Ok(()),
            },
            Self::Variable(variable) => {
                let mut seen = FxHashSet::default();
                let is_odd = |value: &Scalar| match value {
                    Scalar::Text(text) => text.contains('"') || text.trim().is_empty(),
                    Scalar::Number(_) => false,
                };
                let problem = match variable
                    .values
                    .iter()
                    .position(|value| is_odd(value) || !seen.insert(value))
                {
                    _ if variable.values.is_empty() => {
                        Problem::new("a variable needs at least one value")
                    }
                    Some(index) if is_odd(&variable.values[index]) => {
                        Problem::new("a value cannot be empty or hold a double quote")
                            .in_part(ValuePart::Item(index))
                    }
                    Some(index) => Problem::new("the variable has this value twice")
                        .in_part(ValuePart::Item(index)),
                    None => return Ok(()),
                };
                Err(problem.at(Key::Values))
            }
            Self::Limit(limit) if limit.formula.0.is_none() => Err(missing(Key::Formula)),
            Self::Group(group) => {
                let mut seen = FxHashSet::default();
                group
                    .options
                    .iter()
                    .position(|option| !seen.insert(option))
                    .map_or(Ok(()), |index| {
                        let problem = Problem::new("the group lists this option twice");
                        Err(problem.at(Key::Options).in_part(ValuePart::Item(index)))
                    })
            }
            Self::Node(node) if node.parent.is_some() && node.part_of.is_some() => {
                let help =
                    "a node below another is in that one's list already; leave one of the keys out";
                Err(
                    Problem::new("a node cannot have both `parent` and `part_of`")
                        .help(help.to_owned())
                        .at(Key::PartOf),
                )
            }
            Self::Node(node)
                if node
                    .part_of
                    .as_ref()
                    .is_some_and(|part| part.trim().is_empty()) =>
            {
                Err(Problem::new("`part_of` needs a part number").at(Key::PartOf))
            }
            Self::Doubt(doubt) if doubt.text.is_none() => Err(missing(Key::Text)),
            Self::Material(material) if material.quantity < 0.into() => {
                Err(Problem::new("a quantity cannot be negative").at(Key::Quantity))
            }
            Self::Waiver(waiver) => {
                let kind = waiver.kind.ok_or_else(|| missing(Key::Kind))?;
                if waiver.ids.len() != kind.id_count() {
                    let ids = counted(kind.id_count(), "id");
                    let message = format!("a finding of kind `{}` has {ids}", kind.name());
                    return Err(Problem::new(message).at(Key::Ids));
                }
                let reason = waiver
                    .reason
                    .as_ref()
                    .filter(|reason| !reason.trim().is_empty());
                reason.map(|_| ()).ok_or_else(|| missing(Key::Reason))
            }
            Self::CheckLevel(_) if FindingKind::named(id).is_none() => {
                Err(Problem::new(format!("unknown kind of finding `{id}`"))
                    .help(did_you_mean(id, FindingKind::ALL.map(FindingKind::name)))
                    .at(Key::Id))
            }
            Self::CheckLevel(check) if check.level.is_none() => Err(missing(Key::Level)),
            _ => Ok(()),
        }
    }

    /// Something that has a meaning but is hardly ever meant, and that hides the entry from
    /// the checks.
    pub fn doubt(&self) -> Option<Problem> {
        let scope = self.scope()?;
        if scope
            .valid_from
            .zip(scope.valid_until)
            .is_some_and(|(from, until)| from >= until)
        {
            let message = "`valid_until` is not after `valid_from`, so the entry is never current";
            return Some(Problem::new(message).at(Key::ValidUntil));
        }
        scope
            .types
            .as_ref()
            .filter(|types| types.is_empty())
            .map(|_| {
                Problem::new("`types` is empty, so the entry applies to no vehicle")
                    .help("leave the key out for all types".to_owned())
                    .at(Key::Types)
            })
    }

    pub fn scope(&self) -> Option<&super::entries::records::Scope> {
        match self {
            Self::Rule(rule) => Some(&rule.scope),
            Self::Material(material) => Some(&material.scope),
            Self::Step(step) => Some(&step.scope),
            _ => None,
        }
    }
}

/// One entry of each cycle of parents, of parts lists or of selections, and each node that is too deep, with the problem.
pub fn find_cycles(project: &Project) -> Vec<(EntryId, Problem)> {
    let mut cycles = parent_cycles(project);
    cycles.extend(list_cycle(project));
    for &node in project.structure().preorder() {
        if project.structure().depth(node) == MAX_TREE_DEPTH {
            cycles.push((
                node.into(),
                Problem::new(format!(
                    "the tree is more than {MAX_TREE_DEPTH} levels deep"
                ))
                .at(Key::Parent),
            ));
        }
    }
    cycles.extend(project.selections.ids().iter().find_map(|&id| {
        selection_statements(project, id)
            .err()
            .map(|problem| (id.into(), problem))
    }));
    cycles
}

/// A selection's statements with those that it includes, each with the selection that has it.
/// One that is included twice is left out the second time, when it could change nothing.
pub fn selection_statements(
    project: &Project,
    id: SelectionId,
) -> Result<Vec<(SelectionId, &Constraint)>, Problem> {
    let (mut all, mut done) = (Vec::new(), FxHashSet::default());
    let mut open = vec![(id, project[id].statements.iter())];
    while let Some((own, rest)) = open.last_mut() {
        match (*own, rest.next()) {
            (own, Some(Statement::Holds(constraint))) => all.push((own, constraint)),
            (_, Some(Statement::Include(other))) if done.contains(other) => {}
            (_, Some(&Statement::Include(other))) => {
                if let Some(first) = open.iter().position(|&(id, _)| id == other) {
                    let ring: Vec<_> = open[first..]
                        .iter()
                        .map(|&(id, _)| id)
                        .chain([other])
                        .map(|id| project.code(id))
                        .collect();
                    return Err(Problem::new(format!(
                        "a cycle of selections: {}",
                        ring.join(" includes ")
                    ))
                    .at(Key::Statements));
                }
                open.push((other, project[other].statements.iter()));
            }
            (own, None) => {
                done.insert(own);
                open.pop();
            }
        }
    }
    Ok(all)
}

/// A node of a parts list that contains its own part or is nested too deeply, with the problem.
pub(super) fn list_cycle(project: &Project) -> Option<(EntryId, Problem)> {
    let lists = project.lists();
    let is_bad = |&id: &ListId| {
        lists[id]
            .nesting
            .is_none_or(|nesting| nesting > MAX_TREE_DEPTH)
    };
    let first = lists.top_down().iter().copied().find(is_bad)?;
    if lists[first].nesting.is_some() {
        let message = format!("parts lists are nested more than {MAX_TREE_DEPTH} levels deep");
        return Some((
            lists[first].tops[0].into(),
            Problem::new(message).at(Key::PartOf),
        ));
    }
    // A list on or below a cycle is used by another such list, so going up ends in the cycle.
    let (mut path, mut seen, mut list) = (Vec::new(), FxHashSet::default(), first);
    while seen.insert(list) {
        path.push(list);
        let mut users = lists[list]
            .uses
            .iter()
            .filter_map(|&id| project.list_of(id));
        list = users.find(|&user| lists[user].nesting.is_none())?;
    }
    let ring = path
        .iter()
        .rev()
        .copied()
        .take_while(|&other| other != list);
    let parts = ring.map(|id| lists[id].part.as_str());
    let message = contains_itself(&lists[list].part, parts);
    Some((
        lists[list].tops[0].into(),
        Problem::new(message).at(Key::PartOf),
    ))
}

fn parent_cycles(project: &Project) -> Vec<(EntryId, Problem)> {
    let mut seen: FxHashSet<NodeId> = project.structure().preorder().iter().copied().collect();
    let mut cycles = Vec::new();
    for &start in project.nodes.ids() {
        let mut path = Vec::new();
        let mut next = Some(start);
        while let Some(node) = next.filter(|&node| seen.insert(node)) {
            path.push(node);
            next = project[node].parent;
        }
        if let Some(entered) = path.iter().position(|&node| Some(node) == next) {
            let codes = listed(path[entered..].iter().map(|&node| project.code(node)), 8);
            let whom = if path.len() - entered == 1 {
                "itself"
            } else {
                "each other"
            };
            let message = format!("a cycle of parents: {codes} would stand below {whom}");
            cycles.push((path[entered].into(), Problem::new(message).at(Key::Parent)));
        }
    }
    cycles
}
