//! Defines what bomproof needs of a third-party SAT solver. `Solver` is the only caller.

use crate::sat::clauses::{ClauseSink, Lit};
use crate::sat::stop::{SolveResult, Stop};

/// Says which value an engine should try first where the clauses leave it a choice. An engine is
/// free to ignore it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PhasePolicy {
    /// Try false first. That gives vehicles with few options, which people can read.
    Plain,
    /// Choose at random, from this seed. That gives vehicles that differ from each other, so that
    /// a prover's bank of known vehicles answers more questions.
    Varied(u32),
}

/// A SAT solver. Clauses may be added between calls of [`Self::solve`].
pub trait Engine: ClauseSink + Send {
    /// Returns whether the clauses have a solution in which all assumptions are true. The
    /// assumptions hold for this call only.
    fn solve(&mut self, assumptions: &[Lit], stop: &Stop) -> SolveResult<bool>;

    /// Returns the literal's value in the solution that `solve` has just found.
    fn value(&self, lit: Lit) -> bool;

    /// Returns whether an assumption is in the unsatisfiable core, after `solve` has found no
    /// solution. It is false only if the proof did without the assumption; true is always allowed.
    fn is_in_core(&self, assumption: Lit) -> bool;
}
