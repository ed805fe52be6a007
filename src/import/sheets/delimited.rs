//! Reads text with separators.

use super::write::unguarded;
use super::{Cell, MOST_CELLS, Row, Sheet};
use crate::model::Problem;

const SEPARATORS: [u8; 5] = [b';', b'\t', b',', b'|', b':'];

/// The text as a table for each separator that it may have, with at most this many rows. Only the
/// header can tell which is right, since formulas and names hold all of these signs.
pub fn readings(text: &str, most_rows: usize, only: Option<u8>) -> impl Iterator<Item = Sheet> {
    // Excel obeys a first line such as `sep=;`.
    let declared = text
        .trim_start_matches('"')
        .strip_prefix("sep=")
        .and_then(|rest| rest.bytes().next())
        .filter(u8::is_ascii);
    let separators = only
        .or(declared)
        .map_or(SEPARATORS.to_vec(), |separator| vec![separator]);
    separators
        .into_iter()
        .map(move |separator| read(text, separator, most_rows))
}

/// It counts from above, since it does not know the separator yet.
pub fn check_size(text: &str) -> Result<(), Problem> {
    let count = |sign: u8| text.bytes().filter(|&byte| byte == sign).count();
    let cells = [b';', b'\t', b',']
        .map(count)
        .into_iter()
        .max()
        .unwrap_or(0)
        + count(b'\n').max(count(b'\r'));
    if cells > MOST_CELLS {
        Err(Problem::new(
            "the file has more than five million cells or lines",
        ))
    } else {
        Ok(())
    }
}

fn read(text: &str, separator: u8, most_rows: usize) -> Sheet {
    let (text, has_open_quote) = without_blanks_before_quotes(text, separator);
    let mut reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(separator)
        .from_reader(text.as_bytes());
    let (mut rows, mut number) = (Vec::new(), 0);
    // The input is text in memory and is cut at ASCII signs, so a record cannot fail.
    for record in reader.records().flatten().take(most_rows) {
        // The reader passes over empty lines, but a spreadsheet numbers them.
        let start = record
            .position()
            .map_or(0, |position| position.byte() as usize);
        let breaks = &text[start..][..text[start..]
            .find(|c| !matches!(c, '\r' | '\n'))
            .unwrap_or(0)];
        let breaks = breaks
            .strip_prefix('\n')
            .filter(|_| text[..start].ends_with('\r'))
            .unwrap_or(breaks);
        number += 1 + breaks.replace("\r\n", "\n").len();
        let cells = record
            .iter()
            .enumerate()
            .filter_map(|(column, text)| Some((column, Cell::of_text(unguarded(text))?)));
        rows.extend(
            Some(Row {
                number,
                cells: cells.collect(),
                is_struck: false,
            })
            .filter(|row| !row.cells.is_empty()),
        );
    }
    Sheet {
        name: None,
        rows,
        separator: Some(separator),
        has_open_quote,
    }
}

/// People type `a, "b, c"`, where the reader would take the quote for text. Also says whether
/// the text ends within quotes.
fn without_blanks_before_quotes(text: &str, separator: u8) -> (String, bool) {
    let (mut out, mut is_quoted, mut field_start) = (String::with_capacity(text.len()), false, 0);
    for c in text.chars() {
        match c {
            '"' if !is_quoted && out[field_start..].bytes().all(|byte| byte == b' ') => {
                out.truncate(field_start);
                is_quoted = true;
            }
            '"' if out[field_start..].starts_with('"') => is_quoted ^= true,
            _ if !is_quoted && (c == char::from(separator) || c == '\n' || c == '\r') => {
                field_start = out.len() + c.len_utf8()
            }
            _ => {}
        }
        out.push(c);
    }
    (out, is_quoted)
}
