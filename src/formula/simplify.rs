//! Builds formulas without constants or needless nesting, and substitutes into them.
//! Operands keep their order.

use super::{Atom, Bound, Formula};

/// "And" and "or" mirror each other, so most rewriting is written once for both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Junction {
    And,
    Or,
}

impl Junction {
    pub fn dual(self) -> Self {
        if self == Self::And {
            Self::Or
        } else {
            Self::And
        }
    }

    /// The constant that changes nothing as an operand.
    pub fn neutral(self) -> bool {
        self == Self::And
    }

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
        match self {
            _ if flat.len() < 2 => flat.pop().unwrap_or(Formula::Const(self.neutral())),
            Self::And => Formula::And(flat),
            Self::Or => Formula::Or(flat),
        }
    }

    /// The operands of such a junction; any other formula is its own only operand.
    pub fn split(self, formula: &Formula) -> &[Formula] {
        match (self, formula) {
            (Self::And, Formula::And(all)) | (Self::Or, Formula::Or(all)) => all,
            _ => std::slice::from_ref(formula),
        }
    }
}

impl std::ops::Not for Formula {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Const(value) => Self::Const(!value),
            Self::Not(inner) => *inner,
            other => Self::Not(Box::new(other)),
        }
    }
}

impl Formula {
    pub fn all(operands: impl IntoIterator<Item = Self>) -> Self {
        Junction::And.join(operands)
    }

    /// The negation, with the "not" moved in past every "and" and "or".
    pub fn opposite(&self) -> Self {
        match self {
            Self::And(all) => Self::any(all.iter().map(Self::opposite)),
            Self::Or(all) => Self::all(all.iter().map(Self::opposite)),
            other => !other.clone(),
        }
    }

    pub fn any(operands: impl IntoIterator<Item = Self>) -> Self {
        Junction::Or.join(operands)
    }

    /// The formula with some atoms replaced by constants, and all constants folded away.
    pub fn assign(&self, value: &impl Fn(Atom) -> Option<bool>) -> Self {
        match self {
            Self::Atom(atom) => value(*atom).map_or(Self::Atom(*atom), Self::Const),
            _ => self.rebuild(|operand| operand.assign(value)),
        }
    }

    /// The same operator over changed operands, with constants folded away.
    pub fn rebuild(&self, mut change: impl FnMut(&Self) -> Self) -> Self {
        match self {
            Self::Const(_) | Self::Atom(_) => self.clone(),
            Self::Not(inner) => !change(inner),
            Self::And(all) => Self::all(all.iter().map(change)),
            Self::Or(all) => Self::any(all.iter().map(change)),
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
            Self::Count(bound, limit, all) => {
                count(*bound, *limit, all.iter().map(change).collect())
            }
        }
    }
}

fn count(bound: Bound, limit: u32, mut operands: Vec<Formula>) -> Formula {
    let given = operands
        .iter()
        .filter(|&operand| *operand == Formula::TRUE)
        .count();
    operands.retain(|operand| !matches!(operand, Formula::Const(_)));
    let mut verdicts = (given..=given + operands.len()).map(|count| bound.admits(limit, count));
    let first = bound.admits(limit, given);
    if verdicts.all(|verdict| verdict == first) {
        return Formula::Const(first);
    }
    // The verdict can still change, so `given` has not passed the limit.
    match (bound, limit as usize - given) {
        (Bound::AtMost | Bound::Exactly, 0) => !Formula::any(operands),
        (Bound::AtLeast | Bound::Exactly, left) if left == operands.len() => Formula::all(operands),
        (Bound::AtLeast, 1) => Formula::any(operands),
        (_, left) => Formula::Count(bound, left as u32, operands),
    }
}
