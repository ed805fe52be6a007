//! The flag `--word TEXT=MEANING`, with which the user says what a word in the cells means. It lets
//! a table in any language say "requires" or "mandatory", and it can leave out rows. Those are
//! known by a text and not by their number, which next week's export would give to another row.

use std::fmt;
use std::str::FromStr;

use crate::util::text::listed;

/// The meaning of a text that marks rows which are not to be read.
pub const SKIP_ROW: &str = "skip-row";

/// What a word can be said to mean, each with what that is.
pub const WORD_MEANINGS: [(&str, &str); 13] = [
    ("requires", "of a rule"),
    ("excludes", "of a rule"),
    ("mandatory", "a vehicle has one option of the family"),
    ("optional", "a vehicle has at most one"),
    ("multiple", "a vehicle has any number"),
    ("phantom", "a kind of item"),
    ("always", "every vehicle gets the part"),
    (SKIP_ROW, "its rows are left out, with their parts"),
    ("x", "a cross"),
    ("-", "no cross"),
    ("AND", "between options"),
    ("OR", "between options"),
    ("NOT", "before an option"),
];

#[derive(Clone, Debug)]
pub struct Translation {
    pub text: String,
    /// One of [`WORD_MEANINGS`].
    pub meaning: &'static str,
}

impl Translation {
    /// Tells whether this is a word within a cell, and not the whole of one.
    pub fn is_connective(&self) -> bool {
        matches!(self.meaning, "AND" | "OR" | "NOT")
    }

    pub fn is_for(&self, text: &str) -> bool {
        text.to_lowercase() == self.text.to_lowercase()
    }
}

impl FromStr for Translation {
    type Err = String;

    fn from_str(flag: &str) -> Result<Self, String> {
        let meanings = WORD_MEANINGS.map(|(meaning, _)| meaning);
        let expected = || {
            format!(
                "expected TEXT=MEANING, where the meaning is one of {}",
                listed(meanings, usize::MAX)
            )
        };
        let (text, word) = flag
            .rsplit_once('=')
            .filter(|(text, _)| !text.trim().is_empty())
            .ok_or_else(expected)?;
        let meaning = meanings
            .into_iter()
            .find(|meaning| meaning.eq_ignore_ascii_case(word.trim()));
        Ok(Self {
            text: text.trim().into(),
            meaning: meaning.ok_or_else(expected)?,
        })
    }
}

impl fmt::Display for Translation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}={}", self.text, self.meaning)
    }
}
