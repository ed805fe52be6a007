//! Tables as files: CSV and its kin, and Excel workbooks. Knows nothing of what is in them.

pub mod cells;
mod delimited;
mod workbook;
mod write;

pub use delimited::{check_size, readings};
pub use workbook::{is_workbook, sheets};
pub use write::{OutputTable, csv, xlsx};

use jiff::civil::Date;
use rust_decimal::Decimal;

const MOST_CELLS: usize = 5_000_000;

/// In a text file, every cell is text.
#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    Text(String),
    Number(Decimal),
    Date(Date),
    /// Such as `#N/A`.
    Error(String),
}

#[derive(Clone, Debug)]
pub struct Row {
    /// As the user's program numbers it.
    pub number: usize,
    /// The cells that are not empty, each with its column.
    pub cells: Vec<(usize, Cell)>,
    /// Whether one of them is struck through.
    pub is_struck: bool,
}

#[derive(Clone, Debug)]
pub struct Sheet {
    /// `None` for a text file.
    pub name: Option<String>,
    /// Those that are not empty.
    pub rows: Vec<Row>,
    pub separator: Option<u8>,
    /// Its last row has then swallowed all that follows.
    pub has_open_quote: bool,
}

impl Cell {
    /// `None` for one that only looks filled.
    fn of_text(text: &str) -> Option<Self> {
        let text =
            text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'));
        (!text.is_empty()).then(|| Self::Text(text.replace("\r\n", "\n")))
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl std::fmt::Display for Cell {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Text(text) | Self::Error(text) => f.write_str(text),
            Self::Number(number) => number.fmt(f),
            Self::Date(date) => date.fmt(f),
        }
    }
}

impl Sheet {
    /// Whether an empty row stands above the row at this index.
    pub fn follows_gap(&self, index: usize) -> bool {
        index > 0 && self.rows[index - 1].number + 1 < self.rows[index].number
    }

    /// The index of the title that stands alone above this header, or else the header's own.
    pub fn title_of(&self, header: usize) -> usize {
        let has_title =
            header > 0 && self.rows[header - 1].cells.len() == 1 && self.follows_gap(header - 1);
        header - usize::from(has_title)
    }

    /// Takes away the rows from this index on.
    pub fn split_off(&mut self, index: usize) -> Self {
        Self {
            name: self.name.clone(),
            rows: self.rows.split_off(index),
            separator: self.separator,
            has_open_quote: std::mem::take(&mut self.has_open_quote),
        }
    }
}

impl Row {
    pub fn cell(&self, column: usize) -> Option<&Cell> {
        self.cells
            .iter()
            .find(|&&(own, _)| own == column)
            .map(|(_, cell)| cell)
    }
}

/// "A", "B", … "AA".
pub fn column_letters(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    if column < 26 {
        last.into()
    } else {
        format!("{}{last}", column_letters(column / 26 - 1))
    }
}
