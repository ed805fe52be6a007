//! Builds a new version of a project from items, which are entries as plain values.
//!
//! The new version is *aligned* with the old one: an entry that both have has the same typed id in
//! both, and is shared if it is unchanged. So a reload, a merge or an import looks like an edit to
//! the rest of the program, and only what differs is checked again.

use super::builder::{EntryReader, ProjectBuilder};
use crate::model::entries::key::Key;
use crate::model::entries::records::{Constraint, FileId};
use crate::model::entries::schema::{Entry, EntryId, EntryKind};
use crate::model::entries::value::Value;
use crate::model::items::{Item, all_items, item_of, item_respelled};
use crate::model::problem::Problem;
use crate::model::project::Project;

/// Returns a project of just these items, aligned with `base`, whose name and files it has. Fails
/// with all problems, each with the index of its item.
pub fn project_of_items(base: &Project, items: &[Item]) -> Result<Project, Vec<(usize, Problem)>> {
    let mut builder = ProjectBuilder::new(base);
    let mut problems = Vec::new();

    let mut ids = Vec::with_capacity(items.len());
    for (index, item) in items.iter().enumerate() {
        let id = builder.kept_or_new_id(item.kind, item.id());
        if let Err(holder) = builder.declare(item.id(), id) {
            problems.push((index, Problem::id_taken(holder.kind(), item.id())));
        }
        ids.push(id);
    }
    for (index, (item, &id)) in items.iter().zip(&ids).enumerate() {
        if let EntryId::Variable(variable) = id
            && let Some(Value::Scalars(values)) = item.get(Key::Values)
            && let Err(problem) = builder.declare_values(variable, item.id(), values)
        {
            problems.push((index, problem));
        }
    }

    for of_groups in [true, false] {
        let reader = builder.entry_reader();
        for (index, (item, &id)) in items.iter().zip(&ids).enumerate() {
            if (item.kind == EntryKind::Group) != of_groups {
                continue;
            }
            match read_item(&reader, item) {
                Ok(entry) if is_unchanged(base, id, item, &entry) => {
                    builder.add(id, base.entry(id))
                }
                Ok(entry) => builder.add(id, entry),
                Err(of_item) => {
                    problems.extend(of_item.into_iter().map(|problem| (index, problem)))
                }
            }
        }
    }
    if !problems.is_empty() {
        return Err(problems);
    }

    let (project, cycles) = builder.finish();
    for (id, problem) in cycles {
        let index = ids.iter().position(|&other| other == id).unwrap_or(0);
        problems.push((index, problem));
    }
    if problems.is_empty() {
        Ok(project)
    } else {
        Err(problems)
    }
}

/// Returns `other`, a version of `base` that was read separately, aligned with `base`.
pub fn align(base: &Project, other: &Project) -> Result<Project, Problem> {
    let mut base = base.clone();
    base.name = other.name.clone();
    base.order_files = other.order_files.clone();
    base.main_file = other.main_file;
    base.notations = other.notations.clone();
    project_of_items(&base, &all_items(other)).map_err(|mut problems| problems.swap_remove(0).1)
}

impl Project {
    /// Returns the project with all formulas in the notation of its main file, or `None` if no file
    /// has another.
    pub fn in_main_notation(&self) -> Option<Self> {
        let notation = self.main_notation();
        if self.notations.iter().all(|&other| other == notation) {
            return None;
        }
        let respelled = |id| item_respelled(self, id, &|it| self.respelled(it, notation));
        let items: Vec<_> = self
            .all_ids()
            .map(|id| respelled(id).in_file(FileId(0)))
            .collect();
        project_of_items(&Self::new(self.name.clone(), [notation].into()), &items).ok()
    }
}

fn read_item(reader: &EntryReader, item: &Item) -> Result<Entry, Vec<Problem>> {
    let (entry, problems) = reader.read(item.kind, item.file, None, item.values().iter().cloned());
    if !problems.is_empty() {
        return Err(problems);
    }
    entry.validate().map_err(|problem| vec![problem])?;
    Ok(entry)
}

/// Whether `base` has this item under `id` already. `entry` is the item as it was just read.
fn is_unchanged(base: &Project, id: EntryId, item: &Item, entry: &Entry) -> bool {
    base.contains(id) && item_of(base, id) == *item && means_the_same(entry, &base.entry(id))
}

/// Whether two entries with the same text also name the same typed ids and have the same formulas.
fn means_the_same(a: &Entry, b: &Entry) -> bool {
    fn without_text(constraint: &Constraint) -> impl PartialEq {
        (
            &constraint.formula,
            &constraint.equations,
            constraint.notation,
        )
    }
    if let (Entry::Material(a), Entry::Material(b)) = (a, b)
        && a.node != b.node
    {
        return false;
    }
    if let (Entry::Rule(a), Entry::Rule(b)) = (a, b)
        && let (Some(a), Some(b)) = (a.table(), b.table())
        && a.rows().columns() != b.rows().columns()
    {
        return false;
    }
    if a.references() != b.references() {
        return false;
    }
    let formulas_of_a = a.constraints().into_iter().map(without_text);
    formulas_of_a.eq(b.constraints().into_iter().map(without_text))
}
