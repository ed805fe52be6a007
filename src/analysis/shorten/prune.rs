//! Drops the parts of a formula that make no difference, and leaves the rest as it stands.

use super::{EFFORT, Shortener};
use crate::formula::Formula;
use crate::sat::{Gate, Verdict};

/// Each trial rebuilds the formula, so a long one gets fewer trials.
const WORK: usize = 1_000_000;

impl Shortener<'_> {
    /// `formula` must agree with `target`, and so will the result.
    pub(super) fn prune(&mut self, mut formula: Formula, target: Gate) -> Verdict<Formula> {
        self.effort = EFFORT.min(WORK / formula.size().max(1));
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
            while place < places(&formula) && self.effort > 0 {
                let mut taken = false;
                for value in [false, true] {
                    let trial = replaced(&formula, &mut Some(place), value);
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
    ) -> Verdict<bool> {
        if self.effort == 0 || trial.size() >= formula.size() {
            return Ok(false);
        }
        let gate = self.circuit.formula(&trial);
        let agrees = !self.possible(&[gate, !target])? && !self.possible(&[!gate, target])?;
        if agrees {
            *formula = trial;
        }
        Ok(agrees)
    }
}

fn places(formula: &Formula) -> usize {
    1 + formula.operands().iter().map(places).sum::<usize>()
}

/// The formula with a constant for the subformula at `place`, counted in preorder.
fn replaced(formula: &Formula, place: &mut Option<usize>, value: bool) -> Formula {
    let Some(left) = *place else { return formula.clone() };
    *place = left.checked_sub(1);
    if left == 0 {
        Formula::Const(value)
    } else {
        formula.rebuild(|operand| replaced(operand, place, value))
    }
}
