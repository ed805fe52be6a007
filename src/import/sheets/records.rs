//! Splits delimited text into records and fields.
//!
//! A quote at the start of a field opens it, as in RFC 4180. But people also type quotes as ditto
//! marks and for inches, and many programs write them out as they are. A CSV library then takes all
//! rows up to the next quote for one cell, and says nothing. So each quote is held against the
//! width of the rows above it here, which no library does.

use std::borrow::Cow;
use std::cell::OnceCell;

use super::cell_mark::QuoteTrouble;

const LINE_ENDS: [char; 2] = ['\n', '\r'];

pub struct Field<'a> {
    pub text: Cow<'a, str>,
    pub trouble: Option<QuoteTrouble>,
}

/// Yields the fields of each record. An empty line is a record with one empty field.
pub struct Records<'a> {
    text: &'a str,
    separator: char,
    /// The byte at which the next field starts.
    position: usize,
    /// The number of fields in the widest record so far, which is usually the header.
    widest: usize,
    /// The number of fields in the last record that had several.
    previous_width: usize,
}

/// The line on which a field starts. After a field of several lines, it is the rest of the last.
struct Line<'a> {
    start: usize,
    text: &'a str,
    /// The number of fields that the record has in front of it.
    fields_before: usize,
    /// The width of the record up to the end of this line, if its quotes are read as usual. Like the
    /// next, it is counted at most once, and only on demand.
    usual_width: OnceCell<usize>,
    /// The same, if quotes that stand alone are ditto marks.
    ditto_width: OnceCell<usize>,
}

impl<'a> Iterator for Records<'a> {
    type Item = Vec<Field<'a>>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.position == self.text.len() {
            return None;
        }
        let mut fields = Vec::new();
        let mut line = self.line_from(self.position, 0);
        loop {
            fields.push(self.read_field(&line, fields.len()));
            if !self.skip(self.separator) {
                break;
            }
            if self.position > line.start + line.text.len() {
                line = self.line_from(self.position, fields.len());
            }
        }
        self.skip('\r');
        self.skip('\n');
        if fields.len() > 1 {
            self.widest = self.widest.max(fields.len());
            self.previous_width = fields.len();
        }
        Some(fields)
    }
}

impl<'a> Records<'a> {
    pub fn new(text: &'a str, separator: char) -> Self {
        Self {
            text,
            separator,
            position: 0,
            widest: 0,
            previous_width: 0,
        }
    }

    fn skip(&mut self, sign: char) -> bool {
        let is_next = self.text[self.position..].starts_with(sign);
        if is_next {
            self.position += sign.len_utf8();
        }
        is_next
    }

