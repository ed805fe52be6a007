//! A project as plain values, in which entries name each other by their ids in text.
//!
//! Typed ids mean nothing outside their own project. Whatever crosses from one project to another
//! goes through this form: comparing versions, reloading, merging, import and export.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::entries::field::Value;
use super::entries::key::Key;
use super::entries::records::{Constraint, FileId, OptionId};
use super::entries::schema::{Entry, EntryId, EntryKind};
use super::names::Names;
use super::problem::Problem;
use super::project::Project;
use super::validate::find_cycles;
use crate::formula::Scalar;

/// Each slip that gets a "did you mean" is held against all ids.
const MOST_SUGGESTIONS: usize = 50;

#[derive(Clone, Debug, PartialEq)]
pub struct Item {
    pub kind: EntryKind,
    pub file: FileId,
    /// The keys that differ from their defaults. A material has its node under [`Key::Node`].
    values: Vec<(Key, Value<'static>)>,
}

impl Item {
    pub fn new(kind: EntryKind, id: &str) -> Self {
        Self::blank(kind).with(Key::Id, id)
    }

    pub fn blank(kind: EntryKind) -> Self {
        Self {
            kind,
            file: FileId::default(),
            values: Vec::new(),
        }
    }

    pub fn id(&self) -> &str {
        self.text(Key::Id).unwrap_or_default()
    }

    pub fn get(&self, key: Key) -> Option<&Value<'static>> {
        self.values
            .iter()
            .find(|(own, _)| *own == key)
            .map(|(_, value)| value)
    }

    pub fn text(&self, key: Key) -> Option<&str> {
        if let Value::Text(text) = self.get(key)? {
            Some(text)
        } else {
            None
        }
    }

    pub fn set(&mut self, key: Key, value: Option<Value>) {
        self.values.retain(|(own, _)| *own != key);
        let value = value.filter(|value| Some(value) != self.kind.default_value(key).as_ref());
        self.values
            .extend(value.map(|value| (key, value.into_owned())));
        self.values.sort_by_key(|&(key, _)| key as usize);
    }

    pub fn in_file(self, file: FileId) -> Self {
        Self { file, ..self }
    }

    pub fn with<'a>(mut self, key: Key, value: impl Into<Value<'a>>) -> Self {
        self.set(key, Some(value.into()));
        self
    }

    /// The keys that such an item can have.
    pub fn keys(kind: EntryKind) -> impl Iterator<Item = Key> {
        let node = (kind == EntryKind::Material).then_some(Key::Node);
        node.into_iter().chain(kind.keys().iter().copied())
    }

    fn entry(&self, names: &Names) -> Result<Entry, Vec<Problem>> {
        let mut entry = self.kind.blank();
        entry.label_mut().file = self.file;
        let mut problems = Vec::new();
        for (key, value) in &self.values {
            let written = match (&mut entry, key) {
                (Entry::Material(material), Key::Node) => names
                    .resolve(&value.to_string())
                    .map(|node| Arc::make_mut(material).node = node)
                    .map_err(|problem| vec![problem.at(Key::Node)]),
                (entry, _) => entry.set(*key, Some(value.clone()), names),
            };
            problems.extend(written.err().into_iter().flatten());
        }
        if self.kind == EntryKind::Material && self.get(Key::Node).is_none() {
            problems.push(Problem::missing(self.kind, Key::Node));
        }
        if !problems.is_empty() {
            return Err(problems);
        }
        entry
            .validate()
            .map(|()| entry)
            .map_err(|problem| vec![problem])
    }
}

pub fn item_of(project: &Project, id: EntryId) -> Item {
    let mut item = Item {
        kind: id.kind(),
        file: project.label(id).file,
        values: Vec::new(),
    };
    Item::keys(id.kind()).for_each(|key| item.set(key, project.value(id, key)));
    item
}

/// With other texts for its formulas.
pub fn item_respelled(
    project: &Project,
    id: EntryId,
    text: &dyn Fn(&Constraint) -> String,
) -> Item {
    let mut item = item_of(project, id);
    for &key in id.kind().keys() {
        if let Some(value) = project
            .record(id)
            .field(key)
            .and_then(|field| field.respell(project, text))
        {
            item.set(key, Some(value));
        }
    }
    item
}

