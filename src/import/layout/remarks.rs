//! Tells the rows of a printed list that are no entries: totals, footers, ruled lines and stray headers.

use super::columns::{ColumnRole, Layout};
use super::headers::{folded, is_header_word};
use crate::import::sheets::{Cell, Row, Sheet, cells};
use crate::model::Key;

const FOOTER_STARTS: &str =
    "erstellt gedruckt exportiert createdby createdon printedby printedon endederliste endoflist";
const TOTALS: &str = "total subtotal sum summe zwischensumme gesamt gesamtsumme legend legende";

pub fn is_remark(row: &Row, layout: &Layout) -> bool {
    let [(column, first), rest @ ..] = row.cells.as_slice() else {
        return true;
    };
    let (text, role) = (first.to_string(), layout.role(*column));
    let word = folded(&text);
    let is_line = |(_, cell): &(usize, Cell)| {
        let text = cell.to_string();
        text.len() > 2 && text.chars().all(|c| "-=_+|".contains(c))
    };
    let is_number =
        |(_, cell): &(usize, Cell)| cells::number(cell, Some(cells::DecimalSign::Point)).is_ok();
    let may_say_anything = match role {
        Some(ColumnRole::Key(key) | ColumnRole::OfNode(key)) => {
            [Key::Name, Key::Note, Key::Formula, Key::When].contains(key)
        }
        _ => false,
    };
    row.cells.iter().all(is_line)
        || rest.is_empty() && role == Some(&ColumnRole::Level) && cells::level(first).is_err()
        || !may_say_anything
            && (text.ends_with(':')
                || text.starts_with("***")
                || rest.is_empty() && text.contains(": ")
                || FOOTER_STARTS
                    .split(' ')
                    .any(|start| word.starts_with(start))
                || TOTALS.split(' ').any(|own| own == word) && rest.iter().all(is_number))
}

/// Whether the row at this index seems to open a table that was not recognised.
pub fn is_like_header(sheet: &Sheet, index: usize) -> bool {
    let texts = || {
        sheet.rows[index]
            .cells
            .iter()
            .map(|(_, cell)| cell.to_string())
    };
    let title = sheet.title_of(index);
    sheet.follows_gap(title)
        && texts().count() > 1
        && !texts().any(|text| text.contains(|c: char| c.is_ascii_digit()))
        && (title < index || texts().any(|text| text.len() > 2 && is_header_word(&text)))
}
