//! Parses, prints, evaluates and simplifies Boolean formulas. This module knows nothing of
//! projects: each name in a formula becomes an [`Atom`], which is a number that the caller chooses.
//!
//! Start with [`Formula`] in this file. Text becomes a formula through `token` and `parse`, and
//! `print` turns it back, with `spelling` and `value_lists`; each handles every `notation`. `value`
//! and `ranges` have the types for variables and arithmetic. `simplify`, `factor`, `eliminate` and
//! `subformulas` rewrite formulas without a solver, and `connected` groups them by the atoms that
//! they share. `layout` breaks a long text into an outline.

mod connected;
mod eliminate;
mod factor;
mod layout;
mod notation;
mod parse;
mod print;
mod ranges;
mod simplify;
mod spelling;
mod subformulas;
mod token;
mod value;
mod value_lists;

#[cfg(test)]
pub mod tests;

use std::slice;

use rustc_hash::FxHashSet;

pub use connected::connected;
pub use layout::{Placement, brackets_at, lay_out};
pub use notation::Notation;
pub use parse::{
    Grammar, Leaf, Mention, Outline, Quoting, SyntaxError, Usage, Vocabulary, WrittenValue,
    mentions, outline, parse,
};
pub use ranges::{is_range_name, range_ends, values_with_ranges};
pub use simplify::Junction;
pub use spelling::Spelling;
pub use token::{Token, TokenKind, is_name_char, tokens};
pub use value::{Compare, Domain, Equation, Operator, Scalar, Term, parse_number};

/// A Boolean variable of a formula: an option, one value of a variable, or an [`Equation`]. The
/// caller of the parser decides the numbering.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Atom(pub u32);

impl Atom {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Says how a [`Formula::Count`] compares the number of its true operands with its limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Bound {
    AtMost,
    AtLeast,
    Exactly,
}

impl Bound {
    const ALL: [Self; 3] = [Self::AtMost, Self::AtLeast, Self::Exactly];

    /// Returns the word for the bound in the standard notation.
    fn keyword(self) -> &'static str {
        match self {
            Self::AtMost => "atmost",
            Self::AtLeast => "atleast",
            Self::Exactly => "exactly",
        }
    }

    /// Returns whether `count` true operands meet this bound on `limit`.
    fn admits(self, limit: u32, count: usize) -> bool {
        match self {
            Self::AtMost => count <= limit as usize,
            Self::AtLeast => count >= limit as usize,
            Self::Exactly => count == limit as usize,
        }
    }
}

/// A Boolean formula as a tree. The parser does not simplify, so a parsed formula has every option
/// of its text, in the order of the text.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Formula {
    Const(bool),
    Atom(Atom),
    Not(Box<Formula>),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    /// The first operand implies the second.
    Implies(Box<[Formula; 2]>),
    /// Both operands have the same value.
    Iff(Box<[Formula; 2]>),
    /// At most, at least or exactly this many of the operands hold.
    Count(Bound, u32, Vec<Formula>),
}

impl Formula {
    pub const TRUE: Self = Self::Const(true);
    pub const FALSE: Self = Self::Const(false);

    /// Returns the formula which says that the atom has this value.
    pub fn literal(atom: Atom, value: bool) -> Self {
        if value {
            Self::Atom(atom)
        } else {
            !Self::Atom(atom)
        }
    }

    /// Returns the direct subformulas, from left to right.
    pub fn operands(&self) -> &[Formula] {
        match self {
            Self::Const(_) | Self::Atom(_) => &[],
            Self::Not(inner) => slice::from_ref(inner),
            Self::And(operands) | Self::Or(operands) | Self::Count(_, _, operands) => operands,
            Self::Implies(pair) | Self::Iff(pair) => pair.as_slice(),
        }
    }

    /// Evaluates the formula. `has` gives the value of each atom.
    pub fn holds(&self, has: &impl Fn(Atom) -> bool) -> bool {
        match self {
            Self::Const(value) => *value,
            Self::Atom(atom) => has(*atom),
            Self::Not(inner) => !inner.holds(has),
            Self::And(operands) => operands.iter().all(|operand| operand.holds(has)),
            Self::Or(operands) => operands.iter().any(|operand| operand.holds(has)),
            Self::Implies(pair) => !pair[0].holds(has) || pair[1].holds(has),
            Self::Iff(pair) => pair[0].holds(has) == pair[1].holds(has),
            Self::Count(bound, limit, operands) => {
                let holding = operands.iter().filter(|operand| operand.holds(has));
                bound.admits(*limit, holding.count())
            }
        }
    }

    /// Visits every occurrence of an atom, from left to right.
    pub fn each_atom(&self, visit: &mut impl FnMut(Atom)) {
        match self {
            Self::Atom(atom) => visit(*atom),
            _ => {
                for operand in self.operands() {
                    operand.each_atom(visit);
                }
            }
        }
    }

    /// Returns the distinct atoms, in the order in which they first occur.
    pub fn atoms(&self) -> Vec<Atom> {
        let mut seen = FxHashSet::default();
        let mut atoms = Vec::new();
        self.each_atom(&mut |atom| {
            if seen.insert(atom) {
                atoms.push(atom);
            }
        });
        atoms
    }

    /// Returns whether any of the wanted atoms occurs in the formula.
    pub fn mentions(&self, wanted: &impl Fn(Atom) -> bool) -> bool {
        match self {
            Self::Atom(atom) => wanted(*atom),
            _ => self
                .operands()
                .iter()
                .any(|operand| operand.mentions(wanted)),
        }
    }

    /// Returns the number of occurrences of atoms, which measures how much a reader has to take in.
    pub fn size(&self) -> usize {
        let mut size = 0;
        self.each_atom(&mut |_| size += 1);
        size
    }
}
