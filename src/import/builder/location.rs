//! Where in the sources an item or an error comes from, in the words that messages use:
//! "parts.xlsx, sheet BOM, row 12, column C Condition".

use std::path::Path;
use std::sync::Arc;

use crate::import::sheets::column_letters;
use crate::model::{EntryKind, Key};

/// One table or rule set. All locations within it share this value.
#[derive(Debug)]
pub struct SourceInfo {
    /// The file's path, and for a workbook also the sheet's name.
    pub label: String,
    /// The name of the sheet, if the table is in a workbook.
    pub sheet: Option<String>,
    /// The character between the cells, if the table is in a text file.
    pub separator: Option<u8>,
    /// The column that each key is read from.
    pub columns: Vec<KeyColumn>,
    /// Whether messages speak of its rows, and not of its lines.
    pub is_table: bool,
}

/// The column of a table that holds the values of one key.
#[derive(Debug)]
pub struct KeyColumn {
    /// The kind of entry that has the key. A row of parts has keys of a material and of its node.
    pub owner: EntryKind,
    pub key: Key,
    /// The name of the one property that the column holds, if the key is [`Key::Properties`].
    pub property: Option<String>,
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
            sheet: None,
            separator: None,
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

    /// Tells whether this is in the file that the import was given under this path.
    pub fn is_in(&self, path: &Path) -> bool {
        let path = path.display();
        match &self.source.sheet {
            Some(sheet) => self.label() == format!("{path}, sheet {sheet}"),
            None => self.label() == path.to_string(),
        }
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
        let mut columns = self.source.columns.iter();
        match columns.find(|column| Some(column.key) == key && column.property.is_none()) {
            Some(column) => self.describe_cell(column.index, &column.header),
            None => self.describe(),
        }
    }
}

/// A row that made no entry, because it says the same as one that did. An indented export has such
/// rows wherever it spells out a parts list again.
#[derive(Clone, Debug)]
pub struct RepeatedRow {
    pub original: SourceLocation,
    pub repeat: SourceLocation,
}

impl RepeatedRow {
    pub fn new(original: &SourceLocation, repeat: &SourceLocation) -> Self {
        Self {
            original: original.clone(),
            repeat: repeat.clone(),
        }
    }
}
