//! An edit is a value: a list of entries before and after. Applying, undoing and previewing
//! therefore exist once, whatever made the edit.

use std::sync::Arc;

use super::list_edits::has_list;
use crate::model::entries::field::Value;
use crate::model::entries::key::Key;
use crate::model::entries::schema::{Entry, EntryId, EntryKind};
use crate::model::problem::Problem;
use crate::model::project::Project;
use crate::model::validate::list_cycle;

#[derive(Clone, Debug)]
pub struct Edit {
    /// What was done, to follow "Undid: ".
    pub description: String,
    /// The entry that a view should show afterwards.
    pub subject: Option<EntryId>,
    changes: Vec<Change>,
    /// The project before and after, in place of `changes`, where nearly anything may differ.
    whole: Option<[Arc<Project>; 2]>,
}

#[derive(Clone, Debug)]
struct Change {
    id: EntryId,
    before: Option<Placed>,
    after: Option<Placed>,
}

#[derive(Clone, Debug)]
struct Placed {
    rank: usize,
    entry: Entry,
}

impl Edit {
    /// `after` must be aligned with `before`.
    pub fn whole(description: String, before: &Project, after: &Project) -> Self {
        let whole = (!before.is_same_as(after) || before.name != after.name)
            .then(|| [before, after].map(|side| Arc::new(side.clone())));
        Self {
            description,
            subject: None,
            changes: Vec::new(),
            whole,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.changes.is_empty() && self.whole.is_none()
    }

    pub fn inverse(&self) -> Self {
        let swapped = |change: &Change| Change {
            id: change.id,
            before: change.after.clone(),
            after: change.before.clone(),
        };
        Self {
            description: self.description.clone(),
            subject: self.subject,
            changes: self.changes.iter().rev().map(swapped).collect(),
            whole: self.whole.clone().map(|[before, after]| [after, before]),
        }
    }

    /// The entries that it touches, each once.
    pub(in crate::model) fn touched(&self) -> Vec<EntryId> {
        if let Some([before, after]) = &self.whole {
            let removed = before.all_ids().filter(|&id| !after.contains(id));
            return after
                .all_ids()
                .filter(|&id| !after.shares(before, id))
                .chain(removed)
                .collect();
        }
        let mut seen = rustc_hash::FxHashSet::default();
        self.changes
            .iter()
            .map(|change| change.id)
            .filter(|&id| seen.insert(id))
            .collect()
    }
}

/// One key of one entry, before and after an edit.
pub struct KeyChange<'a> {
    pub id: EntryId,
    pub key: Key,
    pub old: Option<Value<'a>>,
    pub new: Option<Value<'a>>,
}

impl Project {
    /// What the edit that led to `after` has changed. An added entry has no old values, and a
    /// removed one no new ones.
    pub fn changes<'a>(&'a self, after: &'a Self, edit: &Edit) -> Vec<KeyChange<'a>> {
        let keys = edit
            .touched()
            .into_iter()
            .flat_map(|id| id.kind().keys().iter().map(move |&key| (id, key)));
        let changes = keys.map(|(id, key)| {
            let value = |project: &'a Self| {
                project
                    .contains(id)
                    .then(|| project.record(id).get(key, project))?
            };
            KeyChange {
                id,
                key,
                old: value(self),
                new: value(after),
            }
        });
        let is_default = |change: &KeyChange, value: &Option<Value>| {
            value.is_none() || *value == change.id.kind().default_value(change.key)
        };
        changes
            .filter(|change| {
                change.old != change.new
                    && !(is_default(change, &change.old) && is_default(change, &change.new))
            })
            .collect()
    }

    /// The project after an edit that was drafted on this very project.
    pub fn after(&self, edit: &Edit) -> Self {
        if let Some([_, after]) = &edit.whole {
            return after.padded_like(self);
        }
        let mut project = self.clone();
        edit.changes
            .iter()
            .for_each(|change| project.change(change));
        project
    }

    fn change(&mut self, Change { id, before, after }: &Change) {
        let code = |placed: &Option<Placed>| placed.as_ref().map(|p| p.entry.label().id.clone());
        if code(before) != code(after) {
            if let Some(old) = code(before) {
                self.names.retract(&old, *id);
            }
            if let Some(new) = code(after) {
                // The draft has made sure that the id is free.
                let _ = self.names.declare(new, *id);
            }
        }
        let rank = |placed: &Option<Placed>| placed.as_ref().map(|placed| placed.rank);
        if let Some(placed) = after.as_ref().or(before.as_ref()) {
            self.put(*id, placed.entry.clone(), rank(before), rank(after));
        }
        if matches!(
            id.kind(),
            EntryKind::Node | EntryKind::Material | EntryKind::Step
        ) {
            self.structure.take();
        }
    }
}

