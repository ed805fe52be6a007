//! Finds the cells that each edit belongs in, or the reason why it has none.
//!
//! A cell is an edit's own only if its column holds the edited key, and it says just what the
//! import made of it. Whether changing it has the wanted effect is tried later, in `read_back.rs`.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::change::{
    CellChange, Change, Difference, Field, Obstacle, Outcome, UserEdit, ValueEdit,
};
use super::source_entries::{SourceEntries, is_among, without_duplicates};
use super::source_file::SourceFile;
use super::spelling::{CellStyle, ColumnEvidence};
use crate::formula::Notation;
use crate::import::Hints;
use crate::import::builder::{KeyColumn, SourceLocation};
use crate::model::{EntryKind, Item, Key, Value};

/// All that is known about the sources as they are today.
pub struct Placer<'a> {
    pub entries: &'a SourceEntries<'a>,
    pub files: &'a [SourceFile],
    pub hints: &'a Hints,
    pub notation: Notation,
    /// What is known so far of each column, by the label of its table and its index.
    pub evidence: RefCell<FxHashMap<(String, usize), ColumnEvidence<'a>>>,
}

impl<'a> Placer<'a> {
    /// Returns the edit with its place. The outcome `Written` means that it is worth a try.
    pub fn place(&self, edit: UserEdit) -> Change {
        let found = self.entries.find(edit.entry.kind, edit.entry.id());
        let rows = match found {
            Some(entry) => self.entries.rows(entry),
            None if matches!(edit.difference, Difference::Added) => {
                self.entries.rows_beside(&edit.entry)
            }
            None => Vec::new(),
        };
        let is_in_sources = |entry: usize| {
            let theirs = &self.entries.items[entry];
            let fields = Field::all(theirs, &edit.entry);
            fields.iter().all(|field| field.agrees(theirs, &edit.entry))
        };
        let (cells, outcome) = match (&edit.difference, found) {
            (Difference::Value(value), Some(entry)) => self.place_value(entry, value),
            (Difference::Added, Some(entry)) if is_in_sources(entry) => {
                (Vec::new(), Outcome::NothingToDo)
            }
            (Difference::Value(_) | Difference::Removed, None) => {
                (Vec::new(), Outcome::NotWritten(Obstacle::EntryMissing))
            }
            _ => (Vec::new(), Outcome::NotWritten(Obstacle::Rows)),
        };
        Change {
            edit,
            rows,
            cells,
            outcome,
        }
    }

    fn place_value(&self, entry: usize, edit: &ValueEdit) -> (Vec<CellChange>, Outcome) {
        let today = edit.field.of(&self.entries.items[entry]);
        let cells = self.cells(entry, edit);
        let outcome = if edit.field.is_same(today.as_ref(), edit.new.as_ref()) {
            Outcome::NothingToDo
        } else if !edit.field.is_same(today.as_ref(), edit.old.as_ref()) {
            Outcome::Clash(today)
        } else {
            let obstacle = match &cells {
                Ok(cells) => cells.iter().find_map(|cell| self.obstacle(cell, edit)),
                Err(obstacle) => Some(obstacle.clone()),
            };
            obstacle.map_or(Outcome::Written, Outcome::NotWritten)
        };
        (cells.unwrap_or_default(), outcome)
    }

    /// Returns all cells that have to change for the edit, of which there is at least one.
    fn cells(&self, entry: usize, edit: &ValueEdit) -> Result<Vec<CellChange>, Obstacle> {
        let item = &self.entries.as_imported[entry];
        let rows = self.entries.rows(entry);
        let cells = match (item.kind, &edit.field) {
            (EntryKind::Material, Field::Key(Key::Node))
            | (EntryKind::Node, Field::Key(Key::Parent | Key::PartOf)) => Err(Obstacle::Rows),
            (EntryKind::Node, Field::Key(Key::Id)) => Err(Obstacle::NodeId),
            (EntryKind::Node, _) => self.cells_of_node(entry, rows, edit),
            _ => rows
                .iter()
                .map(|row| self.cell(row, item, item.kind, edit))
                .collect(),
        }?;
        if cells.is_empty() {
            return Err(Obstacle::NoColumn);
        }
        Ok(cells)
    }

