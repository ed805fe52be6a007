//! Edits that remove entries.
//!
//! A removed entry is taken off the lists of other entries. Where that would silently change which
//! vehicles another entry stands for, as with an option in a formula, the removal is refused.

use rustc_hash::FxHashSet;

use super::action::EditAction;
use super::draft::Draft;
use super::edit::Edit;
use crate::model::entries::records::{MaterialId, VirtualNodeId};
use crate::model::entries::schema::{EntryId, EntryKind};
use crate::model::names::Namespace;
use crate::model::problem::Problem;
use crate::model::project::Project;
use crate::util::text::listed;

/// Removes an entry, and a node with all that is below it.
pub fn remove(project: &Project, id: EntryId) -> Result<Edit, Problem> {
    remove_all(project, &[id])
}

/// Removes several entries, of which there must be at least one. The description also names the
/// other entries that this changes.
pub fn remove_all(project: &Project, ids: &[EntryId]) -> Result<Edit, Problem> {
    let mut draft = Draft::new(project);
    for &id in ids {
        draft.remove(id)?;
    }
    let codes = |ids: &[EntryId]| ids.iter().map(|&id| project.code(id).to_owned()).collect();
    let removed = |contents, users: &[EntryId]| EditAction::Removed {
        entries: codes(ids),
        contents,
        users: codes(users),
    };
    let after = draft.project().clone();
    // Only the finished edit tells what else the removal has touched.
    let mut edit = draft.finish(removed(0, &[]), ids[0]);
    let (users, gone): (Vec<_>, Vec<_>) = edit
        .touched()
        .into_iter()
        .partition(|&id| after.contains(id));
    edit.action = removed(gone.len().saturating_sub(ids.len()), &users);
    Ok(edit)
}

/// Removes a doubt of an import that someone has looked into.
pub fn settle_doubt(project: &Project, doubt: EntryId) -> Result<Edit, Problem> {
    let mut edit = remove(project, doubt)?;
    edit.action = EditAction::SettledDoubt;
    Ok(edit)
}

/// Takes a material off a virtual node's list. The material itself stays.
pub fn take_out_of(
    project: &Project,
    id: VirtualNodeId,
    material: MaterialId,
) -> Result<Edit, Problem> {
    let mut node = project[id].clone();
    node.materials.retain(|&other| other != material);
    let mut draft = Draft::new(project);
    draft.replace(id.into(), node.into())?;
    Ok(draft.finish(
        EditAction::TookOut {
            material: project.code(material).into(),
            virtual_node: project.code(id).into(),
        },
        id,
    ))
}

impl Draft {
    /// Removes an entry, and a node with all that is below it. Takes them off other entries' lists,
    /// and fails if another entry cannot do without them.
    pub fn remove(&mut self, id: EntryId) -> Result<(), Problem> {
        let project = self.project().clone();
        // This refuses what is no entry of the project.
        self.rank(id)?;
        let removed = project.with_contents(id);
        let removed_set: FxHashSet<EntryId> = removed.iter().copied().collect();

        let mut needed_by = Vec::new();
        'users: for user in possible_users(&project, id.kind()) {
            if removed_set.contains(&user) {
                continue;
            }
            let mut entry = project.entry(user);
            let mut is_changed = false;
            for &other in &removed {
                for key in project.record(user).keys_naming(other) {
                    if !entry
                        .field_mut(key)
                        .is_some_and(|field| field.release(other))
                    {
                        needed_by.push(project.code(user));
                        continue 'users;
                    }
                    is_changed = true;
                }
            }
            if is_changed {
                self.replace(user, entry)?;
            }
        }
        if !needed_by.is_empty() {
            let users = listed(needed_by, 4);
            let code = project.code(id);
            return Err(Problem::new(format!("`{code}` is still used by {users}")));
        }

        // Contents go before the nodes that they stand in.
        for &id in removed.iter().rev() {
            self.take_out(id)?;
        }
        Ok(())
    }
}

/// Returns the entries that may name one of this kind. For a node, that leaves out the nodes and
/// materials below it.
pub(super) fn possible_users(project: &Project, kind: EntryKind) -> impl Iterator<Item = EntryId> {
    let kinds = match kind.namespace() {
        Namespace::Structure => &[
            EntryKind::VirtualNode,
            EntryKind::Step,
            EntryKind::Limit,
            EntryKind::Task,
        ],
        _ => EntryKind::ALL,
    };
    kinds.iter().flat_map(|&kind| project.ids(kind))
}