/// An edit in the making. Each step is checked, and sees the steps before it.
pub struct Draft {
    start: Project,
    project: Project,
    changes: Vec<Change>,
    /// Whether `changes` no longer say all that has happened.
    is_whole: bool,
}

impl Draft {
    pub fn new(project: &Project) -> Self {
        Self {
            start: project.clone(),
            project: project.clone(),
            changes: Vec::new(),
            is_whole: false,
        }
    }

    pub fn project(&self) -> &Project {
        &self.project
    }

    /// The project as it was before the first step.
    pub(in crate::model) fn start(&self) -> &Project {
        &self.start
    }

    pub fn finish(self, description: String, subject: impl Into<EntryId>) -> Edit {
        if self.is_whole {
            return Edit {
                subject: Some(subject.into()),
                ..Edit::whole(description, &self.start, &self.project)
            };
        }
        Edit {
            description,
            subject: Some(subject.into()),
            changes: self.changes,
            whole: None,
        }
    }

    pub(in crate::model) fn become_whole(&mut self, project: Project) {
        (self.project, self.is_whole) = (project, true);
    }

    /// Replaces an entry where it stands.
    pub fn replace(&mut self, id: EntryId, entry: Entry) -> Result<(), Problem> {
        let rank = self.rank(id)?;
        self.place(id, entry, rank)
    }

    /// Adds an entry, or replaces and moves one, so that it has this rank in its table.
    pub(in crate::model) fn place(
        &mut self,
        id: EntryId,
        mut entry: Entry,
        rank: usize,
    ) -> Result<(), Problem> {
        entry.validate()?;
        let notation = self.project.notation(entry.label().file);
        if entry
            .constraints()
            .iter()
            .any(|constraint| constraint.notation != notation)
        {
            let respelled =
                |&key: &Key| {
                    Some((
                        key,
                        Some(entry.field(key)?.respell(&self.project, &|own| {
                            self.project.respelled(own, notation)
                        })?),
                    ))
                };
            let keys: Vec<_> = entry.kind().keys().iter().filter_map(respelled).collect();
            entry = entry.with(&keys, &self.project)?;
        }
        let code = &entry.label().id;
        let holder = self.project.names.get(id.kind().namespace(), code);
        if let Some(other) = holder.filter(|&other| other != id && self.project.contains(other)) {
            let message = format!("{} already has the id `{code}`", other.kind().a_noun());
            return Err(Problem::new(message).at(Key::Id));
        }
        let may_close_cycle = self.may_close_list_cycle(id, &entry);
        self.push(id, Some(Placed { rank, entry }))?;
        match may_close_cycle.then(|| list_cycle(&self.project)).flatten() {
            Some((_, problem)) => Err(problem),
            None => Ok(()),
        }
    }

    /// Looking for a cycle builds the whole structure anew, which an edit of many entries cannot
    /// afford for each of them.
    fn may_close_list_cycle(&self, id: EntryId, entry: &Entry) -> bool {
        let project = &self.project;
        let old = project.contains(id).then(|| project.entry(id));
        match (entry, &old) {
            (Entry::Node(new), Some(Entry::Node(old))) => {
                (new.parent, &new.part_of) != (old.parent, &old.part_of)
            }
            (Entry::Material(new), Some(Entry::Material(old)))
                if (new.node, new.part_number()) == (old.node, old.part_number()) =>
            {
                false
            }
            (Entry::Material(new), _) => new
                .part_number()
                .is_some_and(|part| has_list(project, part)),
            _ => false,
        }
    }

    pub(in crate::model) fn take_out(&mut self, id: EntryId) -> Result<(), Problem> {
        self.push(id, None)
    }

    pub(in crate::model) fn rank(&self, id: EntryId) -> Result<usize, Problem> {
        self.project
            .rank(id)
            .filter(|_| self.project.is_written(id))
            .ok_or_else(|| {
                Problem::new(format!(
                    "`{}` is not an entry of the project",
                    self.project.code(id)
                ))
            })
    }

    fn push(&mut self, id: EntryId, after: Option<Placed>) -> Result<(), Problem> {
        let old = (id.kind() == EntryKind::Variable).then(|| self.project.clone());
        let rank = self
            .project
            .contains(id)
            .then(|| self.project.rank(id))
            .flatten();
        let before = rank.map(|rank| Placed {
            rank,
            entry: self.project.entry(id),
        });
        let change = Change { id, before, after };
        self.project.change(&change);
        self.changes.push(change);
        old.map_or(Ok(()), |old| self.reread_formulas(&old, id))
    }
}
