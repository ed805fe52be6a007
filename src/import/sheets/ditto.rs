//! Fills in ditto marks, which people type for "the same as above". This happens before a table is
//! recognised, so that all later steps see the values that are meant.

use super::cell_mark::CellMark;
use super::sheet::{Cell, SheetRow};

/// Words in capitals are missing, since they may be codes.
const DITTO_WORDS: [&str; 8] = [
    "ditto", "Ditto", "dito", "Dito", "dto.", "Dto.", "dgl.", "desgl.",
];

/// A longer text is not repeated, so that a small file cannot fill the memory.
const MAX_REPEATED_BYTES: usize = 2000;

/// Gives each ditto mark the value of the cell right above it, and marks the cell.
pub(super) fn fill_ditto_marks(rows: &mut [SheetRow]) {
    let mut previous: Option<&SheetRow> = None;
    for row in rows {
        let above = previous.filter(|above| above.number + 1 == row.number);
        for (column, cell) in row.cells.iter_mut().filter(|(_, cell)| is_ditto(cell)) {
            let source = above.and_then(|above| Some((above, repeatable_cell(above, *column)?)));
            let Some((above, value)) = source else {
                row.marks.push((*column, CellMark::DittoOfNothing));
                continue;
            };
            row.marks.push((*column, CellMark::Ditto(cell.to_string())));
            *cell = value.clone();
            let inherited = above
                .marks_of(*column)
                .filter(|mark| matches!(mark, CellMark::Formatted(_) | CellMark::ConvertedNumber));
            row.marks
                .extend(inherited.map(|mark| (*column, mark.clone())));
        }
        previous = Some(row);
    }
}

fn repeatable_cell(row: &SheetRow, column: usize) -> Option<&Cell> {
    let is_long = |cell: &Cell| matches!(cell, Cell::Text(text) if text.len() > MAX_REPEATED_BYTES);
    row.cell(column)
        .filter(|cell| !is_ditto(cell) && !is_long(cell))
}

/// German writes the mark between dashes, as `-"-`, and word processors curl it.
fn is_ditto(cell: &Cell) -> bool {
    let Cell::Text(text) = cell else { return false };
    let sign = text.trim_matches(['-', '–', '—', ' ']);
    matches!(sign, "\"" | "''" | "〃" | "„" | "“" | "”" | "″")
        || DITTO_WORDS.contains(&text.as_str())
}
