//! A *splice* replaces one range of a text, and leaves every other byte alone.
//!
//! All ranges refer to the original text, so splices can be worked out one by one and then applied
//! together.

use std::ops::Range;

/// The order of splices that start at the same place. A new key must reach its own entry before a
/// new entry opens another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum InsertOrder {
    /// A change within an entry, or a deletion.
    Key,
    /// An entry that joins others of its kind.
    Entry,
    /// An entry of a kind that the file did not have.
    NewList,
}

#[derive(Clone, Debug)]
pub struct Splice {
    pub range: Range<usize>,
    pub text: String,
    pub precedence: InsertOrder,
}

impl Splice {
    pub fn replace(range: Range<usize>, text: String) -> Self {
        Self {
            range,
            text,
            precedence: InsertOrder::Key,
        }
    }

    pub fn insert(at: usize, text: String) -> Self {
        Self::replace(at..at, text)
    }

    pub fn delete(range: Range<usize>) -> Self {
        Self::replace(range, String::new())
    }
}

/// Returns the part `within` of the text after the splices, whose ranges may overlap. Splices with
/// the same start and precedence keep their order.
pub fn apply(text: &str, within: Range<usize>, mut splices: Vec<Splice>) -> String {
    splices.sort_by_key(|splice| (splice.range.start, splice.precedence));
    let mut out = String::with_capacity(within.len());
    let mut copied = within.start;
    for splice in splices {
        out.push_str(&text[copied..splice.range.start.max(copied)]);
        out.push_str(&splice.text);
        copied = copied.max(splice.range.end);
    }
    out + &text[copied..within.end.max(copied)]
}
