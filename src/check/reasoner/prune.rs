//! Drops the parts of a formula that make no difference, and leaves the rest as it stands.

use super::Reasoner;
use crate::formula::Formula;
use crate::sat::{Gate, SolveResult};

/// Each trial rebuilds the formula, so a long one gets fewer trials.
const WORK: usize = 1_000_000;

impl Reasoner<'_> {
    /// `formula` must agree with `target`, and so will the result.
    pub(super) fn prune(&mut self, mut formula: Formula, target: Gate) -> SolveResult<Formula> {
        self.effort = self.max_questions.min(WORK / formula.size().max(1));
        loop {
            let before = formula.size();
            // Whole options first: that undoes a split into "with" and "without" in one step.
            for atom in formula.atoms().into_iter().rev() {
                for value in [false, true] {
                    let trial = formula.assign(&|other| (other == atom).then_some(value));
                    self.take_if_agreeing(&mut formula, trial, target)?;
                }
            }
            let mut place = 1;
            while place < formula.places().len() && self.effort > 0 {
                let mut taken = false;
                for value in [false, true] {
                    let trial = formula.with_constants(&[(place, value)]);
                    taken = taken || self.take_if_agreeing(&mut formula, trial, target)?;
                }
                place += usize::from(!taken);
            }
            formula = formula.factored();
            if formula.size() == before {
                return Ok(formula);
            }
        }
    }

    fn take_if_agreeing(
        &mut self,
        formula: &mut Formula,
        trial: Formula,
        target: Gate,
    ) -> SolveResult<bool> {
        if self.effort == 0 || trial.size() >= formula.size() {
            return Ok(false);
        }
        let gate = self.circuit().formula(&trial);
        let agrees = !self.possible(&[gate, !target])? && !self.possible(&[!gate, target])?;
        if agrees {
            *formula = trial;
        }
        Ok(agrees)
    }
}
