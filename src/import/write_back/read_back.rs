//! Proves the changed cells right, by importing the copy: it must give the edited values, and leave
//! all other entries as the sources have them.
//!
//! That keeps the knowledge of layouts in the import. If a row stands for two entries, or a column
//! is converted, the copy does not read back, and the edit at fault is found by bisection and
//! left to the user.

use rustc_hash::FxHashMap;

use super::change::{CellChange, Change, Difference, Field, Obstacle, Outcome, ValueEdit};
use super::source_entries::SourceEntries;
use super::source_file::SourceFile;
use crate::import::{Hints, import_bytes};
use crate::model::{EntryKind, Item, Key, Value, all_items};

/// The copy is imported at most this often, which bounds the time for a large workbook.
const MAX_IMPORTS: usize = 64;

/// Tells whether entries of this kind come and go with other cells, since the import declares the
/// names that are only used and raises its own doubts. All other entries keep their order.
fn comes_and_goes(kind: EntryKind) -> bool {
    use EntryKind::{Doubt, Option, Type, Variable};
    matches!(kind, Option | Variable | Type | Doubt)
}

/// For each entry of the sources, by its index, the entry that the copy has in its place.
type CopyEntries = Vec<Option<Item>>;

pub struct ReadBack<'a> {
    pub entries: &'a SourceEntries<'a>,
    pub files: &'a [SourceFile],
    pub hints: &'a Hints,
}

