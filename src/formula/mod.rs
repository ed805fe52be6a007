//! Boolean formulas: parsing, printing, evaluating and simplifying. Knows nothing of projects.

mod connected;
mod eliminate;
mod factor;
mod notation;
mod parse;
mod print;
mod simplify;
mod subformulas;
mod token;
mod value;

#[cfg(test)]
pub mod tests;

pub use connected::connected;
pub use notation::Notation;
pub use parse::{Grammar, Mention, SyntaxError, Vocabulary, mentions, parse};
pub use print::Spelling;
pub use simplify::Junction;
pub use token::{Token, TokenKind, is_name_char, tokens};
pub use value::{Compare, Domain, Equation, Operator, Scalar, Term, parse_number};

/// What a name in a formula stands for. Whoever parses decides the numbering.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Atom(pub u32);

impl Atom {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Bound {
    AtMost,
    AtLeast,
    Exactly,
}

impl Bound {
    const ALL: [Self; 3] = [Self::AtMost, Self::AtLeast, Self::Exactly];

    fn keyword(self) -> &'static str {
        match self {
            Self::AtMost => "atmost",
            Self::AtLeast => "atleast",
            Self::Exactly => "exactly",
        }
    }

    fn admits(self, limit: u32, count: usize) -> bool {
        match self {
            Self::AtMost => count <= limit as usize,
            Self::AtLeast => count >= limit as usize,
            Self::Exactly => count == limit as usize,
        }
    }
}

/// A parsed formula keeps every option of its text, in the text's order.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Formula {
    Const(bool),
    Atom(Atom),
    Not(Box<Formula>),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    Implies(Box<[Formula; 2]>),
    Iff(Box<[Formula; 2]>),
    Count(Bound, u32, Vec<Formula>),
}

impl Formula {
    pub const TRUE: Self = Self::Const(true);
    pub const FALSE: Self = Self::Const(false);

    pub fn literal(atom: Atom, value: bool) -> Self {
        if value {
            Self::Atom(atom)
        } else {
            !Self::Atom(atom)
        }
    }

    pub fn operands(&self) -> &[Formula] {
        match self {
            Self::Const(_) | Self::Atom(_) => &[],
            Self::Not(inner) => std::slice::from_ref(inner),
            Self::And(all) | Self::Or(all) | Self::Count(_, _, all) => all,
            Self::Implies(pair) | Self::Iff(pair) => pair.as_slice(),
        }
    }

    pub fn holds(&self, has: &impl Fn(Atom) -> bool) -> bool {
        match self {
            Self::Const(value) => *value,
            Self::Atom(atom) => has(*atom),
            Self::Not(inner) => !inner.holds(has),
            Self::And(all) => all.iter().all(|f| f.holds(has)),
            Self::Or(all) => all.iter().any(|f| f.holds(has)),
            Self::Implies(pair) => !pair[0].holds(has) || pair[1].holds(has),
            Self::Iff(pair) => pair[0].holds(has) == pair[1].holds(has),
            Self::Count(bound, limit, all) => {
                bound.admits(*limit, all.iter().filter(|f| f.holds(has)).count())
            }
        }
    }

    /// Visits every occurrence of a name, from left to right.
    pub fn each_atom(&self, visit: &mut impl FnMut(Atom)) {
        match self {
            Self::Atom(atom) => visit(*atom),
            _ => self
                .operands()
                .iter()
                .for_each(|operand| operand.each_atom(visit)),
        }
    }

    /// The distinct atoms, in the order in which they first occur.
    pub fn atoms(&self) -> Vec<Atom> {
        let mut seen = rustc_hash::FxHashSet::default();
        let mut atoms = Vec::new();
        self.each_atom(&mut |atom| {
            if seen.insert(atom) {
                atoms.push(atom);
            }
        });
        atoms
    }

    pub fn mentions(&self, wanted: &impl Fn(Atom) -> bool) -> bool {
        match self {
            Self::Atom(atom) => wanted(*atom),
            _ => self
                .operands()
                .iter()
                .any(|operand| operand.mentions(wanted)),
        }
    }

    /// How many names a reader has to take in.
    pub fn size(&self) -> usize {
        let mut size = 0;
        self.each_atom(&mut |_| size += 1);
        size
    }
}
