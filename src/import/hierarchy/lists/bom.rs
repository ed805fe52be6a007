//! The rows of all tables that are read as parts lists, sorted by the list that each is in.
//! `reading.rs` fills this in. Rows, tables and occurrences are referred to by their indices.

use crate::import::hierarchy::part_row::PartRow;

/// A multi-level BOM as the sources have it, with all its repetitions.
#[derive(Default)]
pub struct SourceBom {
    pub rows: Vec<BomRow>,
    /// The rows that belong to no assembly.
    pub top_rows: Vec<usize>,
    pub occurrences: Vec<ListOccurrence>,
}

/// A row, with its links to other rows.
pub struct BomRow {
    pub source: PartRow,
    /// The table that the row is from.
    pub table: usize,
    /// The row without a part that this one stands below, within the same list.
    pub folder: Option<usize>,
    /// The occurrence that an indented table has right below this row, as the list of its part.
    pub list_below: Option<usize>,
}

/// The list of one assembly, as one place in the tables has it.
pub struct ListOccurrence {
    /// The part number of the assembly.
    pub part: String,
    pub table: usize,
    /// The rows of the list. There is at least one.
    pub rows: Vec<usize>,
}

impl SourceBom {
    /// Starts an occurrence of the part's list, and returns it. The caller must add a row to it.
    pub fn new_occurrence(&mut self, part: String, table: usize) -> usize {
        self.occurrences.push(ListOccurrence {
            part,
            table,
            rows: Vec::new(),
        });
        self.occurrences.len() - 1
    }

    /// Puts a row into an occurrence, or without one at the top.
    pub fn add_to_list(&mut self, occurrence: Option<usize>, row: usize) {
        match occurrence {
            Some(occurrence) => self.occurrences[occurrence].rows.push(row),
            None => self.top_rows.push(row),
        }
    }

    /// Returns the part number of the assembly of each occurrence, with repeats.
    pub fn assemblies(&self) -> impl Iterator<Item = &str> {
        self.occurrences
            .iter()
            .map(|occurrence| occurrence.part.as_str())
    }
}

impl BomRow {
    /// Returns a row of this table that has no links yet.
    pub fn new(source: PartRow, table: usize) -> Self {
        Self {
            source,
            table,
            folder: None,
            list_below: None,
        }
    }

    /// Returns the part number. A folder has none.
    pub fn part(&self) -> Option<&str> {
        self.source.part()
    }
}
