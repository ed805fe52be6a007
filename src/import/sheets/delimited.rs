//! Reads CSV, TSV and other text in which a separator stands between the cells.
//!
//! The separator is not guessed here. Formulas and names contain all the usual separators, so only
//! the header can tell which is right. The caller tries each on the first rows, and then reads the
//! whole text with the best.

use super::sheet::{Cell, MAX_CELLS, Sheet, SheetRow};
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
    rest.bytes().next().filter(u8::is_ascii)
}

/// Refuses a text that may have too many cells. The separator is not known yet, so this counts
/// whichever of the three usual ones is the most frequent.
pub fn check_text_size(text: &str) -> Result<(), Problem> {
    let count = |sign: u8| text.bytes().filter(|&byte| byte == sign).count();
    let separators = count(b';').max(count(b'\t')).max(count(b','));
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
    let (text, has_open_quote) = without_blanks_before_quotes(text, separator);
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(text.as_bytes());
    let mut rows = Vec::new();
    let mut number = 0;
    // The input is text in memory and is cut at ASCII characters, so reading a row cannot fail.
    for fields in reader.records().flatten().take(max_rows) {
        // The reader passes over empty lines, but a spreadsheet numbers them.
        let start = fields
            .position()
            .map_or(0, |position| position.byte() as usize);
        number += 1 + empty_lines_at(&text, start);
        let cells: Vec<_> = fields
            .iter()
            .enumerate()
            .filter_map(|(column, field)| Some((column, Cell::of_text(unguarded(field))?)))
            .collect();
        if !cells.is_empty() {
            rows.push(SheetRow {
                number,
                cells,
                ..SheetRow::default()
            });
        }
    }
    Sheet {
        name: None,
        rows,
        separator: Some(separator),
        has_open_quote,
    }
}

/// Counts the empty lines that begin at this byte of the text.
fn empty_lines_at(text: &str, start: usize) -> usize {
    let (before, rest) = text.split_at(start);
    let length = rest.find(|c| !matches!(c, '\r' | '\n')).unwrap_or(0);
    let mut breaks = &rest[..length];
    // The reader may have stopped in the middle of the CRLF that ends the row before.
    if before.ends_with('\r') {
        breaks = breaks.strip_prefix('\n').unwrap_or(breaks);
    }
    breaks.replace("\r\n", "\n").len()
}

/// Removes the blanks between a separator and an opening quote. People type `a, "b, c"`, where the
/// CSV reader would take the quote for text. Also returns whether the text ends within quotes.
fn without_blanks_before_quotes(text: &str, separator: u8) -> (String, bool) {
    let mut out = String::with_capacity(text.len());
    let mut is_quoted = false;
    let mut field_start = 0;
    for c in text.chars() {
        if c == '"' && !is_quoted && out[field_start..].bytes().all(|byte| byte == b' ') {
            out.truncate(field_start);
            is_quoted = true;
        } else if c == '"' && out[field_start..].starts_with('"') {
            is_quoted = !is_quoted;
        } else if !is_quoted && (c == char::from(separator) || c == '\n' || c == '\r') {
            field_start = out.len() + c.len_utf8();
        }
        out.push(c);
    }
    (out, is_quoted)
}
