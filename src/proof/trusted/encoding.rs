//! Turns the formulas of a statement into clauses, by Tseitin's encoding with "and" as its only
//! gate.
//!
//! Every helper variable is defined as equal to a subformula. So each vehicle has exactly one
//! assignment of them, and the clauses of a question exclude no vehicle until it is assumed.

use std::ops::Not;

use rustc_hash::FxHashMap;

use super::statement::{Condition, Meaning, Statement};
use crate::formula::{Atom, Bound, Formula};

/// A variable or its negation: twice the variable's number, plus one if it is negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Literal(pub u32);

impl Literal {
    /// Variable 0 is held true by a clause of its own.
    const TRUE: Self = Self(0);
    const FALSE: Self = Self(1);

    pub fn variable(self) -> usize {
        self.0 as usize / 2
    }

    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }
}

impl Not for Literal {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

pub type Clause = Vec<Literal>;

#[derive(Clone)]
pub struct Encoding<'a> {
    statement: &'a Statement<'a>,
    variable_count: u32,
    /// The literal of each atom that has been encoded.
    pub(super) atoms: FxHashMap<Atom, Literal>,
    /// The literal for the "and" of each sorted list of literals.
    gates: FxHashMap<Vec<Literal>, Literal>,
    /// The clauses that have not been taken yet.
    pub(super) new_clauses: Vec<Clause>,
}

impl<'a> Encoding<'a> {
    /// Encodes the rules, so that the clauses hold for the valid vehicles.
    pub fn of_rules(statement: &'a Statement) -> Self {
        let mut encoding = Self {
            statement,
            variable_count: 1,
            atoms: FxHashMap::default(),
            gates: FxHashMap::default(),
            new_clauses: vec![vec![Literal::TRUE]],
        };
        for rule in &statement.rules {
            let holds = encoding.formula(rule);
            encoding.new_clauses.push(vec![holds]);
        }
        // Copies for other threads are cheaper without the gates, and questions share few of them.
        encoding.gates = FxHashMap::default();
        encoding
    }

    pub fn condition(&mut self, condition: Condition) -> Literal {
        let literal = self.atom(condition.atom);
        if condition.value { literal } else { !literal }
    }

    fn atom(&mut self, atom: Atom) -> Literal {
        if let Some(&literal) = self.atoms.get(&atom) {
            return literal;
        }
        let literal = match &self.statement.meanings[atom.index()] {
            Meaning::Formula(formula) => self.formula(formula),
            // A comparison starts without clauses. The verifier adds those that a proof needs.
            Meaning::Option(_) | Meaning::Type(_) | Meaning::Comparison(_) => self.new_variable(),
        };
        self.atoms.insert(atom, literal);
        literal
    }

    pub fn formula(&mut self, formula: &Formula) -> Literal {
        let operands = formula.operands().iter();
        let operands: Vec<_> = operands.map(|operand| self.formula(operand)).collect();
        match formula {
            Formula::Const(true) => Literal::TRUE,
            Formula::Const(false) => Literal::FALSE,
            Formula::Atom(atom) => self.atom(*atom),
            Formula::Not(_) => !operands[0],
            Formula::And(_) => self.and(operands),
            Formula::Or(_) => !self.and(operands.into_iter().map(Not::not).collect()),
            Formula::Implies(_) => !self.and(vec![operands[0], !operands[1]]),
            Formula::Iff(_) => {
                let only_first = self.and(vec![operands[0], !operands[1]]);
                let only_second = self.and(vec![!operands[0], operands[1]]);
                self.and(vec![!only_first, !only_second])
            }
            Formula::Count(bound, limit, _) => {
                let limit = *limit as usize;
                match bound {
                    Bound::AtLeast => self.at_least(limit, &operands),
                    Bound::AtMost => !self.at_least(limit + 1, &operands),
                    Bound::Exactly => {
                        let enough = self.at_least(limit, &operands);
                        let too_many = self.at_least(limit + 1, &operands);
                        self.and(vec![enough, !too_many])
                    }
                }
            }
        }
    }

    fn at_least(&mut self, count: usize, operands: &[Literal]) -> Literal {
        if count > operands.len() {
            return Literal::FALSE;
        }
        // `reached[n]` says that at least n of the operands so far hold.
        let mut reached = vec![Literal::FALSE; count + 1];
        reached[0] = Literal::TRUE;
        for &operand in operands {
            for n in (1..=count).rev() {
                let with_this = self.and(vec![reached[n - 1], operand]);
                reached[n] = !self.and(vec![!reached[n], !with_this]);
            }
        }
        reached[count]
    }

    fn and(&mut self, mut operands: Vec<Literal>) -> Literal {
        operands.retain(|&operand| operand != Literal::TRUE);
        operands.sort_unstable();
        match operands[..] {
            [] => return Literal::TRUE,
            [only] | [only @ Literal::FALSE, ..] => return only,
            _ if let Some(&known) = self.gates.get(&operands) => return known,
            _ => {}
        }
        let gate = self.new_variable();
        let each_holds = operands.iter().map(|&operand| vec![!gate, operand]);
        self.new_clauses.extend(each_holds);
        let some_fails = operands.iter().map(|&operand| !operand);
        self.new_clauses.push(some_fails.chain([gate]).collect());
        self.gates.insert(operands, gate);
        gate
    }

    fn new_variable(&mut self) -> Literal {
        self.variable_count += 1;
        Literal(2 * (self.variable_count - 1))
    }
}