impl ReadBack<'_> {
    /// Takes back each change that was to be written and does not read back. An edit that turns
    /// out to follow from the written ones needs nothing more.
    pub fn settle(&self, changes: &mut [Change]) {
        let candidates: Vec<usize> = (0..changes.len())
            .filter(|&index| changes[index].outcome == Outcome::Written)
            .collect();
        let mut accepted = Vec::new();
        let mut copy = Vec::new();
        let mut batches = vec![candidates.as_slice()];
        let mut imports = 0;
        while let Some(batch) = batches.pop().filter(|batch| !batch.is_empty()) {
            imports += 1;
            let trial = [accepted.as_slice(), batch].concat();
            let result = if imports > MAX_IMPORTS {
                Err(Obstacle::NotTried)
            } else {
                self.try_writing(changes, &trial)
            };
            match (result, batch) {
                (Ok(entries), _) => (accepted, copy) = (trial, entries),
                (Err(obstacle), &[only]) => changes[only].outcome = Outcome::NotWritten(obstacle),
                (Err(_), _) => {
                    let (first, second) = batch.split_at(middle(batch, changes));
                    batches.extend([second, first]);
                }
            }
        }
        for change in changes {
            if matches!(change.outcome, Outcome::NotWritten(_))
                && let Some((entry, edit)) = self.value_edit(change)
                && let Some(Some(read)) = copy.get(entry)
                && !matches!(edit.field, Field::Key(Key::Node | Key::Parent))
                && has_new_value(read, edit, &change.edit.entry)
            {
                change.outcome = Outcome::NothingToDo;
            }
        }
    }

    /// Returns the entry and the edit of a change that sets a value.
    fn value_edit<'c>(&self, change: &'c Change) -> Option<(usize, &'c ValueEdit)> {
        let Difference::Value(edit) = &change.edit.difference else {
            return None;
        };
        let entry = &change.edit.entry;
        Some((self.entries.find(entry.kind, entry.id())?, edit))
    }

    /// Imports the sources with the cells of the `written` changes, and checks the result.
    fn try_writing(&self, changes: &[Change], written: &[usize]) -> Result<CopyEntries, Obstacle> {
        let cells: Vec<&CellChange> = written
            .iter()
            .flat_map(|&index| &changes[index].cells)
            .collect();
        let mut copies = Vec::new();
        for file in self.files {
            let bytes = file
                .copy(&cells, None)
                .map_err(|problem| Obstacle::Unreadable(problem.message))?;
            copies.push((file.path.as_path(), bytes));
        }
        let imported = import_bytes(&copies, self.hints)
            .map_err(|error| Obstacle::Unreadable(error.first()))?;

        let edits: EditsByField = changes
            .iter()
            .filter_map(|change| self.value_edit(change))
            .map(|(entry, edit)| ((entry, edit.field.clone()), edit))
            .collect();
        let copy = self.counterparts(all_items(&imported.project), &edits)?;
        for (entry, edit) in written
            .iter()
            .filter_map(|&index| self.value_edit(&changes[index]))
        {
            let is_right = |read: &Item| has_new_value(read, edit, &self.entries.items[entry]);
            if !copy[entry].as_ref().is_some_and(is_right) {
                return Err(Obstacle::ReadsDifferently);
            }
        }
        match self.first_side_effect(&copy, &edits) {
            Some(entry) => {
                let id = self.entries.items[entry].id();
                Err(Obstacle::SideEffect(Some(id.into())))
            }
            None => Ok(copy),
        }
    }

    /// Matches the entries of the copy to those of the sources. Ids are of no use for most kinds,
    /// since a changed part number changes the ids that are made of it.
    fn counterparts(&self, read: Vec<Item>, edits: &EditsByField) -> Result<CopyEntries, Obstacle> {
        let (named, ordered): (Vec<Item>, Vec<Item>) =
            read.into_iter().partition(|item| comes_and_goes(item.kind));
        let named: FxHashMap<_, _> = named
            .iter()
            .map(|item| ((item.kind, item.id()), item))
            .collect();
        let mut ordered = ordered.into_iter();
        let mut copy = Vec::new();
        for (entry, item) in self.entries.as_imported.iter().enumerate() {
            if comes_and_goes(item.kind) {
                let renamed = edits.get(&(entry, Field::Key(Key::Id)));
                let new_id = renamed.and_then(|edit| edit.new.as_ref().map(Value::to_string));
                let find = |id: &str| named.get(&(item.kind, id)).map(|&item| item.clone());
                copy.push(find(item.id()).or_else(|| find(&new_id?)));
            } else {
                let next = ordered.next().filter(|next| next.kind == item.kind);
                copy.push(Some(next.ok_or(Obstacle::SideEffect(None))?));
            }
        }
        match ordered.next() {
            Some(_) => Err(Obstacle::SideEffect(None)),
            None => Ok(copy),
        }
    }

    /// Returns an entry that has a value in the copy which is neither that of the sources nor the
    /// user's.
    fn first_side_effect(&self, copy: &CopyEntries, edits: &EditsByField) -> Option<usize> {
        let pairs = || {
            let all = self.entries.as_imported.iter().zip(copy).enumerate();
            all.filter_map(|(entry, (before, after))| Some((entry, before, after.as_ref()?)))
        };
        let new_ids: FxHashMap<&str, &str> = pairs()
            .filter(|(_, before, _)| before.kind.namespace() == EntryKind::Node.namespace())
            .map(|(_, before, after)| (before.id(), after.id()))
            .collect();
        let is_same_entry = |before: &str, after: &str| new_ids.get(before) == Some(&after);
        let (entry, ..) = pairs().find(|&(entry, before, after)| {
            let is_expected = |field: &Field| match (field, field.of(before), field.of(after)) {
                // The import makes up ids, the names of nodes and the values of variables.
                (Field::Key(Key::Id | Key::Values), ..) => true,
                (Field::Key(Key::Name), ..) if before.kind == EntryKind::Node => true,
                (
                    Field::Key(Key::Node | Key::Parent),
                    Some(Value::Text(a)),
                    Some(Value::Text(b)),
                ) => is_same_entry(&a, &b),
                (Field::Key(Key::Materials), Some(Value::List(a)), Some(Value::List(b))) => {
                    a.len() == b.len() && a.iter().zip(&b).all(|(a, b)| is_same_entry(a, b))
                }
                (Field::Key(Key::Part), ..) if part_number(before) == part_number(after) => true,
                _ => field.agrees(before, after),
            };
            let is_users = |field: &Field| {
                let edit = edits.get(&(entry, field.clone()));
                edit.is_some_and(|edit| has_new_value(after, edit, &self.entries.items[entry]))
            };
            let fields = Field::all(before, after);
            fields
                .iter()
                .any(|field| !is_expected(field) && !is_users(field))
        })?;
        Some(entry)
    }
}

/// The user's edits of values, by the index of the entry and the field.
type EditsByField<'a> = FxHashMap<(usize, Field), &'a ValueEdit>;

fn part_number(material: &Item) -> &str {
    material.text(Key::Part).unwrap_or(material.id())
}

/// Tells whether an entry of the copy has the value that the edit gave to `original`.
fn has_new_value(read: &Item, edit: &ValueEdit, original: &Item) -> bool {
    if edit.field == Field::Key(Key::Part) {
        let wanted = edit.new.as_ref().map(Value::to_string);
        return part_number(read) == wanted.as_deref().unwrap_or(original.id());
    }
    let value = edit.field.of(read);
    edit.field.is_same(value.as_ref(), edit.new.as_ref())
}

/// Returns where to split a batch of at least two changes. Those of one entry stay together as
/// long as possible, since a new start date may be valid only with the new end date.
fn middle(batch: &[usize], changes: &[Change]) -> usize {
    let entry_at = |place: usize| &changes[batch[place]].edit.entry;
    let half = batch.len() / 2;
    (1..batch.len())
        .filter(|&place| entry_at(place - 1) != entry_at(place))
        .min_by_key(|place| place.abs_diff(half))
        .unwrap_or(half)
}
