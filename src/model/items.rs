//! Entries as *items*: plain values, in which entries name each other by their ids in text.
//!
//! Typed ids mean nothing outside their own project. Whatever crosses from one project to another
//! goes through this form: comparing versions, reloading, merging, import and export.
//! `building/from_items.rs` is the way back from items to a project.

use super::entries::field::Field;
use super::entries::key::Key;
use super::entries::records::{Constraint, FileId};
use super::entries::schema::{EntryId, EntryKind};
use super::entries::value::Value;
use super::project::Project;

/// An entry as plain values. Nothing about it is checked until a project is built from it.
#[derive(Clone, Debug, PartialEq)]
pub struct Item {
    pub kind: EntryKind,
    pub file: FileId,
    /// The keys that differ from their defaults. They are sorted, so that equal items compare
    /// equal. A material has its node under [`Key::Node`].
    values: Vec<(Key, Value<'static>)>,
}

impl Item {
    pub fn new(kind: EntryKind, id: &str) -> Self {
        Self::blank(kind).with(Key::Id, id)
    }

    /// Returns an item without any key, not even an id.
    pub fn blank(kind: EntryKind) -> Self {
        Self {
            kind,
            file: FileId::default(),
            values: Vec::new(),
        }
    }

    /// Returns its id, which is empty if it has none.
    pub fn id(&self) -> &str {
        self.text(Key::Id).unwrap_or_default()
    }

    /// Returns the value of a key, or `None` if the key is not set or has its default.
    pub fn get(&self, key: Key) -> Option<&Value<'static>> {
        let (_, value) = self.values.iter().find(|(other, _)| *other == key)?;
        Some(value)
    }

    /// Returns the value of a key if that is a single text.
    pub fn text(&self, key: Key) -> Option<&str> {
        match self.get(key)? {
            Value::Text(text) => Some(text),
            _ => None,
        }
    }

    /// Returns the keys that differ from their defaults, with their values.
    pub(super) fn values(&self) -> &[(Key, Value<'static>)] {
        &self.values
    }

    /// Sets a key. `None` and the key's default both remove it.
    pub fn set(&mut self, key: Key, value: Option<Value>) {
        self.values.retain(|(other, _)| *other != key);
        if let Some(value) = value
            && Some(&value) != self.kind.default_value(key).as_ref()
        {
            self.values.push((key, value.into_owned()));
            self.values.sort_by_key(|&(key, _)| key as usize);
        }
    }

    pub fn in_file(self, file: FileId) -> Self {
        Self { file, ..self }
    }

    /// Returns the item with this key set.
    pub fn with<'a>(mut self, key: Key, value: impl Into<Value<'a>>) -> Self {
        self.set(key, Some(value.into()));
        self
    }

    /// Returns the keys that an item of this kind can have. They are the entry's keys, and for a
    /// material also its node, which a file shows by nesting.
    pub fn keys(kind: EntryKind) -> impl Iterator<Item = Key> {
        let node = (kind == EntryKind::Material).then_some(Key::Node);
        node.into_iter().chain(kind.keys().iter().copied())
    }
}

/// Returns an entry of the project as an item.
pub fn item_of(project: &Project, id: EntryId) -> Item {
    let mut item = Item::blank(id.kind()).in_file(project.label(id).file);
    for key in Item::keys(id.kind()) {
        item.set(key, project.value(id, key));
    }
    item
}

/// Returns an entry as an item in which each formula has the text that `text` gives for it.
pub fn item_respelled(
    project: &Project,
    id: EntryId,
    text: &dyn Fn(&Constraint) -> String,
) -> Item {
    item_with_fields(project, id, &|field| field.respell(project, text))
}

/// Returns an entry as an item, with the value that `rewritten` gives for a field if it gives one.
pub(super) fn item_with_fields(
    project: &Project,
    id: EntryId,
    rewritten: &dyn Fn(&dyn Field) -> Option<Value<'static>>,
) -> Item {
    let mut item = item_of(project, id);
    for &key in id.kind().keys() {
        if let Some(field) = project.record(id).field(key)
            && let Some(value) = rewritten(field)
        {
            item.set(key, Some(value));
        }
    }
    item
}

/// Returns all entries as items, kind by kind in file order.
pub fn all_items(project: &Project) -> Vec<Item> {
    project.all_ids().map(|id| item_of(project, id)).collect()
}
