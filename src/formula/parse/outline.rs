//! Reads a formula before any of its names is declared. An import learns from this what it must
//! declare, and whether two notations read a text alike.

use super::{Grammar, Parser, SyntaxError, is_too_long};
use crate::formula::{Atom, Formula};

/// What a text says, as far as that can be told without knowing its names.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Outline {
    /// The formula, in which atom n stands for leaf n. It is `None` if the text is malformed.
    pub shape: Option<Formula>,
    /// The names and comparisons from left to right, up to the place where the text is malformed.
    pub leaves: Vec<Leaf>,
}

/// One mention of a name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Leaf {
    pub name: String,
    pub usage: Usage,
}

/// What a formula does with a name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Usage {
    Option,
    Node,
    /// It is a variable that must have one of these values.
    Equal(Vec<WrittenValue>),
    /// It is a variable that must have none of these values.
    Unequal(Vec<WrittenValue>),
    /// It is a variable that is compared with these by `<`, an interval or the like.
    BySize(Vec<WrittenValue>),
    /// It is a variable that must have any value.
    Specified,
}

impl Usage {
    /// Returns what the name is compared with.
    pub fn values(&self) -> &[WrittenValue] {
        match self {
            Self::Equal(values) | Self::Unequal(values) | Self::BySize(values) => values,
            Self::Option | Self::Node | Self::Specified => &[],
        }
    }
}

/// The other side of a comparison. It may yet turn out to be a second variable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct WrittenValue {
    /// The text without its quotes.
    pub text: String,
    pub quoting: Quoting,
}

/// How a word is written, which tells something of what it can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quoting {
    Bare,
    /// It is in single quotes, so on the right of a comparison it is a value.
    Single,
    /// It is in double quotes, which any name or value may have.
    Double,
    /// It follows `$ROOT.` or the like, so it is a variable.
    Qualified,
}

/// Returns the outline of a text.
pub fn outline(text: &str, grammar: Grammar) -> Outline {
    if is_too_long(text) {
        return Outline::default();
    }
    // With no name known, each one is recorded as an error, and its index stands in for it.
    let mut parser = Parser::new(text, grammar, &|_: &str| None::<Atom>);
    let shape = parser.whole_formula();
    let leaves = parser.errors.into_iter().filter_map(|error| {
        let (name, usage) = match error {
            SyntaxError::UnknownName { name, .. } => (name, Usage::Option),
            SyntaxError::UnknownNode { name, .. } => (name, Usage::Node),
            SyntaxError::UnknownVariable { name, usage, .. } => (name, usage),
            SyntaxError::Malformed { .. } => return None,
        };
        Some(Leaf { name, usage })
    });
    Outline {
        shape,
        leaves: leaves.collect(),
    }
}
