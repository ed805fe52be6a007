//! Finds the parts of formulas that a contradiction rests on. A part is innocent if the
//! contradiction stands even when that part is as lenient as can be.

use rustc_hash::FxHashMap;

use crate::check::{Fault, Reasoner, ValidityRule};
use crate::model::{EntryId, RuleKind};
use crate::sat::SolveResult;

/// Trials times the names that each has to read. Formulas that are not finished within it stay
/// unmarked, so that long rules cannot hold an explanation up.
const WORK: usize = 300_000;
/// Each trial leaves gates in the solver, which slow the next.
const TRIALS_PER_SOLVER: usize = 16;

/// Afterwards, the suspects' formulas read as just their guilty parts.
pub(super) fn blamed_names(
    reasoner: &mut Reasoner,
    fault: Fault,
    validity_rules: &[ValidityRule],
    suspects: &[EntryId],
) -> SolveResult<FxHashMap<EntryId, Vec<bool>>> {
    let project = reasoner.encoder.project;
    let mut blamed = FxHashMap::default();
    let names = suspects
        .iter()
        .filter_map(|&id| project.record(id).constraint())
        .map(|own| own.formula.size());
    let (mut trials, most) = (0, WORK / names.sum::<usize>().max(300));
    for &id in suspects {
        let Some(constraint) = project.record(id).constraint().filter(|_| trials < most) else {
            continue;
        };
        // A supplementing rule binds where its formula holds, so there "false" is the lenient value.
        let lenient =
            !matches!(id, EntryId::Rule(rule) if project[rule].kind == RuleKind::Supplementing);
        let places = constraint.formula.places();
        let mut marks = vec![true; constraint.formula.size()];
        let mut constants = Vec::new();
        let mut next = 0;
        while let Some(place) = places.get(next).filter(|_| trials < most) {
            let Some(helps) = place.helps else {
                next = place.numbers.end;
                continue;
            };
            constants.push((next, helps == lenient));
            reasoner
                .encoder
                .suppose(id, constraint.formula.with_constants(&constants));
            let mut question: Vec<_> = validity_rules
                .iter()
                .map(|validity_rule| reasoner.encoder.validity_rule(validity_rule))
                .collect();
            question.push(reasoner.encoder.impossibility(fault));
            trials += 1;
            if trials % TRIALS_PER_SOLVER == 0 {
                reasoner.forget_questions();
            }
            if reasoner.possible(&question)? {
                constants.pop();
                next += 1;
            } else {
                marks[place.names.clone()].fill(false);
                next = place.numbers.end;
            }
        }
        reasoner
            .encoder
            .suppose(id, constraint.formula.with_constants(&constants));
        if next >= places.len() {
            blamed.insert(id, marks);
        }
    }
    Ok(blamed)
}
