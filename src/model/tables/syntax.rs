//! Cuts the text of a variant table into lines, cells and words, and quotes words for it.
//!
//! `|` stands between cells, `,` between the values of one cell, and `#` before a comment. None of
//! them counts within double quotes.

use std::borrow::Cow;
use std::ops::Range;

/// The cell that stands for every value of its column.
pub(super) const ANY: &str = "*";
/// The value of the vehicles that have no option of a family.
pub(super) const NONE: &str = "-";
/// The values in the column of a single option.
pub(super) const YES: &str = "yes";
pub(super) const NO: &str = "no";

/// A stretch of a table's text, without the blanks around it.
#[derive(Clone, Copy)]
pub(super) struct Piece<'a> {
    pub text: &'a str,
    /// Its byte offset in the table.
    pub start: usize,
}

/// The header or one row.
pub(super) struct Line<'a> {
    /// All its cells, without the comment.
    pub cells: Piece<'a>,
    pub comment: Option<&'a str>,
    /// The whole line in the table, with its line break.
    pub span: Range<usize>,
}

impl<'a> Piece<'a> {
    fn trimmed(text: &'a str, start: usize) -> Self {
        Self {
            text: text.trim(),
            start: start + text.len() - text.trim_start().len(),
        }
    }

    pub fn span(self) -> Range<usize> {
        self.start..self.start + self.text.len()
    }

    /// Splits it at each `separator` that stands outside quotes.
    pub fn split(self, separator: char) -> impl Iterator<Item = Self> {
        let mut start = self.start;
        split_outside_quotes(self.text, separator).map(move |text| {
            let piece = Self::trimmed(text, start);
            start += text.len() + 1;
            piece
        })
    }

    /// Returns the name that a word stands for, which is its text without quotes.
    pub fn name(self) -> Cow<'a, str> {
        let inner = self.text.strip_prefix('"');
        match inner.and_then(|rest| rest.strip_suffix('"')) {
            Some(inner) => inner.replace("\"\"", "\"").into(),
            None => self.text.into(),
        }
    }
}

pub(super) fn split_outside_quotes(text: &str, separator: char) -> impl Iterator<Item = &str> {
    let mut is_quoted = false;
    text.split(move |c| {
        is_quoted ^= c == '"';
        !is_quoted && c == separator
    })
}

/// Returns the lines that have more than blanks and a comment. The first is the header.
pub(super) fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    let mut start = 0;
    text.split_inclusive('\n').filter_map(move |line| {
        let span = start..start + line.len();
        start = span.end;
        let cells = split_outside_quotes(line, '#').next()?;
        let comment = line[cells.len()..].strip_prefix('#').map(str::trim);
        let cells = Piece::trimmed(cells, span.start);
        (!cells.text.is_empty()).then_some(Line {
            cells,
            comment,
            span,
        })
    })
}

/// Returns the word for a name, which has quotes if it could be taken for anything else.
pub(super) fn quoted(name: &str) -> Cow<'_, str> {
    if name.contains(['|', ',', '#', '"']) || name.trim() != name || [ANY, NONE].contains(&name) {
        format!("\"{}\"", name.replace('"', "\"\"")).into()
    } else {
        name.into()
    }
}
