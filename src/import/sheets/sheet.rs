//! A sheet as rows of cells, which is the same for every file format. Empty rows and cells are not
//! stored, so each row and cell carries its own number.

use std::fmt;
use std::ops::RangeInclusive;

use jiff::civil::Date;
use rust_decimal::Decimal;

use super::cell_mark::CellMark;

/// A file with more cells is refused, to bound the memory that an import takes.
pub(super) const MAX_CELLS: usize = 5_000_000;

/// This completes the message "the cell holds the error ...".
const UNCALCULATED: &str = "of a formula that was never calculated";

/// The value of a cell. In a text file, every cell is text.
#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    Text(String),
    Number(Decimal),
    Date(Date),
    /// An error that a spreadsheet shows in place of a value, such as `#N/A`.
    Error(String),
}

/// A row that has at least one cell with something in it.
#[derive(Clone, Debug, Default)]
pub struct SheetRow {
    /// The number that the user's spreadsheet shows for this row, from 1.
    pub number: usize,
    /// The cells that are not empty, from left to right, each with the index of its column.
    pub cells: Vec<(usize, Cell)>,
    /// Whether the row is hidden, filtered out, or in a group that is collapsed.
    pub is_hidden: bool,
    /// How many of Excel's row groups the row is in.
    pub group_depth: usize,
    /// How far the text of a cell is set in, by the index of its column. Only the order of these
    /// numbers means something. Cells without an indent are not listed.
    pub indents: Vec<(usize, usize)>,
    /// What is known about a cell besides its value, by the index of its column.
    pub marks: Vec<(usize, CellMark)>,
}

/// A cell that is merged over several columns. Its value stands in the first of them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MergedCells {
    /// The [`SheetRow::number`] of the row.
    pub row: usize,
    pub columns: RangeInclusive<usize>,
}

/// The year from which a workbook counts its days. Excel for the Mac used to begin in 1904.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DateSystem {
    #[default]
    From1900,
    From1904,
}

/// One sheet of a workbook, or a whole text file.
#[derive(Clone, Debug, Default)]
pub struct Sheet {
    /// The name within the workbook. A text file has none.
    pub name: Option<String>,
    /// The rows that are not empty.
    pub rows: Vec<SheetRow>,
    /// The character between the cells of a text file. A workbook has none.
    pub separator: Option<u8>,
    pub is_hidden: bool,
    /// Whether the file says that the row which sums up a group stands below it. That is Excel's
    /// default, so it is also true of many sheets whose authors put that row above.
    pub has_group_heads_below: bool,
    /// The cells that are merged over several columns and are not empty, in reading order. One that
    /// also spans several rows is listed for each of them that is stored.
    pub merged_across: Vec<MergedCells>,
    pub date_system: DateSystem,
    /// What the reader could not see although it may change the meaning, as a clause for a doubt.
    pub blind_spot: Option<&'static str>,
}

impl Cell {
    /// Returns the cell that stands for a formula which was never calculated. It is an error, so
    /// that nothing can take it for an empty cell or for 0.
    pub(super) fn uncalculated() -> Self {
        Self::Error(UNCALCULATED.into())
    }

    pub fn is_uncalculated(&self) -> bool {
        matches!(self, Self::Error(error) if error == UNCALCULATED)
    }

    /// Returns a cell with the trimmed text, or `None` if the text has nothing visible in it.
    pub(super) fn of_text(text: &str) -> Option<Self> {
        let is_invisible = |c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}');
        let text = text.trim_matches(is_invisible);
        (!text.is_empty()).then(|| Self::Text(text.replace("\r\n", "\n")))
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) | Self::Error(text) => f.write_str(text),
            Self::Number(number) => number.fmt(f),
            Self::Date(date) => date.fmt(f),
        }
    }
}

impl Sheet {
    /// Tells whether an empty row stands between the row at this index and the one before it.
    pub fn follows_gap(&self, index: usize) -> bool {
        index > 0 && self.rows[index - 1].number + 1 < self.rows[index].number
    }

    /// Returns the index at which the table with this header row starts. That is its title, if a
    /// single cell stands between an empty row and the header, and otherwise the header itself.
    pub fn table_start(&self, header: usize) -> usize {
        let has_title =
            header > 0 && self.rows[header - 1].cells.len() == 1 && self.follows_gap(header - 1);
        if has_title { header - 1 } else { header }
    }

    /// Removes the rows from this index on, and returns them as a sheet of their own.
    pub fn split_off(&mut self, index: usize) -> Self {
        let rows = self.rows.split_off(index);
        let first_number = rows.first().map_or(usize::MAX, |row| row.number);
        let merged_above = self
            .merged_across
            .partition_point(|merged| merged.row < first_number);
        Self {
            name: self.name.clone(),
            rows,
            merged_across: self.merged_across.split_off(merged_above),
            ..*self
        }
    }
}

impl SheetRow {
    /// Returns the cell in this column, unless it is empty.
    pub fn cell(&self, column: usize) -> Option<&Cell> {
        let (_, cell) = self.cells.iter().find(|&&(index, _)| index == column)?;
        Some(cell)
    }

    /// Returns the marks of the cell in this column.
    pub fn marks_of(&self, column: usize) -> impl Iterator<Item = &CellMark> {
        let marks = self.marks.iter();
        marks.filter_map(move |(index, mark)| (*index == column).then_some(mark))
    }

    /// Returns the name that a spreadsheet gives the cell in this column, such as "D2".
    pub fn cell_name(&self, column: usize) -> String {
        format!("{}{}", column_letters(column), self.number)
    }

    /// Returns the text of each cell that is not empty.
    pub fn texts(&self) -> impl Iterator<Item = String> {
        self.cells.iter().map(|(_, cell)| cell.to_string())
    }
}

/// Measures the white space in front of a text, in blanks.
pub(super) fn leading_blanks(text: &str) -> usize {
    let is_blank = |c: &char| c.is_whitespace() && !matches!(c, '\n' | '\r');
    let width = |c| if c == '\t' { 4 } else { 1 };
    text.chars().take_while(is_blank).map(width).sum()
}

/// Returns the name that a spreadsheet gives a column: "A" for 0, "B" for 1, and "AA" for 26.
pub fn column_letters(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    if column < 26 {
        last.into()
    } else {
        format!("{}{last}", column_letters(column / 26 - 1))
    }
}
