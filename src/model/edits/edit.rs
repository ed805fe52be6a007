//! An edit is a value: a list of entries as they were before and as they are after. Applying,
//! undoing and previewing therefore exist once, whatever made the edit.
//!
//! Edits are made by a `Draft`, which checks them. Nothing is checked here.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::action::EditAction;
use crate::model::entries::key::Key;
use crate::model::entries::schema::{Entry, EntryId, EntryKind};
use crate::model::entries::value::Value;
use crate::model::project::Project;

/// The step from one version of a project to the next. It fits only the version that it was made
/// for.
#[derive(Clone, Debug)]
pub struct Edit {
    /// What the edit does. An inverted edit keeps it, so that undo can say what it has undone.
    pub action: EditAction,
    /// The entry that a view should show afterwards.
    pub subject: Option<EntryId>,
    difference: Difference,
}

#[derive(Clone, Debug)]
enum Difference {
    /// These changes are made in order.
    Changes(Vec<Replacement>),
    /// The whole project is replaced, because nearly anything may differ.
    Whole {
        before: Arc<Project>,
        after: Arc<Project>,
    },
}

/// One entry before and after a change. `None` means that it is not in the project.
#[derive(Clone, Debug)]
pub(super) struct Replacement {
    pub id: EntryId,
    pub before: Option<RankedEntry>,
    pub after: Option<RankedEntry>,
}

/// An entry with its index in the order of its table.
#[derive(Clone, Debug)]
pub(super) struct RankedEntry {
    pub rank: usize,
    pub entry: Entry,
}

/// One key of one entry, before and after an edit. An added entry has no old values, and a removed
/// one has no new ones.
pub struct KeyChange<'a> {
    pub id: EntryId,
    pub key: Key,
    pub old: Option<Value<'a>>,
    pub new: Option<Value<'a>>,
}

impl Edit {
    pub(super) fn of_changes(action: EditAction, changes: Vec<Replacement>) -> Self {
        Self {
            action,
            subject: None,
            difference: Difference::Changes(changes),
        }
    }

    /// Returns an edit that replaces the whole project. `after` must be aligned with `before`,
    /// which means that an entry has the same typed id in both.
    pub fn whole(action: EditAction, before: &Project, after: &Project) -> Self {
        if before.is_same_as(after) && before.name == after.name {
            return Self::of_changes(action, Vec::new());
        }
        let difference = Difference::Whole {
            before: Arc::new(before.clone()),
            after: Arc::new(after.clone()),
        };
        Self {
            action,
            subject: None,
            difference,
        }
    }

    pub fn is_empty(&self) -> bool {
        matches!(&self.difference, Difference::Changes(changes) if changes.is_empty())
    }

    /// Returns the edit that undoes this one. It has the same description and subject.
    pub fn inverse(&self) -> Self {
        let difference = match &self.difference {
            Difference::Changes(changes) => {
                Difference::Changes(changes.iter().rev().map(Replacement::inverse).collect())
            }
            Difference::Whole { before, after } => Difference::Whole {
                before: after.clone(),
                after: before.clone(),
            },
        };
        Self {
            action: self.action.clone(),
            subject: self.subject,
            difference,
        }
    }

    /// Returns the entries that it adds, changes or removes, each once.
    pub(in crate::model) fn touched(&self) -> Vec<EntryId> {
        match &self.difference {
            Difference::Changes(changes) => {
                let mut seen = FxHashSet::default();
                let ids = changes.iter().map(|change| change.id);
                ids.filter(|&id| seen.insert(id)).collect()
            }
            Difference::Whole { before, after } => {
                let added_or_changed = after.all_ids().filter(|&id| !after.shares(before, id));
                let removed = before.all_ids().filter(|&id| !after.contains(id));
                added_or_changed.chain(removed).collect()
            }
        }
    }

    /// Does the work of [`Project::after`].
    pub(in crate::model) fn apply_to(&self, project: &Project) -> Project {
        match &self.difference {
            Difference::Changes(changes) => {
                let mut project = project.clone();
                for change in changes {
                    change.apply_to(&mut project);
                }
                project
            }
            // Old findings and cursors may still hold ids that `after` never had.
            Difference::Whole { after, .. } => after.padded_like(project),
        }
    }
}

impl Replacement {
    fn inverse(&self) -> Self {
        Self {
            id: self.id,
            before: self.after.clone(),
            after: self.before.clone(),
        }
    }

    /// Changes the entry in its table, and keeps the project's names and structure in step.
    pub fn apply_to(&self, project: &mut Project) {
        let id = self.id;
        let sides = [self.before.as_ref(), self.after.as_ref()];
        let [old_code, new_code] = sides.map(|side| Some(&side?.entry.label().id));
        if old_code != new_code {
            if let Some(old_code) = old_code {
                project.names.retract(old_code, id);
            }
            if let Some(new_code) = new_code {
                // The draft has made sure that the id is free.
                let _ = project.names.declare(new_code.clone(), id);
            }
        }
        // A removed entry stays in its slot, where old ids can still look it up.
        if let Some(stored) = self.after.as_ref().or(self.before.as_ref()) {
            let [old_rank, new_rank] = sides.map(|side| Some(side?.rank));
            project.put(id, stored.entry.clone(), old_rank, new_rank);
        }
        if matches!(
            id.kind(),
            EntryKind::Node | EntryKind::Material | EntryKind::Step
        ) {
            project.structure.take();
        }
    }
}