    fn line_from(&self, start: usize, fields_before: usize) -> Line<'a> {
        let rest = &self.text[start..];
        Line {
            start,
            text: &rest[..rest.find(LINE_ENDS).unwrap_or(rest.len())],
            fields_before,
            usual_width: OnceCell::new(),
            ditto_width: OnceCell::new(),
        }
    }

    /// Reads one field, and stops in front of the separator or line end that follows it.
    fn read_field(&mut self, line: &Line, column: usize) -> Field<'a> {
        let rest = &self.text[self.position..];
        let plain = &rest[..self.plain_length(rest)];
        let mut trouble = None;
        if let Some((content, after)) = self.quoted(rest) {
            let end = self.text.len() - after.len();
            if !self.is_pair_of_ditto_marks(content, line, end) {
                self.position = end;
                return Field {
                    text: content.replace("\"\"", "\"").into(),
                    trouble: self.swallowed_rows(content, line, column, end),
                };
            }
        } else if self.is_unclosed(plain, line) {
            trouble = Some(QuoteTrouble::Unclosed);
        }
        self.position += plain.len();
        Field {
            text: plain.into(),
            trouble,
        }
    }

    fn plain_length(&self, text: &str) -> usize {
        text.find([self.separator, '\n', '\r'])
            .unwrap_or(text.len())
    }

    /// Returns what stands between the quotes and what follows them, if the text begins with a
    /// field that is properly quoted. People type blanks around the quotes, as in `a, "b, c"`.
    fn quoted<'t>(&self, text: &'t str) -> Option<(&'t str, &'t str)> {
        let is_padding = |c| c == ' ' && self.separator != ' ';
        let inner = text.trim_start_matches(is_padding).strip_prefix('"')?;
        let mut end = inner.find('"')?;
        while inner[end + 1..].starts_with('"') {
            end += 2 + inner[end + 2..].find('"')?;
        }
        let (padding, after) = inner[end + 1..].split_at(self.plain_length(&inner[end + 1..]));
        // Old programs end a file with Ctrl+Z.
        let is_blank = padding.chars().all(|c| c.is_whitespace() || c == '\u{1a}');
        is_blank.then_some((&inner[..end], after))
    }

    /// Tells whether a field that is not properly quoted was perhaps meant to be. A ditto mark was
    /// not, and neither was `"Sport" seat` in a row that is no wider than the others.
    fn is_unclosed(&self, field: &str, line: &Line) -> bool {
        let Some(rest) = field.trim().strip_prefix('"') else {
            return false;
        };
        let is_too_wide = || self.widest > 0 && self.usual_width(line) > self.widest;
        !rest.is_empty() && (!rest.contains('"') || is_too_wide())
    }

    /// Tells whether the quotes around this content, which ends at the byte `end`, are really two
    /// cells that hold nothing but a quote.
    fn is_pair_of_ditto_marks(&self, content: &str, line: &Line, end: usize) -> bool {
        if self.widest == 0 || !self.has_lone_quotes(content) {
            return false;
        }
        if content.contains(LINE_ENDS) {
            // A real cell may begin with a line break, but hardly with a separator.
            return content.starts_with(self.separator)
                || (self.widest > 2 && self.are_complete_rows(line, end));
        }
        // An empty code rule is a real cell that holds just a semicolon.
        !self.is_row_width(self.usual_width(line))
            && (content.len() > 1 || self.is_row_width(self.ditto_width(line)))
    }

    /// Tells whether each of the quotes around this content would be a field by itself.
    fn has_lone_quotes(&self, content: &str) -> bool {
        let content = content.trim_matches(' ');
        let borders = [self.separator, '\n', '\r'];
        content.starts_with(borders) && content.ends_with(borders)
    }

    /// Judges whether a quoted field of several lines has taken in rows of the table.
    fn swallowed_rows(
        &self,
        content: &str,
        line: &Line,
        column: usize,
        end: usize,
    ) -> Option<QuoteTrouble> {
        if self.widest == 0 || !content.contains(LINE_ENDS) {
            return None;
        }
        let separators = |text: &str| text.matches(self.separator).count();
        let closing_column = content.rsplit(LINE_ENDS).next().map_or(0, separators);
        let may_be_ditto_marks =
            column > 0 && closing_column == column && self.has_lone_quotes(content);
        // With two columns, one comma in a real second line is enough to look like a row.
        if may_be_ditto_marks || (self.widest > 2 && self.are_complete_rows(line, end)) {
            return Some(QuoteTrouble::SwallowsRows);
        }
        let mut lines = content.split(LINE_ENDS);
        let is_first_like_row =
            column == 0 && lines.next().map(separators) >= Some(self.widest - 1);
        let mut later_lines = content.split(LINE_ENDS).skip(1);
        (is_first_like_row || later_lines.any(|text| separators(text) >= column.max(1)))
            .then_some(QuoteTrouble::MaySwallowRows)
    }

    /// Tells whether each line, from this one to that of the byte `end`, is as wide as a row.
    fn are_complete_rows(&self, first: &Line, end: usize) -> bool {
        let later = first.start + first.text.len()..end + self.line_from(end, 0).text.len();
        let lines = self.text[later]
            .split(LINE_ENDS)
            .filter(|line| !line.is_empty());
        let mut widths = lines.map(|line| self.width(line, true));
        self.is_row_width(self.ditto_width(first)) && widths.all(|width| self.is_row_width(width))
    }

    fn is_row_width(&self, width: usize) -> bool {
        width == self.widest || width == self.previous_width
    }

    fn usual_width(&self, line: &Line) -> usize {
        *line
            .usual_width
            .get_or_init(|| line.fields_before + self.width(line.text, false))
    }

    fn ditto_width(&self, line: &Line) -> usize {
        *line
            .ditto_width
            .get_or_init(|| line.fields_before + self.width(line.text, true))
    }

    /// Counts the fields of a single line.
    fn width(&self, mut line: &str, has_ditto_marks: bool) -> usize {
        let mut width = 1;
        loop {
            let after = match self.quoted(line) {
                Some((content, after)) if !(has_ditto_marks && self.has_lone_quotes(content)) => {
                    after
                }
                _ => &line[self.plain_length(line)..],
            };
            match after.strip_prefix(self.separator) {
                Some(rest) => line = rest,
                None => return width,
            }
            width += 1;
        }
    }
}
