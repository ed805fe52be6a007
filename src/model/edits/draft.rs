//! An edit in the making, with the basic steps that all others are made of: putting an entry into
//! the project, and taking one out.
//!
//! An entry's *rank* is its index in the order of its table. After a step has failed, the draft may
//! be half changed, and must be dropped.

use super::action::EditAction;
use super::edit::{Edit, RankedEntry, Replacement};
use crate::model::building::cycles::list_cycle;
use crate::model::building::from_items::project_of_items;
use crate::model::entries::key::Key;
use crate::model::entries::records::Constraint;
use crate::model::entries::schema::{Entry, EntryId, EntryKind};
use crate::model::items::{item_of, item_with_fields};
use crate::model::lookups::families::Family;
use crate::model::problem::Problem;
use crate::model::process::Process;
use crate::model::project::Project;
use crate::model::structure::parts_list::has_list;

/// Where a new entry goes in its table.
#[derive(Clone, Copy, Debug)]
pub enum InsertAt {
    After(EntryId),
    Last,
}

/// An edit in the making. Each step is checked, and sees the steps before it.
pub struct Draft {
    start: Project,
    project: Project,
    changes: Vec<Replacement>,
    /// True once the project has been built anew, so that `changes` no longer say all that has
    /// happened.
    is_rebuilt: bool,
}

impl Draft {
    pub fn new(project: &Project) -> Self {
        Self {
            start: project.clone(),
            project: project.clone(),
            changes: Vec::new(),
            is_rebuilt: false,
        }
    }

    /// Returns the project after the steps so far.
    pub fn project(&self) -> &Project {
        &self.project
    }

    /// Returns the project as it was before the first step.
    pub(super) fn start(&self) -> &Project {
        &self.start
    }

    /// Returns all steps as one edit. `subject` is the entry that a view should show afterwards.
    pub fn finish(self, action: EditAction, subject: impl Into<EntryId>) -> Edit {
        let mut edit = if self.is_rebuilt {
            Edit::whole(action, &self.start, &self.project)
        } else {
            Edit::of_changes(action, self.changes)
        };
        edit.subject = Some(subject.into());
        edit
    }

    /// Replaces an entry where it stands.
    pub fn replace(&mut self, id: EntryId, entry: Entry) -> Result<(), Problem> {
        let rank = self.rank(id)?;
        self.place(id, entry, rank)
    }

    /// Adds an entry, or replaces and moves one, so that it has this rank.
    pub(super) fn place(&mut self, id: EntryId, entry: Entry, rank: usize) -> Result<(), Problem> {
        entry.validate()?;
        let entry = in_notation_of_its_file(&self.project, entry)?;
        let code = &entry.label().id;
        if let Some(holder) = self.project.names.get(id.kind().namespace(), code)
            && holder != id
            && self.project.contains(holder)
        {
            return Err(Problem::id_taken(holder.kind(), code));
        }
        if id.kind() == EntryKind::Option {
            for &notation in self.project.notations.iter() {
                if let Some(meant) = self.project.names.meant_by(code, notation)
                    && meant != id
                {
                    let meant = self.project.code(meant);
                    let message = format!(
                        "in the notation `{}`, `{code}` means `{meant}` already",
                        notation.name()
                    );
                    return Err(Problem::new(message).at(Key::Id));
                }
            }
        }
        let may_close_cycle = may_close_list_cycle(&self.project, id, &entry);
        self.change(id, Some(RankedEntry { rank, entry }))?;
        if may_close_cycle && let Some((_, problem)) = list_cycle(&self.project) {
            return Err(problem);
        }
        if id.kind() == EntryKind::Task {
            Process::of(&self.project).map_err(|(_, problem)| problem)?;
        }
        Ok(())
    }

    /// Removes a single entry, without looking at what names it.
    pub(super) fn take_out(&mut self, id: EntryId) -> Result<(), Problem> {
        self.change(id, None)
    }

    /// Returns the entry's rank. Fails for what cannot be edited: a removed entry, the implicit
    /// type, or a value of a variable.
    pub(super) fn rank(&self, id: EntryId) -> Result<usize, Problem> {
        match self.project.rank(id) {
            Some(rank) if self.project.is_written(id) => Ok(rank),
            _ => {
                let code = self.project.code(id);
                Err(Problem::new(format!(
                    "`{code}` is not an entry of the project"
                )))
            }
        }
    }

