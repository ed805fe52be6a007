//! Where entries and values stand in a file's text.

use std::ops::Range;

use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::model::{EntryKind, ValuePart};

pub type TomlItem<'a> = Spanned<DeValue<'a>>;

/// The entries of one kind in a file, or the materials of a node.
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

/// The place in the file of a part of a value.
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

/// The quotes that open a TOML string, and the line break after them that does not count.
pub fn opening(raw: &str) -> (&str, &str) {
    if !raw.starts_with("\"\"\"") && !raw.starts_with("'''") {
        return (raw.get(..1).unwrap_or_default(), "");
    }
    let (quotes, rest) = raw.split_at(3);
    (
        quotes,
        ["\r\n", "\n"]
            .into_iter()
            .find(|eol| rest.starts_with(eol))
            .unwrap_or_default(),
    )
}

/// Where a byte of a string's value is spelled, given its quotes and escapes.
fn raw_offset(raw: &str, wanted: usize) -> usize {
    let (quotes, line_break) = opening(raw);
    let (mut at, mut decoded) = (quotes.len() + line_break.len(), 0);
    while let Some(rest) = raw.get(at..).filter(|rest| !rest.is_empty()) {
        let coded = |digits: usize| {
            let code = rest
                .get(2..2 + digits)
                .and_then(|hex| u32::from_str_radix(hex, 16).ok());
            (
                2 + digits,
                code.and_then(char::from_u32).map_or(1, char::len_utf8),
            )
        };
        let (spelled, meant) = match rest.as_bytes() {
            [b'\\', next, ..] if quotes.starts_with('"') => match next {
                b'x' => coded(2),
                b'u' => coded(4),
                b'U' => coded(8),
                _ if next.is_ascii_whitespace() => {
                    (rest.len() - rest[1..].trim_ascii_start().len(), 0)
                }
                _ => (2, 1),
            },
            _ => rest
                .chars()
                .next()
                .map_or((1, 1), |c| (c.len_utf8(), c.len_utf8())),
        };
        if decoded + meant > wanted {
            break;
        }
        (at, decoded) = (at + spelled, decoded + meant);
    }
    at.min(raw.len())
}

pub fn line_start(text: &str, at: usize) -> usize {
    text[..at].rfind('\n').map_or(0, |newline| newline + 1)
}

/// The start of the next line.
pub fn line_end(text: &str, at: usize) -> usize {
    text[at..]
        .find('\n')
        .map_or(text.len(), |length| at + length + 1)
}

/// The blanks before `at`, if nothing else stands before it on its line.
pub fn indentation(text: &str, at: usize) -> Option<&str> {
    Some(&text[line_start(text, at)..at]).filter(|before| before.trim().is_empty())
}

/// The lines of an entry that stands under a `[[header]]`.
pub struct Block {
    /// The start of the comment lines directly above it, or else of the header.
    pub lead: usize,
    /// From the header through its last key. A node's materials are blocks of their own.
    pub lines: Range<usize>,
}

impl Block {
    pub fn of(text: &str, entry: &TomlItem) -> Self {
        let values = entry
            .get_ref()
            .as_table()
            .into_iter()
            .flat_map(|table| table.values());
        // Properties may stand in a table of their own, or under dotted keys.
        let end = |value: &TomlItem| {
            value
                .get_ref()
                .as_table()
                .into_iter()
                .flat_map(|inner| inner.values())
                .fold(value.span().end, |end, inner| end.max(inner.span().end))
        };
        let last = values.filter(|value| is_inline(text, value)).map(end).max();
        let start = line_start(text, entry.span().start);
        let mut lead = start;
        while lead > 0 {
            let above = line_start(text, lead - 1);
            let line = text[above..lead].trim();
            // The last line of a multi-line string can look like a comment.
            if !line.starts_with('#') || line.contains("\"\"\"") || line.contains("'''") {
                break;
            }
            lead = above;
        }
        Self {
            lead,
            lines: start..line_end(text, last.unwrap_or(entry.span().end)),
        }
    }
}
