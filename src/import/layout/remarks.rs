//! Tells which rows below a header are no entries. A list that was made for printing has totals,
//! footers, ruled lines and stray headers among its rows. `items` asks about each row that it
//! reads.

use super::columns::{ColumnRole, Layout};
use super::headers::{folded, is_header_word};
use crate::import::sheets::cells::{self, DecimalSign};
use crate::import::sheets::{Cell, Sheet, SheetRow};
use crate::model::Key;

/// How the first cell of a footer begins, in folded form.
const FOOTER_STARTS: &str =
    "erstellt gedruckt exportiert createdby createdon printedby printedon endederliste endoflist";

/// What the first cell of a row of totals says, in folded form.
const TOTALS: &str = "total subtotal sum summe zwischensumme gesamt gesamtsumme legend legende";

/// Tells whether the row is a ruled line, a heading, a footer or a total.
pub fn is_remark(row: &SheetRow, layout: &Layout) -> bool {
    let [(first_column, first), rest @ ..] = row.cells.as_slice() else {
        return true;
    };
    if row.texts().all(|text| is_ruled_line(&text)) {
        return true;
    }
    match layout.role(*first_column) {
        Some(ColumnRole::Level) if rest.is_empty() && cells::level(first).is_err() => return true,
        // These columns hold free text, so their words prove nothing.
        Some(ColumnRole::Key(key) | ColumnRole::OfNode(key))
            if matches!(key, Key::Name | Key::Note | Key::Formula | Key::When) =>
        {
            return false;
        }
        _ => {}
    }
    let text = first.to_string();
    let word = folded(&text);
    let is_number = |cell: &Cell| cells::number(cell, Some(DecimalSign::Point)).is_ok();
    let is_heading =
        text.ends_with(':') || text.starts_with("***") || (rest.is_empty() && text.contains(": "));
    let is_footer = FOOTER_STARTS
        .split(' ')
        .any(|start| word.starts_with(start));
    let is_total = TOTALS.split(' ').any(|total| total == word)
        && rest.iter().all(|(_, cell)| is_number(cell));
    is_heading || is_footer || is_total
}

fn is_ruled_line(text: &str) -> bool {
    text.len() > 2 && text.chars().all(|c| "-=_+|".contains(c))
}

/// Tells whether the row at this index seems to open a table that was not recognised. Such a row
/// follows an empty one, has several cells and no digits, and has a title or a known header word.
pub fn is_like_header(sheet: &Sheet, index: usize) -> bool {
    let row = &sheet.rows[index];
    let start = sheet.table_start(index);
    let has_title = start < index;
    sheet.follows_gap(start)
        && row.cells.len() > 1
        && !row
            .texts()
            .any(|text| text.contains(|c: char| c.is_ascii_digit()))
        && (has_title
            || row
                .texts()
                .any(|text| text.len() > 2 && is_header_word(&text)))
}
