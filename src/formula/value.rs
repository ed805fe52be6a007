//! The values of variables, and the arithmetic that limits do with them.

use std::cmp::Ordering;

use rust_decimal::Decimal;

use super::Atom;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Scalar {
    Number(Decimal),
    Text(String),
}

impl Scalar {
    pub fn number(&self) -> Option<Decimal> {
        if let Self::Number(number) = self {
            Some(*number)
        } else {
            None
        }
    }

    /// `92.0` stands for the number 92, but `055` not for the text "55".
    pub fn is_written(&self, word: &str) -> bool {
        match self {
            Self::Number(number) => parse_number(word) == Some(*number),
            Self::Text(text) => text == word,
        }
    }
}

impl std::fmt::Display for Scalar {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => f.write_str(text),
        }
    }
}

/// Digits with a sign and a decimal point, and nothing else.
pub fn parse_number(word: &str) -> Option<Decimal> {
    Decimal::from_str_exact(word)
        .ok()
        .filter(|_| !word.contains('_'))
}

/// A variable's values, each with the atom for "the vehicle has it".
pub type Domain = [(Scalar, Atom)];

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

    /// The same with the sides swapped.
    pub fn mirrored(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::AtMost => Self::AtLeast,
            Self::AtLeast => Self::AtMost,
            Self::Greater => Self::Less,
            same => same,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Plus,
    Minus,
    Times,
    Over,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Term {
    Number(Decimal),
    Variable(Vec<(Decimal, Atom)>),
    /// A property of the node's selected variant. Whoever parses decides the nodes' numbering.
    Value {
        node: usize,
        property: String,
    },
    Sum(String),
    Binary(Operator, Box<[Term; 2]>),
}

impl Term {
    /// The terms without operands, from left to right.
    pub fn leaves(&self) -> Vec<&Self> {
        match self {
            Self::Binary(_, pair) => [pair[0].leaves(), pair[1].leaves()].concat(),
            leaf => vec![leaf],
        }
    }
}

/// A comparison that takes arithmetic. In its formula, an atom stands for it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Equation {
    pub sides: [Term; 2],
    pub compare: Compare,
}

impl Atom {
    const FIRST_EQUATION: u32 = 1 << 30;

    pub fn of_equation(index: usize) -> Self {
        Self(Self::FIRST_EQUATION + index as u32)
    }

    pub fn equation(self) -> Option<usize> {
        self.0
            .checked_sub(Self::FIRST_EQUATION)
            .map(|index| index as usize)
    }
}
