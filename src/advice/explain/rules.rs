//! Finds the rules that make something impossible: a set from which none can be left out.

use std::sync::PoisonError;

use crate::check::{
    ConflictFinder, Fault, Finding, Never, Reasoner, ValidVehicles, ValidityRule, unfounded,
};
use crate::model::{Project, TypeId};
use crate::sat::{SolveResult, Stop};

/// The finding's first type, but rather one in which it takes a rule: a right-hand-drive part
/// that is never built has its reason in a right-hand-drive type.
pub fn type_to_explain(
    vehicles: &ValidVehicles,
    finding: &Finding,
    stop: &Stop,
) -> SolveResult<TypeId> {
    let mut candidates = finding.types.clone();
    // An orphan of a parts list may also be unconstructible in some of its types.
    if let Fault::Orphan(id) = finding.fault
        && vehicles.project.list_of(id).is_some()
    {
        let (mut encoder, mut prover) = (vehicles.encoder(), vehicles.rule_base.prover());
        let alone = encoder.alone(id);
        candidates =
            prover
                .get()
                .session(stop)
                .types_with(&mut encoder.circuit, alone, &candidates)?;
    }
    let types = || vehicles.project.types_in_order(&candidates);
    for id in types().filter(|_| finding.fault.is_impossibility()) {
        let mut reasoner = Reasoner::for_type_without_rules(vehicles, id, stop);
        let never = reasoner.encoder.impossibility(finding.fault);
        if reasoner.possible(&[never])? {
            return Ok(id);
        }
    }
    types().next().ok_or_else(unfounded)
}

/// The laws that, with the type's own options, make the fault's subject impossible.
pub fn rules_behind(
    vehicles: &ValidVehicles,
    fault: Fault,
    id: TypeId,
    stop: &Stop,
) -> SolveResult<Vec<ValidityRule>> {
    rules_against(vehicles, &|encoder| encoder.impossibility(fault), id, stop)
}

pub fn rules_against(
    vehicles: &ValidVehicles,
    wanted: &Never,
    id: TypeId,
    stop: &Stop,
) -> SolveResult<Vec<ValidityRule>> {
    if contradicts_itself(&vehicles.project, id) {
        return Ok(Vec::new());
    }
    let mut reasoner = Reasoner::for_type_without_rules(vehicles, id, stop);
    let never = wanted(&mut reasoner.encoder);
    if !reasoner.possible(&[never])? {
        return Ok(Vec::new());
    }
    let suspects = {
        let mut conflict_finder = vehicles
            .rule_base
            .conflict_finder
            .lock()
            .unwrap_or_else(PoisonError::into_inner);
        conflict_finder
            .get_or_insert_with(|| ConflictFinder::new(&vehicles.project, vehicles.settings))
            .suspects(&vehicles.project, vehicles.settings.date, wanted, id, stop)?
    };
    let suspects = suspects.into_iter().map(|validity_rule| {
        (
            reasoner.encoder.validity_rule(&validity_rule),
            validity_rule,
        )
    });
    let suspects = suspects
        .map(|(gate, validity_rule)| (validity_rule, gate))
        .collect();
    let blamed = reasoner.fewest(never, suspects)?.ok_or_else(unfounded)?;
    let mut blamed: Vec<_> = blamed
        .into_iter()
        .map(|(validity_rule, _)| validity_rule)
        .collect();
    blamed.sort();
    Ok(blamed)
}

/// Whether the type excludes one of its own options.
pub fn contradicts_itself(project: &Project, id: TypeId) -> bool {
    project[id]
        .options
        .iter()
        .any(|option| project[id].excludes.contains(option))
}
