//! Reads CSV, TSV and other text in which a separator stands between the cells.
//!
//! The separator is not guessed here. Formulas and names contain all the usual separators, so only
//! the header can tell which is right. The caller tries each on the first rows, and then reads the
//! whole text with the best.

use super::cell_mark::CellMark;
use super::ditto::fill_ditto_marks;
use super::records::{Field, Records};
use super::sheet::{Cell, MAX_CELLS, Sheet, SheetRow, leading_blanks};
use super::write::unguarded;
use crate::model::Problem;

/// The separators to try, the likeliest first.
const SEPARATORS: [u8; 5] = [b';', b'\t', b',', b'|', b':'];

/// Reads the first rows of the text once for each separator that it may have.
pub fn read_with_each_separator(text: &str, max_rows: usize) -> Vec<Sheet> {
    let read = |separator| read_delimited(text, separator, max_rows);
    match declared_separator(text) {
        Some(separator) => vec![read(separator)],
        None => SEPARATORS.map(read).into(),
    }
}

/// Returns the separator that a first line such as `sep=;` names. Excel obeys such a line too.
fn declared_separator(text: &str) -> Option<u8> {
    let rest = text.trim_start_matches('"').strip_prefix("sep=")?;
    let can_separate = |sign: &u8| sign.is_ascii() && !b"\"\r\n".contains(sign);
    rest.bytes().next().filter(can_separate)
}

/// Refuses a text that may have too many cells. The separator is not known yet, so this counts
/// whichever is the most frequent.
pub fn check_text_size(text: &str) -> Result<(), Problem> {
    let count = |sign: u8| text.bytes().filter(|&byte| byte == sign).count();
    let separators = SEPARATORS.into_iter().chain(declared_separator(text));
    let separators = separators.map(count).max().unwrap_or(0);
    let lines = count(b'\n').max(count(b'\r'));
    if separators + lines > MAX_CELLS {
        return Err(Problem::new(
            "the file has more than five million cells or lines",
        ));
    }
    Ok(())
}

/// Reads at most `max_rows` rows of the text with this separator, which must be ASCII.
pub fn read_delimited(text: &str, separator: u8, max_rows: usize) -> Sheet {
    let text = text.trim_start_matches('\u{feff}');
    // An empty line is no row, but a spreadsheet numbers it.
    let mut rows: Vec<SheetRow> = Records::new(text, separator.into())
        .zip(1..)
        .filter(|(fields, _)| !matches!(fields.as_slice(), [only] if only.text.is_empty()))
        .take(max_rows)
        .map(|(fields, number)| row_of(number, &fields))
        .filter(|row| !row.cells.is_empty())
        .collect();
    fill_ditto_marks(&mut rows);
    Sheet {
        rows,
        separator: Some(separator),
        ..Sheet::default()
    }
}

fn row_of(number: usize, fields: &[Field]) -> SheetRow {
    let mut row = SheetRow {
        number,
        ..SheetRow::default()
    };
    for (column, field) in fields.iter().enumerate() {
        let text = unguarded(&field.text);
        let Some(cell) = Cell::of_text(text) else {
            continue;
        };
        row.cells.push((column, cell));
        let indent = leading_blanks(text);
        if indent > 0 {
            row.indents.push((column, indent));
        }
        if let Some(trouble) = field.trouble {
            row.marks.push((column, CellMark::Quote(trouble)));
        }
    }
    row
}
