//! Changes single fields of a CSV file or its kin, and keeps every other byte: the encoding, the
//! byte order mark, the line ends, and the quotes and blanks of all other fields.

use std::collections::BTreeMap;
use std::ops::Range;

use super::change::{CellChange, Obstacle};
use crate::import::sheets::{self, Cell, Sheet};
use crate::model::Problem;
use crate::project_file::TextEncoding;

pub struct DelimitedFile {
    text: String,
    encoding: TextEncoding,
    separator: u8,
    /// The bytes of `text` that each field has, with its quotes, for each row as a spreadsheet
    /// counts them. Every row has at least one field.
    rows: Vec<Vec<Range<usize>>>,
}

impl DelimitedFile {
    pub fn open(bytes: &[u8], separator: u8) -> Result<Self, Problem> {
        let (text, encoding) =
            TextEncoding::decode(bytes).map_err(|error| Problem::new(error.to_string()))?;
        if encoding.encode(&text) != bytes {
            let problem = Problem::new("its code page cannot be written back byte for byte");
            return Err(problem.help("save the file as UTF-8".to_owned()));
        }
        Ok(Self {
            rows: field_spans(&text, separator),
            text,
            encoding,
            separator,
        })
    }

    /// Returns the cells as the import reads them.
    pub fn sheet(&self) -> Sheet {
        sheets::read_delimited(&self.text[body(&self.text)], self.separator, usize::MAX)
    }

    pub fn obstacle(&self, cell: &CellChange) -> Option<Obstacle> {
        let Some(fields) = self.fields(cell.location.row) else {
            return Some(Obstacle::CellNotFound);
        };
        // With stray quotes, the import may have cut the row in other places.
        let field = fields
            .get(cell.column)
            .map_or("", |span| &self.text[span.clone()]);
        let alone = sheets::read_delimited(field, self.separator, 1);
        if alone.rows.first().and_then(|row| row.cell(0)) != cell.old.as_ref() {
            return Some(Obstacle::CellNotFound);
        }
        let new = cell.new.as_ref()?.to_string();
        let lacking = new.chars().find(|&c| !self.encoding.can_hold(c));
        lacking.map(Obstacle::Encoding)
    }

    pub fn copy(&self, cells: &[&CellChange]) -> Result<Vec<u8>, Problem> {
        let in_order: BTreeMap<_, _> = cells
            .iter()
            .map(|cell| ((cell.location.row, cell.column), cell))
            .collect();
        let mut text = String::new();
        let mut copied = 0;
        // A row may end before the column. This is the last field that was appended to one.
        let mut appended = None;
        for ((row, column), cell) in in_order {
            let fields = self.fields(row).unwrap_or_default();
            let Some(last) = fields.last() else { continue };
            let span = fields.get(column).cloned().unwrap_or(last.end..last.end);
            text.push_str(&self.text[copied..span.start]);
            if column >= fields.len() {
                let before = match appended.replace((row, column)) {
                    Some((earlier_row, earlier_column)) if earlier_row == row => earlier_column,
                    _ => fields.len() - 1,
                };
                text.extend(std::iter::repeat_n(
                    char::from(self.separator),
                    column - before,
                ));
            }
            text.push_str(&self.spelled(cell, &self.text[span.clone()]));
            copied = span.end;
        }
        text.push_str(&self.text[copied..]);
        if !self.encoding.reads_back(&text) {
            return Err(Problem::new("the file would be read in another code page"));
        }
        Ok(self.encoding.encode(&text))
    }

    fn fields(&self, row: usize) -> Option<&[Range<usize>]> {
        self.rows.get(row.checked_sub(1)?).map(Vec::as_slice)
    }

    /// Returns the field for the new value, with the quotes and blanks of the `old` field.
    fn spelled(&self, cell: &CellChange, old: &str) -> String {
        let mut text = cell.new.as_ref().map(Cell::to_string).unwrap_or_default();
        let unpadded = old.trim_start_matches(' ');
        let padding = &old[..old.len() - unpadded.len()];
        let is_special =
            |c: char| matches!(c, '"' | '\n' | '\r') || c == char::from(self.separator);
        // Programs write `="055"` to keep the zeros of a code.
        if unpadded.starts_with("=\"") && !text.is_empty() && !text.contains(is_special) {
            return format!("{padding}=\"{text}\"");
        }
        if sheets::needs_guard(&text) && !self.goes_unguarded(&text, cell.column) {
            text.insert(0, '\'');
        }
        if unpadded.starts_with('"') || text.contains(is_special) {
            text = format!("\"{}\"", text.replace('"', "\"\""));
        }
        format!("{padding}{text}")
    }

    /// Tells whether a text that begins with a sign is written without the apostrophe that keeps a
    /// spreadsheet from running it. A number needs none. And where other fields of the column begin
    /// with that sign, as code rules do, the program that reads the file expects none.
    fn goes_unguarded(&self, text: &str, column: usize) -> bool {
        let Some(sign) = text.chars().next().filter(|c| matches!(c, '+' | '-')) else {
            return false;
        };
        let is_number = text[1..]
            .chars()
            .all(|c| c.is_ascii_digit() || c == '.' || c == ',');
        let has_sign = |span: &Range<usize>| {
            let field = self.text[span.clone()].trim_start_matches([' ', '"']);
            field.starts_with(sign)
        };
        is_number
            || self
                .rows
                .iter()
                .filter_map(|row| row.get(column))
                .any(has_sign)
    }
}

/// Returns the bytes of the text that hold cells. A second byte order mark does not, and nor does
/// the Ctrl+Z with which old programs end a file.
fn body(text: &str) -> Range<usize> {
    let start = text.len() - text.trim_start_matches('\u{feff}').len();
    start..text.trim_end_matches('\u{1a}').len().max(start)
}

/// Cuts the text into rows and fields. Quotes count only in a field that begins with one.
fn field_spans(text: &str, separator: u8) -> Vec<Vec<Range<usize>>> {
    let Range { start, end } = body(text);
    let bytes = &text.as_bytes()[..end];
    let mut rows = Vec::new();
    let mut fields = Vec::new();
    let mut field_start = start;
    let (mut is_blank, mut has_quotes, mut is_quoted) = (true, false, false);
    for (index, &byte) in bytes.iter().enumerate().skip(start) {
        // This passes over the second byte of a CRLF.
        if index < field_start {
            continue;
        }
        if byte == b'"' && (is_blank || has_quotes) {
            has_quotes = true;
            is_quoted = !is_quoted;
        }
        is_blank &= byte == b' ';
        let is_line_end = matches!(byte, b'\r' | b'\n');
        if is_quoted || !(is_line_end || byte == separator) {
            continue;
        }
        fields.push(field_start..index);
        field_start = index
            + if bytes[index..].starts_with(b"\r\n") {
                2
            } else {
                1
            };
        (is_blank, has_quotes) = (true, false);
        if is_line_end {
            rows.push(std::mem::take(&mut fields));
        }
    }
    fields.push(field_start..end);
    rows.push(fields);
    rows
}
