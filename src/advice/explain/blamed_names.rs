//! Finds the parts of formulas that a contradiction rests on, so that a report can mark them.
//!
//! Each subformula is replaced on trial by the constant that makes its whole formula easiest to
//! meet. If the contradiction still stands, that subformula is not to blame, and the constant stays.

use rustc_hash::FxHashMap;

use super::rules::contradiction;
use crate::check::{Fault, Reasoner, ValidityRule};
use crate::model::{EntryId, RuleKind};
use crate::sat::SolveResult;

/// The most names that all trials together may read, since each trial encodes all formulas again.
/// Formulas that are not finished by then stay unmarked, so long rules cannot hold an explanation up.
const MAX_NAMES_READ: usize = 300_000;
/// The most trials, however short the formulas are.
const MAX_TRIALS: usize = 1000;
/// Each trial leaves gates in the solver, which slow the next, so it is reset after so many.
const TRIALS_PER_SOLVER: usize = 16;

/// Returns for each of the `suspects` which names in its formula, from left to right, are to blame
/// for the contradiction between the rules and the fault's subject.
///
/// Afterwards, the reasoner reads each of those formulas as just its blamed parts.
pub(super) fn blamed_names(
    reasoner: &mut Reasoner,
    fault: Fault,
    rules: &[ValidityRule],
    suspects: &[EntryId],
) -> SolveResult<FxHashMap<EntryId, Vec<bool>>> {
    let project = reasoner.encoder.project;
    let formula_of = |id| Some(&project.record(id).constraint()?.formula);
    let names: usize = suspects
        .iter()
        .filter_map(|&id| Some(formula_of(id)?.size()))
        .sum();
    let max_trials = (MAX_NAMES_READ / names.max(1)).min(MAX_TRIALS);

    let mut blamed = FxHashMap::default();
    let mut trials = 0;
    for &id in suspects {
        if trials == max_trials {
            break;
        }
        let Some(formula) = formula_of(id) else {
            continue;
        };
        // A supplementing rule demands its option where its formula holds, so it is easiest to meet
        // where that formula is false.
        let easiest =
            !matches!(id, EntryId::Rule(rule) if project[rule].kind == RuleKind::Supplementing);
        let subformulas = formula.subformulas();
        let mut is_blamed = vec![true; formula.size()];
        let mut constants = Vec::new();
        // The vehicles that the formula lets pass, with the constants that have stayed so far.
        let mut accepted = reasoner.circuit().formula(formula).with_value(easiest);
        // Subformulas are numbered in preorder, so a large part is tried before the parts within it.
        let mut next = 0;
        while trials < max_trials
            && let Some(subformula) = subformulas.get(next)
        {
            // Below an "if and only if" or an exact count, neither constant is the easier one.
            let Some(helps) = subformula.helps else {
                next = subformula.numbers.end;
                continue;
            };
            constants.push((next, helps == easiest));
            let trial = formula.with_constants(&constants);
            let eased = reasoner.circuit().formula(&trial).with_value(easiest);
            reasoner.encoder.suppose(id, trial);
            // Only a vehicle for which the trial makes a difference can escape the contradiction.
            // Saying so spares proving it again for all others.
            let mut question = vec![eased, !accepted];
            question.extend(contradiction(reasoner, rules, fault));
            trials += 1;
            if trials % TRIALS_PER_SOLVER == 0 {
                reasoner.forget_questions();
            }
            if reasoner.possible(&question)? {
                constants.pop();
                next += 1;
            } else {
                accepted = eased;
                is_blamed[subformula.names.clone()].fill(false);
                next = subformula.numbers.end;
            }
        }
        reasoner
            .encoder
            .suppose(id, formula.with_constants(&constants));
        if next >= subformulas.len() {
            blamed.insert(id, is_blamed);
        }
    }
    Ok(blamed)
}
