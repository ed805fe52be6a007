//! Proves the changed cells right, by importing the copy: it must give the edited values, and leave
//! all other entries as the sources have them.
//!
//! That keeps the knowledge of layouts in the import. If a row stands for two entries, or a column
//! is converted, the copy does not read back, and the edit at fault is left to the user. Where
//! the failure does not show which edit that is, it is found by bisection.

use rustc_hash::FxHashMap;

use super::change::{CellChange, Change, Difference, Field, Obstacle, Outcome, ValueEdit};
use super::source_entries::{SourceEntries, is_among};
use super::source_file::SourceFile;
use crate::import::builder::SourceLocation;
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

/// Why a copy does not read back.
struct Failure {
    first: Obstacle,
    /// The changes that are evidently at fault, by their indices. There may be none.
    blamed: Vec<(usize, Obstacle)>,
}

impl From<Obstacle> for Failure {
    fn from(first: Obstacle) -> Self {
        Self {
            first,
            blamed: Vec::new(),
        }
    }
}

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
        let mut batches = vec![candidates];
        let mut imports = 0;
        while let Some(mut batch) = batches.pop() {
            if batch.is_empty() {
                continue;
            }
            imports += 1;
            let trial = [accepted.as_slice(), &batch].concat();
            let result = if imports > MAX_IMPORTS {
                Err(Obstacle::NotTried.into())
            } else {
                self.try_writing(changes, &trial)
            };
            let mut failure = match result {
                Ok(entries) => {
                    (accepted, copy) = (trial, entries);
                    continue;
                }
                Err(failure) => failure,
            };
            failure
                .blamed
                .retain(|(index, _)| batch.binary_search(index).is_ok());
            if let ([], &[only]) = (failure.blamed.as_slice(), batch.as_slice()) {
                failure.blamed.push((only, failure.first));
            }
            if failure.blamed.is_empty() {
                batches.push(batch.split_off(middle(&batch, changes)));
            }
            for (index, obstacle) in failure.blamed {
                changes[index].outcome = Outcome::NotWritten(obstacle);
            }
            batch.retain(|&index| changes[index].outcome == Outcome::Written);
            batches.push(batch);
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
    fn try_writing(&self, changes: &[Change], written: &[usize]) -> Result<CopyEntries, Failure> {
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
        let side_effects = self.side_effects(&copy, &edits);
        let mut blamed = Vec::new();
        for &index in written {
            let Some((entry, edit)) = self.value_edit(&changes[index]) else {
                continue;
            };
            let is_right = |read: &Item| has_new_value(read, edit, &self.entries.items[entry]);
            let shares_cell = |(_, field, rows): &&SideEffect| {
                let mut cells = changes[index].cells.iter();
                *field == edit.field && cells.any(|cell| is_among(&cell.location, rows))
            };
            if !copy[entry].as_ref().is_some_and(is_right) {
                blamed.push((index, Obstacle::ReadsDifferently));
            } else if let Some((other, ..)) = side_effects.iter().find(shares_cell) {
                blamed.push((index, Obstacle::SideEffect(Some(other.clone()))));
            }
        }
        let first = match (side_effects.into_iter().next(), blamed.first()) {
            (Some((other, ..)), _) => Obstacle::SideEffect(Some(other)),
            (None, Some((_, obstacle))) => obstacle.clone(),
            (None, None) => return Ok(copy),
        };
        Err(Failure { first, blamed })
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

    /// Returns the values in the copy that are neither those of the sources nor the user's.
    fn side_effects(&self, copy: &CopyEntries, edits: &EditsByField) -> Vec<SideEffect> {
        let pairs = || {
            let all = self.entries.as_imported.iter().zip(copy).enumerate();
            all.filter_map(|(entry, (before, after))| Some((entry, before, after.as_ref()?)))
        };
        let new_ids: FxHashMap<&str, &str> = pairs()
            .filter(|(_, before, _)| before.kind.namespace() == EntryKind::Node.namespace())
            .map(|(_, before, after)| (before.id(), after.id()))
            .collect();
        let is_same_entry = |before: &str, after: &str| new_ids.get(before) == Some(&after);
        let mut found = Vec::new();
        for (entry, before, after) in pairs() {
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
            for field in Field::all(before, after) {
                if !is_expected(&field) && !is_users(&field) {
                    let id = self.entries.items[entry].id().to_owned();
                    found.push((id, field, self.entries.rows(entry)));
                }
            }
        }
        found
    }
}

/// The id of an entry, a field of it that has changed unasked, and the rows of the entry.
type SideEffect = (String, Field, Vec<SourceLocation>);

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
