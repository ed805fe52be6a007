//! Shortens a formula by dropping the parts that make no difference, and leaves the rest in the
//! shape that its author gave it. [`Reasoner::shorten`] and [`Reasoner::describe`] call it.
//!
//! Each trial puts a constant in the place of some part, and folds that constant away. The trial is
//! kept if the result is shorter and the solver proves that it means the same on the care set.
//! One round has three steps, and rounds repeat until the formula stops shrinking:
//!
//! 1. Try each option, in all its occurrences at once.
//! 2. Try each subformula, outer ones first.
//! 3. Pull out common factors, which can open up further trials.

use super::Reasoner;
use crate::formula::Formula;
use crate::sat::SolveResult;

/// Each trial copies the formula, so the number of questions times the formula's size is kept
/// below this. A long formula gets fewer trials.
const MAX_COPIED_NAMES: usize = 1_000_000;

/// Returns the formula without its needless parts. The result agrees with it on the care set.
pub(super) fn prune(reasoner: &mut Reasoner, mut formula: Formula) -> SolveResult<Formula> {
    let affordable_questions = MAX_COPIED_NAMES / formula.size().max(1);
    reasoner.questions_left = reasoner.max_questions.min(affordable_questions);
    loop {
        let size_before = formula.size();
        drop_options(reasoner, &mut formula)?;
        drop_subformulas(reasoner, &mut formula)?;
        formula = formula.factored();
        if formula.size() == size_before {
            return Ok(formula);
        }
    }
}

/// Tries a constant for each option. This undoes a needless split into "with the option" and
/// "without it", of which neither half could be dropped alone.
fn drop_options(reasoner: &mut Reasoner, formula: &mut Formula) -> SolveResult<()> {
    for atom in formula.atoms().into_iter().rev() {
        for value in [false, true] {
            let trial = formula.assign(&|other| (other == atom).then_some(value));
            if is_improvement(reasoner, formula, &trial)? {
                *formula = trial;
            }
        }
    }
    Ok(())
}

/// Tries a constant for each subformula, in preorder.
fn drop_subformulas(reasoner: &mut Reasoner, formula: &mut Formula) -> SolveResult<()> {
    // Number 0 is the whole formula.
    let mut number = 1;
    let mut count = formula.subformulas().len();
    'subformulas: while number < count && reasoner.questions_left > 0 {
        for value in [false, true] {
            let trial = formula.with_constants(&[(number, value)]);
            if is_improvement(reasoner, formula, &trial)? {
                // Another subformula has moved up to this number.
                *formula = trial;
                count = formula.subformulas().len();
                continue 'subformulas;
            }
        }
        number += 1;
    }
    Ok(())
}

/// Returns whether the trial is shorter than the formula and agrees with it on the care set.
/// Once the questions have run out, no trial counts as an improvement.
fn is_improvement(
    reasoner: &mut Reasoner,
    formula: &Formula,
    trial: &Formula,
) -> SolveResult<bool> {
    if reasoner.questions_left == 0 || trial.size() >= formula.size() {
        return Ok(false);
    }
    // The two share most of their gates, which makes the proof short.
    let [gate, target] = [trial, formula].map(|formula| reasoner.circuit().formula(formula));
    Ok(!reasoner.possible(&[gate, !target])? && !reasoner.possible(&[!gate, target])?)
}
