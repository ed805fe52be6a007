//! What a task is held to: a part of the structure, some types, and a span of dates.

use jiff::civil::Date;
use rustc_hash::FxHashSet;

use crate::check::Fault;
use crate::model::{EntryId, PositionId, Project, Task, TypeSet, nodes_read_by};

pub struct TaskScope {
    /// The entries at and below the task's node, or `None` if it has no node.
    pub contents: Option<FxHashSet<EntryId>>,
    pub types: TypeSet,
}

impl TaskScope {
    pub fn of(project: &Project, task: &Task) -> Self {
        let types = task.types.as_deref().unwrap_or(project.product_types());
        Self {
            contents: task.node.map(|position| contents(project, position)),
            types: types.iter().copied().collect(),
        }
    }

    pub fn has(&self, id: impl Into<EntryId>) -> bool {
        let id = id.into();
        self.contents.as_ref().is_none_or(|all| all.contains(&id))
    }

    /// A void type concerns every node, since nothing is checked in it.
    pub fn has_fault(&self, project: &Project, fault: Fault) -> bool {
        matches!(fault, Fault::VoidType(_))
            || fault.entries(project).into_iter().any(|id| self.has(id))
    }
}

/// Returns the dates on which a task must hold: its first day or else `start`, and each later date
/// of change. There are none if its dates are over by `start`.
pub fn dates(task: &Task, start: Date, dates_of_change: &[Date]) -> Vec<Date> {
    let first = task.valid_from.map_or(start, |from| from.max(start));
    let later = dates_of_change.iter().copied().filter(|&date| date > first);
    let all = [first].into_iter().chain(later);
    all.filter(|&date| task.valid_until.is_none_or(|until| date < until))
        .collect()
}

/// Returns the position with all below it and the parts lists that it uses, and the virtual nodes,
/// steps and limits that name any of those.
fn contents(project: &Project, position: PositionId) -> FxHashSet<EntryId> {
    let mut entries = project.with_contents(position.into());
    entries.extend(
        project
            .materials_of(position)
            .iter()
            .map(|&id| EntryId::from(id)),
    );
    let lists = project.lists();
    let carried = entries
        .iter()
        .filter_map(|&id| lists.carried_by(id.try_into().ok()?));
    let nodes = lists.with_sublists(carried).into_iter();
    let nodes = nodes.flat_map(|list| &lists[list].nodes);
    entries.extend(nodes.flat_map(|&node| project.with_materials(node)));

    let mut contents: FxHashSet<_> = entries.into_iter().collect();
    let virtual_nodes = project
        .virtual_nodes
        .ids()
        .iter()
        .map(|&id| EntryId::from(id));
    for user in virtual_nodes.chain(project.steps.ids().iter().map(|&id| id.into())) {
        if (project.record(user).references().iter()).any(|id| contents.contains(id)) {
            contents.insert(user);
        }
    }
    for &id in project.limits.ids() {
        if (nodes_read_by(project, id).iter()).any(|&node| contents.contains(&node.into())) {
            contents.insert(id.into());
        }
    }
    contents
}
