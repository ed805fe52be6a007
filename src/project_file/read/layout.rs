//! Finds where entries and values stand in a file's text.
//!
//! The loader uses this to point at what is wrong, and saving to change only what was edited. All
//! places are byte offsets into the text.

use std::ops::Range;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::model::{EntryKind, ValuePart};

/// A parsed TOML value with its place in the text.
pub type TomlItem<'a> = Spanned<DeValue<'a>>;

/// Returns the entries of one kind in a file, or the materials of a node.
pub fn entries<'t, 'a>(table: &'t DeTable<'a>, kind: EntryKind) -> &'t [TomlItem<'a>] {
    table
        .get(kind.table())
        .and_then(|list| list.get_ref().as_array())
        .map_or(&[], |list| list)
}

/// Whether this is `[{...}]` or `{...}` rather than something under a `[[header]]`.
pub fn is_inline(text: &str, item: &TomlItem) -> bool {
    !text[item.span()].starts_with("[[")
}

/// Returns the place in the file of a part of a value.
pub fn locate(text: &str, item: &TomlItem, part: &ValuePart) -> Range<usize> {
    match (part, item.get_ref()) {
        (ValuePart::Item(index), DeValue::Array(items)) => items.get(*index).unwrap_or(item).span(),
        (ValuePart::Bytes(bytes), DeValue::String(_)) => {
            let raw = &text[item.span()];
            let at = |offset| item.span().start + raw_offset(raw, offset);
            at(bytes.start)..at(bytes.end)
        }
        _ => item.span(),
    }
}

/// Returns the quotes that open a TOML string, and the line break right after them, which is no
/// part of the string. `raw` is the string as the file has it.
pub fn opening(raw: &str) -> (&str, &str) {
    if !raw.starts_with("\"\"\"") && !raw.starts_with("'''") {
        return (raw.get(..1).unwrap_or_default(), "");
    }
    let (quotes, rest) = raw.split_at(3);
    let line_break = ["\r\n", "\n"].into_iter().find(|eol| rest.starts_with(eol));
    (quotes, line_break.unwrap_or_default())
}

/// Returns the offset in `raw`, a string with its quotes and escapes, at which byte `wanted` of the
/// string's value is written.
fn raw_offset(raw: &str, wanted: usize) -> usize {
    let (quotes, line_break) = opening(raw);
    let has_escapes = quotes.starts_with('"');
    let mut at = quotes.len() + line_break.len();
    let mut decoded = 0;
    while let Some(rest) = raw.get(at..)
        && let Some(first) = rest.chars().next()
    {
        let (raw_length, decoded_length) = match rest.as_bytes() {
            [b'\\', _, ..] if has_escapes => escape_lengths(rest),
            _ => (first.len_utf8(), first.len_utf8()),
        };
        if decoded + decoded_length > wanted {
            break;
        }
        at += raw_length;
        decoded += decoded_length;
    }
    at.min(raw.len())
}

/// Returns how many bytes the escape at the start of `rest` takes, and how many it stands for.
fn escape_lengths(rest: &str) -> (usize, usize) {
    let hex_digits = match rest.as_bytes()[1] {
        b'x' => 2,
        b'u' => 4,
        b'U' => 8,
        // A backslash at the end of a line swallows all white space after it.
        next if next.is_ascii_whitespace() => {
            return (rest.len() - rest[1..].trim_ascii_start().len(), 0);
        }
        _ => return (2, 1),
    };
    let hex = rest.get(2..2 + hex_digits);
    let code = hex.and_then(|hex| u32::from_str_radix(hex, 16).ok());
    (
        2 + hex_digits,
        code.and_then(char::from_u32).map_or(1, char::len_utf8),
    )
}

/// Returns the start of the line that `at` is on.
pub fn line_start(text: &str, at: usize) -> usize {
    text[..at].rfind('\n').map_or(0, |newline| newline + 1)
}

/// Returns the start of the next line, or the end of the text.
pub fn line_end(text: &str, at: usize) -> usize {
    text[at..]
        .find('\n')
        .map_or(text.len(), |length| at + length + 1)
}

/// Returns the blanks before `at`, if nothing else stands before it on its line.
pub fn indentation(text: &str, at: usize) -> Option<&str> {
    Some(&text[line_start(text, at)..at]).filter(|before| before.trim().is_empty())
}

/// The lines of an entry that stands under a `[[header]]`.
pub struct Block {
    /// The start of the comment lines directly above it, or else of the header.
    pub comments_start: usize,
    /// The lines from the header through the last key. A node's materials are blocks of their own.
    pub lines: Range<usize>,
}

impl Block {
    pub fn of(text: &str, entry: &TomlItem) -> Self {
        let values = entry
            .get_ref()
            .as_table()
            .into_iter()
            .flat_map(|table| table.values());
        let values = values.filter(|value| is_inline(text, value));
        let end = values.map(value_end).max().unwrap_or(entry.span().end);
        let start = line_start(text, entry.span().start);
        Self {
            comments_start: start_of_comments_above(text, start),
            lines: start..line_end(text, end),
        }
    }
}

/// Returns where a value ends. Properties may stand under a header of their own or as dotted keys,
/// and then the table's own span does not cover them.
fn value_end(value: &TomlItem) -> usize {
    let mut end = value.span().end;
    if let Some(table) = value.get_ref().as_table() {
        for inner in table.values() {
            end = end.max(inner.span().end);
        }
    }
    end
}

/// Goes up from the start of a line, over the comment lines directly above it.
fn start_of_comments_above(text: &str, mut start: usize) -> usize {
    while start > 0 {
        let above = line_start(text, start - 1);
        let line = text[above..start].trim();
        // The last line of a multi-line string can look like a comment.
        if !line.starts_with('#') || line.contains("\"\"\"") || line.contains("'''") {
            break;
        }
        start = above;
    }
    start
}
