//! Builds formulas without constant operands or needless nesting, and substitutes constants into
//! them. All other rewriting goes through these functions. Operands keep their order, so that a
//! result still resembles what its author wrote.

use std::ops::Not;
use std::slice;

use super::{Atom, Bound, Formula};

/// Stands for "and" or for "or". They mirror each other, so most rewriting is written once for
/// both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Junction {
    And,
    Or,
}

impl Junction {
    /// Returns the other junction.
    pub fn dual(self) -> Self {
        match self {
            Self::And => Self::Or,
            Self::Or => Self::And,
        }
    }

    /// Returns the constant that changes nothing as an operand: true for "and", and false for "or".
    pub fn neutral(self) -> bool {
        self == Self::And
    }

    /// Joins the operands. It folds constants away and merges operands that are the same junction.
    /// It stops reading operands at a constant that decides the result.
    pub fn join(self, operands: impl IntoIterator<Item = Formula>) -> Formula {
        let mut flat = Vec::new();
        for operand in operands {
            match (self, operand) {
                (_, Formula::Const(value)) if value == self.neutral() => {}
                (_, decisive @ Formula::Const(_)) => return decisive,
                (Self::And, Formula::And(inner)) | (Self::Or, Formula::Or(inner)) => {
                    flat.extend(inner);
                }
                (_, other) => flat.push(other),
            }
        }
        if flat.len() < 2 {
            return flat.pop().unwrap_or(Formula::Const(self.neutral()));
        }
        match self {
            Self::And => Formula::And(flat),
            Self::Or => Formula::Or(flat),
        }
    }

    /// Returns the operands of a formula that is this junction. Any other formula is returned as
    /// the only operand.
    pub fn split(self, formula: &Formula) -> &[Formula] {
        match (self, formula) {
            (Self::And, Formula::And(operands)) | (Self::Or, Formula::Or(operands)) => operands,
            _ => slice::from_ref(formula),
        }
    }
}

impl Not for Formula {
    type Output = Self;

    /// Negates the formula, and folds a constant or a double negation away.
    fn not(self) -> Self {
        match self {
            Self::Const(value) => Self::Const(!value),
            Self::Not(inner) => *inner,
            other => Self::Not(Box::new(other)),
        }
    }
}

impl Formula {
    /// Returns the "and" of the operands, simplified as by [`Junction::join`].
    pub fn all(operands: impl IntoIterator<Item = Self>) -> Self {
        Junction::And.join(operands)
    }

    /// Returns the "or" of the operands, simplified as by [`Junction::join`].
    pub fn any(operands: impl IntoIterator<Item = Self>) -> Self {
        Junction::Or.join(operands)
    }

    /// Returns the negation, with the "not" moved inwards past every "and" and "or" by De Morgan's
    /// laws.
    pub fn opposite(&self) -> Self {
        match self {
            Self::And(operands) => Self::any(operands.iter().map(Self::opposite)),
            Self::Or(operands) => Self::all(operands.iter().map(Self::opposite)),
            other => !other.clone(),
        }
    }

    /// Replaces each atom for which `value` has a value by that constant, and folds all constants
    /// away.
    pub fn assign(&self, value: &impl Fn(Atom) -> Option<bool>) -> Self {
        match self {
            Self::Atom(atom) => value(*atom).map_or(Self::Atom(*atom), Self::Const),
            _ => self.rebuild(|operand| operand.assign(value)),
        }
    }

    /// Returns the same operator over changed operands, with constants folded away. `change` is
    /// called from left to right, but not for the operands after one that decides an "and" or an
    /// "or".
    pub fn rebuild(&self, mut change: impl FnMut(&Self) -> Self) -> Self {
        match self {
            Self::Const(_) | Self::Atom(_) => self.clone(),
            Self::Not(inner) => !change(inner),
            Self::And(operands) => Self::all(operands.iter().map(change)),
            Self::Or(operands) => Self::any(operands.iter().map(change)),
            Self::Implies(pair) => match [change(&pair[0]), change(&pair[1])] {
                [left @ Self::Const(_), right] | [left, right @ Self::Const(_)] => {
                    Self::any([!left, right])
                }
                pair => Self::Implies(Box::new(pair)),
            },
            Self::Iff(pair) => match [change(&pair[0]), change(&pair[1])] {
                [Self::Const(true), other] | [other, Self::Const(true)] => other,
                [Self::Const(false), other] | [other, Self::Const(false)] => !other,
                pair => Self::Iff(Box::new(pair)),
            },
            Self::Count(bound, limit, operands) => {
                simplified_count(*bound, *limit, operands.iter().map(change).collect())
            }
        }
    }
}

/// Returns a count without its constant operands, or a simpler formula that says the same.
fn simplified_count(bound: Bound, limit: u32, mut operands: Vec<Formula>) -> Formula {
    let always_true = operands
        .iter()
        .filter(|&operand| *operand == Formula::TRUE)
        .count();
    operands.retain(|operand| !matches!(operand, Formula::Const(_)));

    // If every count that is still possible gives the same result, the formula is a constant.
    let mut possible_counts = always_true..=always_true + operands.len();
    let lowest_result = bound.admits(limit, always_true);
    if possible_counts.all(|count| bound.admits(limit, count) == lowest_result) {
        return Formula::Const(lowest_result);
    }

    // The result can still change, so `always_true` has not passed the limit.
    let rest = limit as usize - always_true;
    match bound {
        Bound::AtMost | Bound::Exactly if rest == 0 => !Formula::any(operands),
        Bound::AtLeast | Bound::Exactly if rest == operands.len() => Formula::all(operands),
        Bound::AtLeast if rest == 1 => Formula::any(operands),
        _ => Formula::Count(bound, rest as u32, operands),
    }
}
