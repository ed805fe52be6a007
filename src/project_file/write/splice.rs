//! Changes to a text as replaced ranges, which leave every other byte alone.

use std::ops::Range;

use crate::project_file::read::layout::{indentation, line_end, line_start};

/// What comes first among splices at one place. A new key must reach its own entry before a
/// new entry opens another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Turn {
    Key,
    Entry,
    NewList,
}

#[derive(Clone, Debug)]
pub struct Splice {
    pub range: Range<usize>,
    pub text: String,
    pub turn: Turn,
}

impl Splice {
    pub fn replace(range: Range<usize>, text: String) -> Self {
        Self {
            range,
            text,
            turn: Turn::Key,
        }
    }

    pub fn insert(at: usize, text: String) -> Self {
        Self::replace(at..at, text)
    }

    pub fn delete(range: Range<usize>) -> Self {
        Self::replace(range, String::new())
    }
}

/// The part `within` of the text, after the splices.
pub fn apply(text: &str, within: Range<usize>, mut splices: Vec<Splice>) -> String {
    splices.sort_by_key(|splice| (splice.range.start, splice.turn));
    let mut out = String::with_capacity(within.len());
    let mut copied = within.start;
    for splice in splices {
        out.push_str(&text[copied..splice.range.start.max(copied)]);
        out.push_str(&splice.text);
        copied = copied.max(splice.range.end);
    }
    out + &text[copied..within.end.max(copied)]
}

/// An item of a list as it is to be.
pub enum Slot {
    /// The old item with this index, where it stands.
    Kept(usize),
    Written(String),
}

/// Given each new item's old index, keeps the indices of as many as can stay where they are.
pub fn staying(old_indices: &[Option<usize>]) -> Vec<Option<usize>> {
    // The longest rising run: `ends[n]` is the item that ends the best run of length n + 1.
    let mut ends: Vec<usize> = Vec::new();
    let mut previous = vec![None; old_indices.len()];
    for (item, old) in old_indices
        .iter()
        .enumerate()
        .filter(|(_, old)| old.is_some())
    {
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

/// Turns the items between a pair of brackets or braces into `new`. Comments between them stay.
pub fn comma_list(
    text: &str,
    brackets: Range<usize>,
    old: &[Range<usize>],
    new: Vec<Slot>,
    eol: &str,
) -> Vec<Splice> {
    let mut splices = Vec::new();
    let mut is_kept = vec![false; old.len()];
    let mut last_kept = None;
    let mut waiting = Vec::new();
    for slot in new {
        match slot {
            Slot::Written(item) => waiting.push(item),
            Slot::Kept(index) => {
                let (start, gap) = (old[index].start, gap(text, &old[index], eol));
                let before = waiting.drain(..).map(|item| format!("{item},{gap}"));
                splices.push(Splice::insert(start, before.collect()));
                (is_kept[index], last_kept) = (true, Some(index));
            }
        }
    }
    let trailing_comma = old
        .last()
        .is_some_and(|last| comma_after(text, last.end).is_some());
    match last_kept.map(|index| &old[index]) {
        None => splices.push(Splice::insert(brackets.start + 1, waiting.join(", "))),
        Some(last) => {
            let gap = gap(text, last, eol);
            let after = waiting.iter().map(|item| format!(",{gap}{item}"));
            splices.push(Splice::insert(last.end, after.collect()));
            if let Some(comma) = comma_after(text, last.end).filter(|_| !trailing_comma) {
                let blanks = if gap == " " {
                    blanks_at(text, comma + 1)
                } else {
                    0
                };
                splices.push(Splice::delete(comma..comma + 1 + blanks));
            }
        }
    }
    for (item, _) in old.iter().zip(is_kept).filter(|(_, is_kept)| !is_kept) {
        splices.extend(deletion(text, item));
    }
    splices
}

fn deletion(text: &str, item: &Range<usize>) -> Vec<Splice> {
    let comma = comma_after(text, item.end).map(|at| at..at + 1 + blanks_at(text, at + 1));
    let rest = &text[item.end..line_end(text, item.end)];
    if indentation(text, item.start).is_some() && rest.trim() == comma.as_ref().map_or("", |_| ",")
    {
        return vec![Splice::delete(
            line_start(text, item.start)..line_end(text, item.end),
        )];
    }
    [item.clone()]
        .into_iter()
        .chain(comma)
        .map(Splice::delete)
        .collect()
}

/// What separates this item from a neighbour: a line break if it has a line of its own.
fn gap(text: &str, item: &Range<usize>, eol: &str) -> String {
    indentation(text, item.start).map_or(" ".into(), |blanks| format!("{eol}{blanks}"))
}

fn blanks_at(text: &str, at: usize) -> usize {
    text[at..]
        .bytes()
        .take_while(|byte| matches!(byte, b' ' | b'\t'))
        .count()
}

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
