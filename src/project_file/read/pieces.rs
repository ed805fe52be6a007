//! Parses a large file in pieces, one for each core, since parsing TOML is a large part of a load.
//!
//! This is only a shortcut. Whenever a piece does not parse, the loader parses the file as a whole.

use toml::de::DeTable;

use super::layout::is_inline;
use crate::model::EntryKind;
use crate::util::threads;

/// Smaller pieces are not worth a thread.
const MIN_PIECE_BYTES: usize = 200_000;
const MAX_PIECES: usize = 4;

/// Cuts the text before `[[node]]` or `[[rule]]` lines. Blanks stand in for what comes before a
/// piece, so that its byte offsets are those of the file. Returns no pieces if cutting is not worth
/// it.
pub fn cut(text: &str) -> Vec<String> {
    let count = (text.len() / MIN_PIECE_BYTES)
        .min(threads::cores())
        .min(MAX_PIECES);
    let next_entry = |from: usize| {
        let from = text.ceil_char_boundary(from);
        ["\n[[node]]", "\n[[rule]]"]
            .iter()
            .find_map(|header| text[from..].find(header))
            .map(|at| from + at + 1)
    };
    let mut ends: Vec<_> = (1..count)
        .filter_map(|index| next_entry(index * text.len() / count))
        .collect();
    if ends.is_empty() {
        return Vec::new();
    }
    ends.sort_unstable();
    ends.dedup();
    ends.push(text.len());

    let mut pieces = Vec::new();
    let mut start = 0;
    for end in ends {
        pieces.push(" ".repeat(start) + &text[start..end]);
        start = end;
    }
    pieces
}

/// Returns the top-level table of each piece, or `None` unless the pieces say just what the whole
/// would. A cut within a multi-line string leaves its piece unfinished, and an inline list could
/// clash with a later piece's entries.
pub fn parse(pieces: &[String]) -> Option<Vec<DeTable<'_>>> {
    let parse = |piece| {
        let table = DeTable::parse(piece).ok()?.into_inner();
        let has_inline_list = EntryKind::top_level()
            .filter_map(|kind| table.get(kind.table()))
            .any(|list| is_inline(piece, list));
        (!has_inline_list).then_some(table)
    };
    threads::map(pieces.iter().map(String::as_str), parse)
        .into_iter()
        .collect::<Option<Vec<_>>>()
        .filter(|tables| !tables.is_empty())
}
