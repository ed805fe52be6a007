//! Defines literals and clauses, the form in which the engines, the propagator and counting take a
//! problem. A literal is a variable or its negation, a clause is an "or" of literals, and a formula
//! in conjunctive normal form (CNF) is an "and" of clauses. `circuit::encoder` makes them of gates.

use std::iter;
use std::ops::Not;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

/// A literal: a variable or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lit(u32);

impl Lit {
    pub fn positive(variable: usize) -> Self {
        Self((variable as u32) << 1)
    }

    /// Returns the literal that has this [`Self::code`].
    pub fn from_code(code: u32) -> Self {
        Self(code)
    }

    pub fn variable(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// Returns an index for tables over literals: `2 * variable`, plus one for a negation.
    pub fn code(self) -> usize {
        self.0 as usize
    }

    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// Returns the literal that is true when this one has the given value.
    pub fn with_value(self, value: bool) -> Self {
        if value { self } else { !self }
    }
}

impl Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

/// The positive literal of each input of a circuit, indexed by node. It is `None` for the constant,
/// and for an input whose value is fixed.
pub type InputVariables = Arc<[Option<Lit>]>;

/// Says what a variable stands for, so that an engine can choose which value to try first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VariableKind {
    /// The variable is an option or a product type.
    Input,
    /// The variable stands for a subformula. It constrains nothing while it is false, so false is
    /// tried first.
    Helper,
}

/// Receives variables and clauses. The engines and [`Cnf`] implement it.
pub trait ClauseSink {
    /// Makes a variable and returns its positive literal. Variables are numbered from 0.
    fn new_variable(&mut self, kind: VariableKind) -> Lit;

    fn add_clause(&mut self, clause: &[Lit]);
}

/// A list of clauses, from which any number of engines and propagators can be started.
///
/// The literals of each clause are sorted, and no variable occurs twice in a clause. The propagator
/// relies on both.
#[derive(Clone, Debug, Default)]
pub struct Cnf {
    /// The kind of each variable.
    kinds: Vec<VariableKind>,
    /// The literals of all clauses, back to back.
    lits: Vec<Lit>,
    /// The index in `lits` at which each clause ends.
    ends: Vec<u32>,
    /// The clauses of two literals, so that each is stored only once. The rules of different
    /// product types repeat the same exclusions many times over.
    binary_clauses: FxHashSet<[Lit; 2]>,
}

impl ClauseSink for Cnf {
    fn new_variable(&mut self, kind: VariableKind) -> Lit {
        self.kinds.push(kind);
        Lit::positive(self.kinds.len() - 1)
    }

    fn add_clause(&mut self, clause: &[Lit]) {
        debug_assert!(clause.iter().all(|lit| lit.variable() < self.kinds.len()));
        let mut lits = SmallVec::<[Lit; 16]>::from_slice(clause);
        lits.sort_unstable();
        lits.dedup();
        if let [a, b] = *lits
            && !self.binary_clauses.insert([a, b])
        {
            return;
        }
        // Sorting has put a literal beside its negation. A clause with both always holds.
        if lits.windows(2).any(|pair| pair[0] == !pair[1]) {
            return;
        }
        self.lits.extend_from_slice(&lits);
        self.ends.push(self.lits.len() as u32);
    }
}

impl Cnf {
    /// Returns an empty list of clauses over this many inputs.
    pub fn with_inputs(count: usize) -> Self {
        Self {
            kinds: vec![VariableKind::Input; count],
            ..Self::default()
        }
    }

    pub fn variable_count(&self) -> usize {
        self.kinds.len()
    }

    pub fn clauses(&self) -> impl Iterator<Item = &[Lit]> {
        let starts = iter::once(&0).chain(&self.ends);
        starts
            .zip(&self.ends)
            .map(|(&start, &end)| &self.lits[start as usize..end as usize])
    }

    /// Gives all variables and clauses to `sink`, which must not have any variables yet.
    pub fn copy_into(&self, sink: &mut (impl ClauseSink + ?Sized)) {
        for &kind in &self.kinds {
            sink.new_variable(kind);
        }
        for clause in self.clauses() {
            sink.add_clause(clause);
        }
    }
}
