//! What bomproof needs of a SAT solver.

use super::batsat::Batsat;
use super::splr::Splr;
use crate::sat::stop::{SolveResult, Stop};

/// A variable or its negation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lit(u32);

impl Lit {
    pub fn positive(variable: usize) -> Self {
        Self((variable as u32) << 1)
    }

    pub fn coded(code: u32) -> Self {
        Self(code)
    }

    pub fn variable(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// Distinct for a variable and its negation, for tables over both.
    pub fn code(self) -> usize {
        self.0 as usize
    }

    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    pub fn with_value(self, value: bool) -> Self {
        if value { self } else { !self }
    }
}

impl std::ops::Not for Lit {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0 ^ 1)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VariableKind {
    /// An option or a type.
    Input,
    /// Stands for a subformula and binds nothing while false: tried as false first.
    Helper,
}

/// What an engine should do where the clauses leave it a choice. It is only a wish.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PhasePolicy {
    /// Vehicles with few options, for people to read.
    Plain,
    /// Vehicles that differ from each other, for the bank. The number seeds the choices.
    Varied(u32),
}

/// Something that takes clauses. Variables are numbered from 0 as they are made.
pub trait Clauses {
    fn variable(&mut self, role: VariableKind) -> Lit;
    fn add(&mut self, clause: &[Lit]);
}

pub trait Engine: Clauses + Send {
    fn solve(&mut self, assumptions: &[Lit], stop: &Stop) -> SolveResult<bool>;

    /// The value in the solution that `solve` has just found.
    fn value(&self, lit: Lit) -> bool;

    /// After `solve` has found none: false only if the proof did without this assumption.
    fn needed(&self, assumption: Lit) -> bool;
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum EngineKind {
    #[default]
    Batsat,
    Splr,
}

impl EngineKind {
    pub fn name(self) -> &'static str {
        match self {
            Self::Batsat => "batsat",
            Self::Splr => "splr",
        }
    }

    pub fn other(self) -> Self {
        if self == Self::Batsat {
            Self::Splr
        } else {
            Self::Batsat
        }
    }

    pub fn start(self, phase_policy: PhasePolicy) -> Box<dyn Engine> {
        match self {
            Self::Batsat => Box::new(Batsat::new(phase_policy)),
            Self::Splr => Box::new(Splr::default()),
        }
    }
}
