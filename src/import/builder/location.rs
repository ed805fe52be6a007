//! Where in the sources an item or an error comes from, in the words that messages use:
//! "parts.xlsx, sheet BOM, row 12, column C Condition".

use std::path::Path;
use std::sync::Arc;

use crate::import::sheets::column_letters;
use crate::model::Key;

/// One table or rule set. All locations within it share this value.
#[derive(Debug)]
pub struct SourceInfo {
    /// The file's path, and for a workbook also the sheet's name.
    pub label: String,
    /// The column that each key is read from.
    pub columns: Vec<KeyColumn>,
    /// Whether messages speak of its rows, and not of its lines.
    pub is_table: bool,
}

/// The column of a table that holds the values of one key.
#[derive(Debug)]
pub struct KeyColumn {
    pub key: Key,
    pub index: usize,
    pub header: String,
}

/// A row of a table, or a line of a rule set.
#[derive(Clone, Debug)]
pub struct SourceLocation {
    pub source: Arc<SourceInfo>,
    /// The number of the row or line, from 1. Zero stands for the source as a whole.
    pub row: usize,
}

impl SourceLocation {
    /// Returns the location of a file as a whole.
    pub fn in_file(path: &Path) -> Self {
        let source = SourceInfo {
            label: path.display().to_string(),
            columns: Vec::new(),
            is_table: false,
        };
        Self {
            source: Arc::new(source),
            row: 0,
        }
    }

    /// Returns the location of another row or line of the same source.
    pub fn at(&self, row: usize) -> Self {
        Self {
            row,
            ..self.clone()
        }
    }

    /// Returns the name that messages give the source, without a row.
    pub fn label(&self) -> &str {
        &self.source.label
    }

    /// Returns a text such as "parts.csv, row 12".
    pub fn describe(&self) -> String {
        if self.row == 0 {
            return self.label().to_owned();
        }
        let noun = if self.source.is_table { "row" } else { "line" };
        format!("{}, {noun} {}", self.label(), self.row)
    }

    /// Returns a text such as "parts.csv, row 12, column C Condition". The header may be empty.
    pub fn describe_cell(&self, column: usize, header: &str) -> String {
        let column = format!("column {} {header}", column_letters(column));
        format!("{}, {}", self.describe(), column.trim_end())
    }

    /// Describes the cell that holds this key, or just the row if no column does.
    pub fn describe_key(&self, key: Option<Key>) -> String {
        let columns = &self.source.columns;
        match columns.iter().find(|column| Some(column.key) == key) {
            Some(column) => self.describe_cell(column.index, &column.header),
            None => self.describe(),
        }
    }
}
