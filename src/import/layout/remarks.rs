//! Tells which rows below a header are no entries. A list that was made for printing has totals,
//! footers, ruled lines and stray headers among its rows. `items` asks about each row that it
//! reads.

use rust_decimal::Decimal;
use rustc_hash::FxHashMap;

use super::cell_words::leading_chapter;
use super::columns::{ColumnRole, DerivedRole, Layout};
use super::headers::{HeaderWords, folded, is_header_word};
use crate::import::sheets::cells::{self, DecimalSign};
use crate::import::sheets::{Cell, Sheet, SheetRow};
use crate::model::Key;

/// How the first cell of a footer begins, in folded form.
const FOOTER_STARTS: &str = "erstellt gedrucktam gedrucktvon exportiert createdby createdon printedby \
    printedon endederliste endoflist";

/// The words of a row of totals. A longer word may begin or end with one of those of five letters or more.
const TOTALS: &str = "total sum summe gesamt ergebnis uebertrag";

/// A row that is no entry.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Remark {
    /// A ruled line, a heading or a footer.
    Text,
    /// The row calls itself a total. [`RunningSums`] can prove that.
    Total,
}

/// Returns what the row is if it is no entry.
pub fn remark(row: &SheetRow, layout: &Layout) -> Option<Remark> {
    let [(first_column, first), rest @ ..] = row.cells.as_slice() else {
        return Some(Remark::Text);
    };
    if row.texts().all(|text| is_ruled_line(&text)) {
        return Some(Remark::Text);
    }
    let role = layout.role(*first_column);
    let has_level_role = matches!(
        role,
        Some(ColumnRole::Level | ColumnRole::Derived(DerivedRole::Chapter))
    );
    let text = first.to_string();
    if has_level_role
        && rest.is_empty()
        && cells::level(first).is_err()
        && (role == Some(&ColumnRole::Level) || leading_chapter(&text).is_none())
    {
        return Some(Remark::Text);
    }
    let is_free_text = |keys: &[Key]| matches!(role, Some(ColumnRole::Key(key) | ColumnRole::OfNode(key)) if keys.contains(key));
    if is_free_text(&[Key::Note, Key::Formula, Key::When]) || !text.contains(char::is_alphabetic) {
        return None;
    }
    let is_aside =
        |index: usize| matches!(layout.role(index), None | Some(ColumnRole::Key(Key::Note)));
    let has_only_numbers = rest
        .iter()
        .all(|(index, cell)| is_figure(cell) || (is_aside(*index) && layout.names_parts()));
    let is_total_word = text.split(' ').count() <= 4 && HeaderWords::of(&text).has(TOTALS);
    let is_page_number = rest.is_empty()
        && ["Page ", "Seite "].iter().any(|word| {
            text.strip_prefix(word)
                .is_some_and(|number| number.starts_with(|c: char| c.is_ascii_digit()))
        });
    // "Total" alone may be the name of a position, and "TOTAL 5W30" that of a part.
    let is_code = text.contains(|c: char| c.is_ascii_digit());
    if is_total_word && has_only_numbers && !is_code {
        return Some(if rest.is_empty() {
            Remark::Text
        } else {
            Remark::Total
        });
    }
    let has_value = |(index, cell): &(usize, Cell)| match layout.role(*index) {
        Some(ColumnRole::Key(Key::Quantity)) => number(cell).is_some(),
        role => matches!(role, Some(ColumnRole::Derived(DerivedRole::Cross))),
    };
    if is_free_text(&[Key::Name]) || rest.iter().any(has_value) {
        return None;
    }
    let word = folded(&text);
    let lacks_part = layout
        .index_of(Key::Part)
        .is_some_and(|column| row.cell(column).is_none());
    let is_heading = text.ends_with(':')
        || text.starts_with("***")
        || ((rest.is_empty() || lacks_part) && text.contains(": "))
        || (matches!(word.as_str(), "legend" | "legende") && has_only_numbers);
    let is_footer = FOOTER_STARTS
        .split_whitespace()
        .any(|start| word.starts_with(start));
    (is_heading || is_footer || is_page_number).then_some(Remark::Text)
}

/// Tells whether the cell is a number, a sum that was never calculated, or a text such as `~$65`.
fn is_figure(cell: &Cell) -> bool {
    let text = cell.to_string();
    cell.is_uncalculated()
        || (text.contains(|c: char| c.is_ascii_digit()) && !text.contains(char::is_alphabetic))
}

fn number(cell: &Cell) -> Option<Decimal> {
    let sign = cells::decimal_sign(cell).unwrap_or(DecimalSign::Point);
    cells::number(cell, Some(sign)).ok()
}

/// The sums of the quantities from the first row of a table to each later one. A total is proved if it
/// is the difference of two of them.
#[derive(Default)]
pub struct RunningSums {
    sum: Decimal,
    /// Each earlier sum, with the number of rows that it has.
    earlier: FxHashMap<Decimal, usize>,
    row_count: usize,
}

impl RunningSums {
    /// Adds the quantity of an entry.
    pub fn add(&mut self, row: &SheetRow, layout: &Layout) {
        if let Some(quantity) = quantity(row, layout) {
            self.earlier.entry(self.sum).or_insert(self.row_count);
            self.sum = self.sum.saturating_add(quantity);
            self.row_count += 1;
        }
    }

    /// Tells whether the row has no quantity, or the sum of at least so many rows right above it.
    pub fn prove(&self, row: &SheetRow, layout: &Layout, min_rows: usize) -> bool {
        quantity(row, layout).is_none_or(|total| {
            let start = self.earlier.get(&self.sum.saturating_sub(total));
            start.is_some_and(|start| self.row_count - start >= min_rows)
        })
    }
}

fn quantity(row: &SheetRow, layout: &Layout) -> Option<Decimal> {
    number(row.cell(layout.index_of(Key::Quantity)?)?)
}

fn is_ruled_line(text: &str) -> bool {
    text.len() > 2 && text.chars().all(|c| "-=_+|~`".contains(c))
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