    /// A key of a node may stand in any of the rows at its position, or in all. So this returns
    /// those cells that have the value, and only if none has, the empty ones of its own rows.
    fn cells_of_node(
        &self,
        entry: usize,
        own_rows: Vec<SourceLocation>,
        edit: &ValueEdit,
    ) -> Result<Vec<CellChange>, Obstacle> {
        let node = &self.entries.as_imported[entry];
        let part_rows = self
            .entries
            .rows_of_materials(self.entries.items[entry].id());
        let cell_in = |row: &SourceLocation| {
            let cell = self.cell(row, node, EntryKind::Node, edit);
            // A folder has no part, and so has its name and note where other rows have the part's.
            if cell.is_err() && !is_among(row, &part_rows) {
                return self.cell(row, node, EntryKind::Material, edit).or(cell);
            }
            cell
        };
        let all_rows = without_duplicates([own_rows.as_slice(), &part_rows].concat());
        let filled: Vec<CellChange> = all_rows
            .iter()
            .filter_map(|row| cell_in(row).ok())
            .filter(|cell| cell.old.is_some())
            .collect();
        if filled.is_empty() {
            own_rows.iter().map(cell_in).collect()
        } else {
            Ok(filled)
        }
    }

    /// Returns the change of the row's cell in the column that has this field for `owner`.
    fn cell(
        &self,
        row: &SourceLocation,
        item: &Item,
        owner: EntryKind,
        edit: &ValueEdit,
    ) -> Result<CellChange, Obstacle> {
        if !row.source.is_table {
            return Err(Obstacle::NoTable);
        }
        let column = column_of(row, owner, &edit.field).ok_or(Obstacle::NoColumn)?;
        let sheet = self.file_of(row)?.sheet(row)?;
        let mut evidence = self.evidence.borrow_mut();
        let style = CellStyle {
            sheet,
            row,
            column,
            hints: self.hints,
            evidence: evidence
                .entry((row.label().into(), column.index))
                .or_default(),
        };
        let mut imported = edit.field.of(item);
        // Without a key of its own, the part number is the id.
        if edit.field == Field::Key(Key::Part) && style.cell().is_some() {
            imported.get_or_insert(Value::Text(item.id().to_owned().into()));
        }
        if !style.says(imported.as_ref()) {
            return Err(Obstacle::Derived);
        }
        Ok(style.change(imported.as_ref(), edit.new.as_ref()))
    }

    fn obstacle(&self, cell: &CellChange, edit: &ValueEdit) -> Option<Obstacle> {
        let is_foreign = |text: String| self.notation.of_text(&text) != self.notation;
        let [was_foreign, is_foreign] = [&cell.old, &cell.new].map(|cell| {
            cell.as_ref()
                .map(ToString::to_string)
                .is_some_and(is_foreign)
        });
        if edit.field.is_formula() && is_foreign && !was_foreign {
            return Some(Obstacle::Notation);
        }
        self.file_of(&cell.location)
            .map_or_else(Some, |file| file.obstacle(cell))
    }

    fn file_of(&self, row: &SourceLocation) -> Result<&'a SourceFile, Obstacle> {
        let mut files = self.files.iter();
        files
            .find(|file| row.is_in(&file.path))
            .ok_or(Obstacle::OtherFile)
    }
}

fn column_of<'a>(
    row: &'a SourceLocation,
    owner: EntryKind,
    field: &Field,
) -> Option<&'a KeyColumn> {
    let find = |key: Key, property: Option<&String>| {
        row.source.columns.iter().find(|column| {
            column.owner == owner && column.key == key && column.property.as_ref() == property
        })
    };
    match field {
        // A column "Material" that is all that names the parts is read as id and part number.
        Field::Key(Key::Part) => find(Key::Part, None).or_else(|| {
            find(Key::Id, None).filter(|column| column.header.eq_ignore_ascii_case("material"))
        }),
        Field::Key(key) => find(*key, None),
        Field::Property(name) => find(Key::Properties, Some(name)),
    }
}
