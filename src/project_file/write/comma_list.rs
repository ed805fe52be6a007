//! Changes a list in a file so that as many items as possible stay where they are, with the
//! comments and line breaks around them.
//!
//! [`indices_kept_in_place`] chooses those items, for any list. [`rewrite_comma_list`] does the
//! rest for items with commas between them, as in a TOML array or inline table.

use std::hash::Hash;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::splice::Splice;
use crate::project_file::read::layout::{indentation, line_end, line_start};

/// An item of a list as it is to be.
pub enum ListItem {
    /// The old item with this index stays where it stands.
    Kept(usize),
    /// This text is inserted.
    Written(String),
}

/// Returns for each new item its index among the old ones, if it is there.
pub fn old_indices<T: Eq + Hash>(old: &[T], new: &[T]) -> Vec<Option<usize>> {
    let index: FxHashMap<&T, usize> = old.iter().zip(0..).collect();
    new.iter().map(|item| index.get(item).copied()).collect()
}

/// Takes the result of [`old_indices`], and keeps the indices of as many items as can stay where
/// they are. Those form a longest increasing subsequence.
pub fn indices_kept_in_place(old_indices: &[Option<usize>]) -> Vec<Option<usize>> {
    // `ends[n]` is the item with the lowest old index that ends a subsequence of length n + 1, and
    // `previous` links each item to the one before it in its subsequence.
    let mut ends: Vec<usize> = Vec::new();
    let mut previous = vec![None; old_indices.len()];
    for (item, old) in old_indices.iter().enumerate() {
        if old.is_none() {
            continue;
        }
        let length = ends.partition_point(|&end| old_indices[end] < *old);
        previous[item] = length.checked_sub(1).map(|before| ends[before]);
        match ends.get_mut(length) {
            Some(end) => *end = item,
            None => ends.push(item),
        }
    }
    let mut kept = vec![None; old_indices.len()];
    for item in std::iter::successors(ends.last().copied(), |&item| previous[item]) {
        kept[item] = old_indices[item];
    }
    kept
}

/// Returns the splices that turn the items between a pair of brackets or braces into `new`. `old`
/// has the place of each present item. Comments between the items stay.
pub fn rewrite_comma_list(
    text: &str,
    brackets: Range<usize>,
    old: &[Range<usize>],
    new: Vec<ListItem>,
    eol: &str,
) -> Vec<Splice> {
    let mut splices = Vec::new();
    let mut is_kept = vec![false; old.len()];
    let mut last_kept = None;
    // New items wait here until the kept item is known that they go in front of.
    let mut waiting = Vec::new();
    for item in new {
        match item {
            ListItem::Written(item) => waiting.push(item),
            ListItem::Kept(index) => {
                let gap = gap(text, &old[index], eol);
                let before = waiting.drain(..).map(|item| format!("{item},{gap}"));
                splices.push(Splice::insert(old[index].start, before.collect()));
                is_kept[index] = true;
                last_kept = Some(&old[index]);
            }
        }
    }

    if let Some(last) = last_kept {
        let gap = gap(text, last, eol);
        let after = waiting.iter().map(|item| format!(",{gap}{item}"));
        splices.push(Splice::insert(last.end, after.collect()));
        // A list that did not end in a comma must not do so once its last items are gone.
        let had_trailing_comma = old
            .last()
            .is_some_and(|last| comma_after(text, last.end).is_some());
        if !had_trailing_comma && let Some(comma) = comma_after(text, last.end) {
            let blanks = if gap == " " {
                blanks_at(text, comma + 1)
            } else {
                0
            };
            splices.push(Splice::delete(comma..comma + 1 + blanks));
        }
    } else {
        splices.push(Splice::insert(brackets.start + 1, waiting.join(", ")));
    }

    for (item, is_kept) in old.iter().zip(is_kept) {
        if !is_kept {
            splices.extend(deletion(text, item));
        }
    }
    splices
}

/// Returns the splices that delete an item with its comma, and its whole line if nothing else is on
/// that.
fn deletion(text: &str, item: &Range<usize>) -> Vec<Splice> {
    let comma = comma_after(text, item.end);
    let end_of_line = line_end(text, item.end);
    let ends_its_line =
        text[item.end..end_of_line].trim() == if comma.is_some() { "," } else { "" };
    if indentation(text, item.start).is_some() && ends_its_line {
        return vec![Splice::delete(line_start(text, item.start)..end_of_line)];
    }
    let mut splices = vec![Splice::delete(item.clone())];
    if let Some(at) = comma {
        splices.push(Splice::delete(at..at + 1 + blanks_at(text, at + 1)));
    }
    splices
}

/// Returns what separates this item from a neighbour: a line break with its indentation if it
/// starts a line, and else a blank.
fn gap(text: &str, item: &Range<usize>, eol: &str) -> String {
    indentation(text, item.start).map_or(" ".into(), |blanks| format!("{eol}{blanks}"))
}

/// Counts the spaces and tabs from `at` on.
fn blanks_at(text: &str, at: usize) -> usize {
    text[at..]
        .bytes()
        .take_while(|byte| matches!(byte, b' ' | b'\t'))
        .count()
}

/// Finds the comma that follows `at`, with only white space and comments in between.
fn comma_after(text: &str, mut at: usize) -> Option<usize> {
    loop {
        match text.as_bytes().get(at)? {
            b',' => return Some(at),
            b'#' => at = line_end(text, at),
            blank if blank.is_ascii_whitespace() => at += 1,
            _ => return None,
        }
    }
}
