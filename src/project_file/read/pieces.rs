//! Parses a large file in pieces, one for each core.

use toml::de::DeTable;

use super::layout::is_inline;
use crate::model::EntryKind;
use crate::util::threads;

/// Smaller pieces are not worth a thread.
const SMALLEST: usize = 200_000;
const MOST: usize = 4;

/// Cuts the text before `[[node]]` or `[[rule]]` lines. Blanks stand in for what comes before a
/// piece, so that its places are those of the file. Empty if cutting is not worth it.
pub fn cut(text: &str) -> Vec<String> {
    let count = (text.len() / SMALLEST).min(threads::cores()).min(MOST);
    let next_entry = |from: usize| {
        let from = text.ceil_char_boundary(from);
        ["\n[[node]]", "\n[[rule]]"]
            .iter()
            .find_map(|header| text[from..].find(header))
            .map(|at| from + at + 1)
    };
    let mut starts: Vec<_> = (1..count)
        .filter_map(|index| next_entry(index * text.len() / count))
        .collect();
    starts.sort_unstable();
    starts.dedup();
    let ends = starts
        .iter()
        .copied()
        .chain((!starts.is_empty()).then_some(text.len()));
    std::iter::once(0)
        .chain(starts.iter().copied())
        .zip(ends)
        .map(|(start, end)| " ".repeat(start) + &text[start..end])
        .collect()
}

/// `None` unless the pieces say just what the whole would. A cut within a multi-line string
/// leaves its piece unfinished, and an inline list could clash with a later piece's entries.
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