/// All entries, kind by kind in file order.
pub fn all_items(project: &Project) -> Vec<Item> {
    project.all_ids().map(|id| item_of(project, id)).collect()
}

/// A project of just these items, as if it had been made from this one by edits: an id that
/// both have is the same entry. Fails with each problem and the index of its item.
pub fn project_of_items(
    project: &Project,
    items: &[Item],
) -> Result<Project, Vec<(usize, Problem)>> {
    let (mut names, mut problems) = (Names::default(), Vec::new());
    let mut slots = FxHashMap::default();
    let mut ids = Vec::with_capacity(items.len());
    for (index, item) in items.iter().enumerate() {
        let id = project
            .entry_named(item.kind, item.id())
            .filter(|_| !names.is_declared(item.kind.namespace(), item.id()));
        let id = id.unwrap_or_else(|| {
            let slot = slots
                .entry(item.kind)
                .or_insert(project.next_id(item.kind).slot());
            item.kind.id_at(std::mem::replace(slot, *slot + 1))
        });
        if let Err(holder) = names.declare(item.id().into(), id) {
            let message = format!(
                "{} already has the id `{}`",
                holder.kind().a_noun(),
                item.id()
            );
            problems.push((index, Problem::new(message).at(Key::Id)));
        }
        ids.push(id);
    }
    let mut values = Vec::new();
    let mut next_option = slots
        .remove(&EntryKind::Option)
        .unwrap_or(project.options.slots());
    for (index, (item, &id)) in items.iter().zip(&ids).enumerate() {
        let (EntryId::Variable(id), Some(Value::Scalars(own))) = (id, item.get(Key::Values)) else {
            continue;
        };
        let slot = |value: &Scalar| {
            let known = project
                .names
                .domain(id)
                .iter()
                .find(|(old, _)| old == value);
            known.map_or_else(
                || {
                    next_option += 1;
                    OptionId::at(next_option - 1)
                },
                |&(_, atom)| OptionId::of(atom),
            )
        };
        match names.declare_values(id, item.id(), own, slot) {
            Ok(entries) => values.extend(entries),
            Err(problem) => problems.push((index, problem)),
        }
    }
    let suggesting = names.suggesting(MOST_SUGGESTIONS);
    let readers: Vec<_> = project
        .notations
        .iter()
        .map(|&notation| suggesting.reading(notation))
        .collect();
    let mut project = project.emptied(names);
    for (index, (item, &id)) in items.iter().zip(&ids).enumerate() {
        match item.entry(readers.get(item.file.0).unwrap_or(&suggesting)) {
            Ok(entry)
                if project.contains(id)
                    && item_of(&project, id) == *item
                    && means_the_same(&entry, &project.entry(id)) =>
            {
                project.append(id, project.entry(id))
            }
            Ok(entry) => project.append(id, entry),
            Err(all) => problems.extend(all.into_iter().map(|problem| (index, problem))),
        }
    }
    for (id, value) in values {
        let is_kept = project.contains(id) && project.code(id) == &*value.label().id;
        project.append(id, if is_kept { project.entry(id) } else { value });
    }
    if problems.is_empty() {
        let index = |node: EntryId| ids.iter().position(|&id| id == node).unwrap_or(0);
        problems.extend(
            find_cycles(&project)
                .into_iter()
                .map(|(id, problem)| (index(id), problem)),
        );
    }
    if problems.is_empty() {
        Ok(project)
    } else {
        Err(problems)
    }
}

/// Another version of this project that was read separately, as if made from it by edits.
pub fn align(project: &Project, other: &Project) -> Result<Project, Problem> {
    let mut frame = project.clone();
    (frame.name, frame.main_file, frame.notations) =
        (other.name.clone(), other.main_file, other.notations.clone());
    project_of_items(&frame, &all_items(other)).map_err(|mut all| all.swap_remove(0).1)
}

/// Whether two entries with the same text also name the same typed ids.
fn means_the_same(a: &Entry, b: &Entry) -> bool {
    fn meaning(own: &Constraint) -> impl PartialEq {
        (&own.formula, &own.equations, own.notation)
    }
    match (a, b) {
        (Entry::Material(a), Entry::Material(b)) if a.node != b.node => false,
        _ if a.references() != b.references() => false,
        _ => a
            .constraints()
            .into_iter()
            .map(meaning)
            .eq(b.constraints().into_iter().map(meaning)),
    }
}
