//! Shows how sources would be imported, whether or not that succeeds. The import screen draws a
//! [`Preview`], and changes the flags by one [`Answer`] at a time.

mod answer;

pub use answer::Answer;

use std::path::Path;

use super::builder::{ImportBuilder, Imported};
use super::flags::Flags;
use super::layout::{RecognisedTable, SheetRole, TableKind};
use super::sheets::SheetRow;
use super::{import_sources, sources};
use crate::model::EntryKind;
use crate::project_file::LoadError;

/// A preview has at most this many rows of each table.
const MAX_ROWS: usize = 2000;

pub struct Preview {
    /// The tables of all sources, also those that are not read.
    pub tables: Vec<TablePreview>,
    pub result: Result<Imported, LoadError>,
}

pub struct TablePreview {
    /// What errors and notes call the table.
    pub label: String,
    /// The name of the file, without its folder.
    pub file: String,
    /// The name of the sheet, or for a text file that of the file.
    pub name: String,
    /// What its rows are read as.
    pub role: SheetRole,
    /// The number of the header's last row, or 0 if there is no header.
    pub header_number: usize,
    /// The first rows, with the header and the titles above it.
    pub rows: Vec<SheetRow>,
    /// The columns that have a header or a cell, from left to right.
    pub columns: Vec<ColumnPreview>,
}

pub struct ColumnPreview {
    /// The index among all columns of the sheet.
    pub index: usize,
    pub header: String,
    /// What the column is read as, in the words of `--column`.
    pub role: Option<String>,
    pub is_answered: bool,
    /// Whether the import is refused until the user says what the column holds.
    pub is_asked_about: bool,
}

/// Imports the files as [`super::import_bytes`] does, and keeps what the tables were taken for.
pub fn preview(files: &[(&Path, Vec<u8>)], flags: &Flags) -> Preview {
    let hints = flags.hints();
    let mut builder = ImportBuilder::new(&hints);
    let sources = sources::recognise(files, &mut builder);
    Preview {
        tables: sources.tables.iter().map(TablePreview::of).collect(),
        result: import_sources(sources, files, builder),
    }
}

impl TablePreview {
    /// Returns the kind of entry that comes of the table, if it is read.
    pub fn kind(&self) -> Option<EntryKind> {
        match self.role {
            SheetRole::Entries(kind) => Some(kind),
            SheetRole::Variants(_) => Some(EntryKind::Rule),
            SheetRole::Ignored => None,
        }
    }

    fn of(table: &RecognisedTable) -> Self {
        let layout = &table.layout;
        let rows: Vec<SheetRow> = table.sheet.rows.iter().take(MAX_ROWS).cloned().collect();
        let mut indices: Vec<usize> = rows
            .iter()
            .flat_map(|row| &row.cells)
            .map(|&(index, _)| index)
            .collect();
        indices.sort_unstable();
        indices.dedup();
        let column = |index| {
            let column = layout.column(index);
            ColumnPreview {
                index,
                header: column
                    .map(|column| column.header.clone())
                    .unwrap_or_default(),
                role: column.and_then(|column| layout.role_name(column)),
                is_answered: column.is_some_and(|column| column.is_answered),
                is_asked_about: layout
                    .questions
                    .iter()
                    .any(|question| question.column == Some(index)),
            }
        };
        Self {
            label: table.label.clone(),
            file: table
                .path
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into(),
            name: table.name.clone(),
            role: match layout.kind {
                TableKind::Entries(kind) => SheetRole::Entries(kind),
                TableKind::Variants(listing) => SheetRole::Variants(listing),
                TableKind::Settings | TableKind::Unread => SheetRole::Ignored,
            },
            header_number: table.header_number(),
            columns: indices.into_iter().map(column).collect(),
            rows,
        }
    }
}
