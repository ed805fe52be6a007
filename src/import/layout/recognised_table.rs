//! A table whose header has been recognised. It is what `layout` hands to `items`, which makes
//! entries of its rows.

use std::sync::Arc;

use super::columns::{ColumnRole, Layout, TableKind};
use crate::import::builder::{KeyColumn, SourceInfo, SourceLocation};
use crate::import::sheets::{Cell, Sheet, SheetRow};
use crate::model::{EntryKind, Key};

/// The rows of one table, with what its header says about them.
pub struct RecognisedTable {
    /// What messages call the table: the file's path, and for a workbook also the sheet's name.
    pub label: String,
    /// A sheet can hold several tables. This is one table's share: any title rows, the header, and
    /// the rows below it.
    pub sheet: Sheet,
    pub layout: Layout,
}

impl RecognisedTable {
    /// Returns the rows above the header.
    pub fn title_rows(&self) -> &[SheetRow] {
        &self.sheet.rows[..self.layout.header_row]
    }

    pub fn header(&self) -> &SheetRow {
        &self.sheet.rows[self.layout.header_row]
    }

    /// Returns the rows below the header.
    pub fn body(&self) -> &[SheetRow] {
        &self.sheet.rows[self.layout.header_row + 1..]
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
                    (_, TableKind::Settings) => continue,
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
            row: self.header().number,
        }
    }
}
