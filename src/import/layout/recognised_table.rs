//! A table whose header has been found. It is what `layout` hands to `items`, which makes entries
//! of its rows.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use super::cell_words::FamilyRule;
use super::columns::{ColumnRole, DerivedRole, Layout, TableKind};
use super::draft::Headers;
use super::remarks;
use crate::import::builder::{KeyColumn, SourceInfo, SourceLocation};
use crate::import::sheets::{Cell, Sheet, SheetRow};
use crate::model::{EntryKind, Key};

/// The rows of one table, with what they have turned out to be.
pub struct RecognisedTable {
    pub path: PathBuf,
    /// What messages call the table: the file's path, and for a workbook also the sheet's name.
    pub label: String,
    /// What flags call its sheet: the name in the workbook, or that of the text file.
    pub name: String,
    /// A sheet can hold several tables. This is one table's share: any title rows, the header, and
    /// the rows below it.
    pub sheet: Sheet,
    /// The indices of the header's rows. There may be two, or none.
    pub header_rows: Range<usize>,
    pub(super) headers: Headers,
    /// The numbers of the rows that the user has had left out. They are no longer in `sheet`.
    pub skipped_rows: Vec<usize>,
    pub layout: Layout,
}

impl RecognisedTable {
    /// Returns the rows above the header.
    pub fn title_rows(&self) -> &[SheetRow] {
        &self.sheet.rows[..self.header_rows.start]
    }

    pub fn header(&self) -> &[SheetRow] {
        &self.sheet.rows[self.header_rows.clone()]
    }

    /// Returns the number of the header's last row, or 0 if there is no header.
    pub fn header_number(&self) -> usize {
        self.header().last().map_or(0, |row| row.number)
    }

    /// Returns the rows below the header.
    pub fn body(&self) -> &[SheetRow] {
        &self.sheet.rows[self.header_rows.end..]
    }

    /// Returns the row below the header that has this number.
    pub fn row(&self, number: usize) -> Option<&SheetRow> {
        let at = self.body().binary_search_by_key(&number, |row| row.number);
        Some(&self.body()[at.ok()?])
    }

    /// Returns the text in the row with this number and the column with this index.
    pub fn text_at(&self, row: usize, column: usize) -> Option<String> {
        self.row(row)?.cell(column).map(Cell::to_string)
    }

    /// Tells whether the row repeats the header, as on each page of a printed list.
    pub fn repeats_header(&self, row: &SheetRow) -> bool {
        self.header().iter().any(|header| header.cells == row.cells)
    }

    /// Returns the rows below the header that are no remarks.
    pub fn entry_rows(&self) -> impl Iterator<Item = &SheetRow> {
        let is_entry = |row: &&SheetRow| {
            !self.repeats_header(row) && remarks::remark(row, &self.layout).is_none()
        };
        self.body().iter().filter(is_entry)
    }

    /// Returns what the row says about how many options of its family a vehicle has.
    pub fn family_rule(&self, row: &SheetRow) -> FamilyRule {
        let columns = self.layout.columns_with(DerivedRole::FamilyRule.into());
        let rules = columns.filter_map(|column| {
            FamilyRule::of_cell(&column.header, &row.cell(column.index)?.to_string())
        });
        rules.fold(FamilyRule::default(), FamilyRule::or)
    }

    /// Returns the cells below the header, row by row, in the columns whose role is wanted.
    pub fn cells(&self, is_wanted: impl Fn(&ColumnRole) -> bool) -> impl Iterator<Item = &Cell> {
        let columns: Vec<usize> = self
            .layout
            .columns
            .iter()
            .filter(|column| column.role.as_ref().is_some_and(&is_wanted))
            .map(|column| column.index)
            .collect();
        self.body()
            .iter()
            .flat_map(|row| &row.cells)
            .filter(move |(index, _)| columns.contains(index))
            .map(|(_, cell)| cell)
    }

    /// Returns the location of the header. It knows the column of each key of the file format, so
    /// that an error about a key can name its column.
    pub fn location(&self) -> SourceLocation {
        let is_of_parts = self.layout.kind == TableKind::Entries(EntryKind::Material);
        let mut columns = Vec::new();
        for column in &self.layout.columns {
            let key = match column.role {
                // In a table of parts, the id of a position is the `node` key of the row's material.
                Some(ColumnRole::OfNode(Key::Id)) if is_of_parts => Key::Node,
                Some(ColumnRole::Key(key) | ColumnRole::OfNode(key)) => key,
                Some(ColumnRole::Level) => Key::Level,
                Some(ColumnRole::Property(_)) => Key::Properties,
                _ => continue,
            };
            columns.push(KeyColumn {
                owner: match (&column.role, self.layout.kind) {
                    (Some(ColumnRole::OfNode(_)), _) if key != Key::Node => EntryKind::Node,
                    (_, TableKind::Entries(kind)) => kind,
                    _ => continue,
                },
                key,
                property: match &column.role {
                    Some(ColumnRole::Property(name)) => Some(name.clone()),
                    _ => None,
                },
                index: column.index,
                header: column.header.clone(),
            });
        }
        let source = SourceInfo {
            label: self.label.clone(),
            sheet: self.sheet.name.clone(),
            separator: self.sheet.separator,
            columns,
            is_table: true,
        };
        SourceLocation {
            source: Arc::new(source),
            row: self.header_number(),
        }
    }
}
