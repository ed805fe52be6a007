//! Defines the values of variables, and the arithmetic that limits do with them.
//!
//! A variable, such as a displacement, has a fixed list of values, and each value has an [`Atom`].
//! A limit is a formula that may also calculate. The parser makes an [`Equation`] of each of its
//! calculating comparisons, and `check` turns those into gates.

use std::cmp::Ordering;
use std::fmt;

use rust_decimal::Decimal;

use super::Atom;

/// A value of a variable.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Scalar {
    Number(Decimal),
    Text(String),
}

impl Scalar {
    /// The value by which a variable says that none has been chosen, which SAP's `SPECIFIED` asks
    /// about. It may stand among numbers, and then passes no comparison by size.
    pub const UNSPECIFIED: &str = "unspecified";

    pub fn is_unspecified(&self) -> bool {
        matches!(self, Self::Text(text) if text == Self::UNSPECIFIED)
    }

    /// Returns the value if it is a number.
    pub fn number(&self) -> Option<Decimal> {
        match self {
            Self::Number(number) => Some(*number),
            Self::Text(_) => None,
        }
    }

    /// Returns whether the word in a formula means this value. Numbers are compared as numbers and
    /// texts as texts, so `92.0` means the number 92, but `055` does not mean the text "55".
    pub fn is_written(&self, word: &str) -> bool {
        match self {
            Self::Number(number) => parse_number(word) == Some(*number),
            Self::Text(text) => text == word,
        }
    }
}

impl fmt::Display for Scalar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => f.write_str(text),
        }
    }
}

/// Parses digits with an optional sign and decimal point, and nothing else.
pub fn parse_number(word: &str) -> Option<Decimal> {
    // `Decimal` would take underscores as separators of digits.
    if word.contains('_') {
        return None;
    }
    Decimal::from_str_exact(word).ok()
}

/// The values of a variable, each with the atom which says that the vehicle has that value.
pub type Domain = [(Scalar, Atom)];

/// A comparing sign, such as `<=`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compare {
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
}

impl Compare {
    /// Returns whether the comparison holds, given how its left side is ordered against its right.
    pub fn admits(self, order: Ordering) -> bool {
        match self {
            Self::Less => order.is_lt(),
            Self::AtMost => order.is_le(),
            Self::Equal => order.is_eq(),
            Self::Unequal => order.is_ne(),
            Self::AtLeast => order.is_ge(),
            Self::Greater => order.is_gt(),
        }
    }

    /// Returns the sign in the standard notation.
    pub fn sign(self) -> &'static str {
        match self {
            Self::Less => "<",
            Self::AtMost => "<=",
            Self::Equal => "=",
            Self::Unequal => "!=",
            Self::AtLeast => ">=",
            Self::Greater => ">",
        }
    }

    /// Returns the comparison that says the same when the two sides are swapped.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::AtMost => Self::AtLeast,
            Self::AtLeast => Self::AtMost,
            Self::Greater => Self::Less,
            Self::Equal | Self::Unequal => self,
        }
    }
}

/// An arithmetic operator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Plus,
    Minus,
    Times,
    /// This is division.
    Divide,
}

/// An arithmetic expression, whose value can depend on the vehicle.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Term {
    Number(Decimal),
    /// A numeric variable, given by its values and their atoms.
    Variable(Vec<(Decimal, Atom)>),
    /// `value(node, property)` is a property of the variant that is selected at a node. The caller
    /// of the parser decides the numbering of the nodes.
    Value {
        node: usize,
        property: String,
    },
    /// `sum(property)` is the total of amount times property over the vehicle's parts list.
    Sum(String),
    Binary(Operator, Box<[Term; 2]>),
}

impl Term {
    /// Returns the terms within this one that have no operands, from left to right.
    pub fn leaves(&self) -> Vec<&Self> {
        match self {
            Self::Binary(_, pair) => [pair[0].leaves(), pair[1].leaves()].concat(),
            leaf => vec![leaf],
        }
    }
}

/// A comparison that needs arithmetic, with any comparing sign. In its formula, the atom from
/// [`Atom::of_equation`] stands for it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Equation {
    pub sides: [Term; 2],
    pub compare: Compare,
}

impl Atom {
    /// The atoms from this number on stand for equations, and those below it for options and
    /// values.
    const FIRST_EQUATION: u32 = 1 << 30;

    /// Returns the atom for the equation at this index of a formula's list of equations.
    pub fn of_equation(index: usize) -> Self {
        Self(Self::FIRST_EQUATION + index as u32)
    }

    /// Returns the index of the equation that the atom stands for, if it stands for one.
    pub fn equation(self) -> Option<usize> {
        self.0
            .checked_sub(Self::FIRST_EQUATION)
            .map(|index| index as usize)
    }
}