    /// Makes one change and records it. `None` removes the entry.
    fn change(&mut self, id: EntryId, after: Option<RankedEntry>) -> Result<(), Problem> {
        let is_family = matches!(id.kind(), EntryKind::Variable | EntryKind::Group);
        let before_family_changed = is_family.then(|| self.project.clone());
        let mut before = None;
        if self.project.contains(id)
            && let Some(rank) = self.project.rank(id)
        {
            let entry = self.project.entry(id);
            before = Some(RankedEntry { rank, entry });
        }
        let change = Replacement { id, before, after };
        change.apply_to(&mut self.project);
        self.changes.push(change);
        match before_family_changed {
            Some(old_project) if id.kind() == EntryKind::Variable => {
                self.project = with_formulas_reread(&old_project, &self.project, id)?;
                self.is_rebuilt = true;
                Ok(())
            }
            Some(old_project) => self.reread_tables(&old_project, id),
            None => Ok(()),
        }
    }

    /// Reads the tables again that have a changed group as a column, since its options decide what
    /// their cells mean. `before` still has the group as the tables name it.
    fn reread_tables(&mut self, before: &Project, group: EntryId) -> Result<(), Problem> {
        let code = self.project.code(group).to_owned();
        // A group also takes over the column of an option with the same code.
        let is_group = |column: &Family| column.entry == group || before.code(column.entry) == code;
        for (id, rule) in before.rules.iter() {
            let Some(table) = rule.table() else { continue };
            if table.rows().columns().iter().any(is_group) {
                let text = table.text_with_renamed(before, group, &code);
                let keys = [(table.listing().key(), Some(text.as_str().into()))];
                let reread = before.entry(id.into()).with(&keys, &self.project);
                let reread =
                    reread.map_err(|why| still_needed(EntryKind::Rule, before.code(id), &why))?;
                self.replace(id.into(), reread)?;
            }
        }
        Ok(())
    }
}

/// Returns the problem of a change after which another entry can no longer be read.
fn still_needed(kind: EntryKind, code: &str, why: &Problem) -> Problem {
    let noun = kind.noun();
    Problem::new(format!(
        "{noun} `{code}` still needs it as it is: {}",
        why.message
    ))
}

/// Returns the entry with its formulas in the notation of its file, which differs after a move to
/// another file.
fn in_notation_of_its_file(project: &Project, entry: Entry) -> Result<Entry, Problem> {
    let notation = project.notation(entry.label().file);
    if entry
        .constraints()
        .iter()
        .all(|constraint| constraint.notation == notation)
    {
        return Ok(entry);
    }
    let respelled = |constraint: &Constraint| project.respelled(constraint, notation);
    let mut keys = Vec::new();
    for &key in entry.kind().keys() {
        if let Some(field) = entry.field(key)
            && let Some(value) = field.respell(project, &respelled)
        {
            keys.push((key, Some(value)));
        }
    }
    entry.with(&keys, project)
}

/// Whether putting `entry` under `id` could make a parts list contain itself. Looking for a cycle
/// derives the whole structure anew, which an edit of many entries cannot afford for each of them.
fn may_close_list_cycle(project: &Project, id: EntryId, entry: &Entry) -> bool {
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

/// Builds the project anew after a variable has changed, since its values decide what every
/// comparison with it means.
///
/// `now` has the changed variable. `before` still has the variable as the formulas name it.
fn with_formulas_reread(
    before: &Project,
    now: &Project,
    variable: EntryId,
) -> Result<Project, Problem> {
    let is_renamed = before.contains(variable)
        && now.contains(variable)
        && before.code(variable) != now.code(variable);
    let mut items = Vec::new();
    for id in now.all_ids() {
        if is_renamed && id.kind() != EntryKind::Variable {
            items.push(item_with_fields(before, id, &|field| {
                field.with_renamed(before, variable, now.code(variable))
            }));
        } else {
            items.push(item_of(now, id));
        }
    }
    project_of_items(now, &items).map_err(|mut problems| {
        let (index, problem) = problems.swap_remove(0);
        let item = &items[index];
        if item.kind == EntryKind::Variable {
            return problem;
        }
        still_needed(item.kind, item.id(), &problem)
    })
}
