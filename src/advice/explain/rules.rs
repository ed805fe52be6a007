//! Finds the rules that make something impossible: a set from which none can be left out.
//!
//! It takes two steps. A solver with all rules gives a set that suffices, and a small solver with
//! only those then drops each rule that the proof can do without.

use std::sync::PoisonError;

use crate::check::{
    BomEncoder, BuildGate, ConflictFinder, Control, Fault, Finding, Reasoner, ValidVehicles,
    ValidityRule, unfounded,
};
use crate::model::{Project, TypeId};
use crate::sat::{Gate, SolveResult, Stop};

/// Picks the type in which the finding is best explained. That is its first type in which it takes a
/// rule, if there is one: a right-hand-drive part that is never built has its real reason in a
/// right-hand-drive type.
pub fn type_to_explain(
    vehicles: &ValidVehicles,
    finding: &Finding,
    stop: &Stop,
) -> SolveResult<TypeId> {
    let (project, fault) = (&vehicles.project, finding.fault);
    let mut candidates = finding.types.clone();
    if fault.is_impossibility() {
        // An orphan of a parts list may be unconstructible in some of its types, which says less.
        if project.list_of(fault.subject()).is_some() {
            let mut encoder = vehicles.encoder();
            if let Some(affected) = fault.claim(&mut encoder).affected_vehicles() {
                let mut prover = vehicles.rule_base.prover();
                let mut session = prover.get().session(stop);
                candidates = session.types_with(&mut encoder.circuit, affected, &candidates)?;
            }
        }
        for id in project.types_in_order(&candidates) {
            let mut reasoner = Reasoner::for_type_without_rules(vehicles, id, stop);
            let never = fault.claim(&mut reasoner.encoder).impossible_gate();
            if reasoner.possible(&[never])? {
                return Ok(id);
            }
        }
    }
    project
        .types_in_order(&candidates)
        .next()
        .ok_or_else(unfounded)
}

/// Returns the rules that, together with the type's own options, make the fault's subject impossible.
pub fn rules_behind(
    vehicles: &ValidVehicles,
    fault: Fault,
    id: TypeId,
    stop: &Stop,
) -> SolveResult<Vec<ValidityRule>> {
    let demand = |encoder: &mut BomEncoder| fault.claim(encoder).impossible_gate();
    rules_against(vehicles, &demand, id, stop)
}

/// Works like [`rules_behind`] for many faults, each in one type.
///
/// The solver with all rules is asked in the order of the faults, since its earlier questions affect
/// which rules it names. Only the second step is spread over the threads.
pub fn rules_behind_each(
    vehicles: &ValidVehicles,
    faults: &[(Fault, TypeId)],
    control: &Control,
) -> SolveResult<Vec<Vec<ValidityRule>>> {
    let demand_of =
        |fault: Fault| move |encoder: &mut BomEncoder| fault.claim(encoder).impossible_gate();
    let stop = &control.stop;
    let mut first_steps = Vec::new();
    for &(fault, id) in faults {
        first_steps.push((
            fault,
            id,
            sufficient_rules(vehicles, &demand_of(fault), id, stop)?,
        ));
    }
    control.spread(
        &first_steps,
        || (),
        |(), (fault, id, rules)| minimal_rules(vehicles, &demand_of(*fault), *id, rules, stop),
    )
}

/// Returns a sorted, minimal set of rules by which no vehicle of the type meets the demand. It is
/// empty if the type's own options already rule the demand out.
pub fn rules_against(
    vehicles: &ValidVehicles,
    demand: &BuildGate,
    id: TypeId,
    stop: &Stop,
) -> SolveResult<Vec<ValidityRule>> {
    let sufficient = sufficient_rules(vehicles, demand, id, stop)?;
    minimal_rules(vehicles, demand, id, &sufficient, stop)
}

/// The first step: returns rules that rule the demand out, perhaps with some to spare. There are none
/// if the type's own options do so.
fn sufficient_rules(
    vehicles: &ValidVehicles,
    demand: &BuildGate,
    id: TypeId,
    stop: &Stop,
) -> SolveResult<Vec<ValidityRule>> {
    let (project, settings) = (&vehicles.project, vehicles.settings);
    if contradicts_itself(project, id) {
        return Ok(Vec::new());
    }
    let mut reasoner = Reasoner::for_type_without_rules(vehicles, id, stop);
    let never = demand(&mut reasoner.encoder);
    if !reasoner.possible(&[never])? {
        return Ok(Vec::new());
    }

    vehicles
        .rule_base
        .conflict_finder
        .lock()
        .unwrap_or_else(PoisonError::into_inner)
        .get_or_insert_with(|| ConflictFinder::new(project, settings))
        .conflicting_rules(project, settings.date, demand, id, stop)
}

/// The second step: drops each of the `sufficient` rules that the proof can do without.
fn minimal_rules(
    vehicles: &ValidVehicles,
    demand: &BuildGate,
    id: TypeId,
    sufficient: &[ValidityRule],
    stop: &Stop,
) -> SolveResult<Vec<ValidityRule>> {
    if sufficient.is_empty() {
        return Ok(Vec::new());
    }
    let mut reasoner = Reasoner::for_type_without_rules(vehicles, id, stop);
    let never = demand(&mut reasoner.encoder);
    let sufficient = with_gates(&mut reasoner, sufficient);
    let minimal = reasoner.fewest(never, sufficient)?.ok_or_else(unfounded)?;
    let mut rules: Vec<_> = minimal.into_iter().map(|(rule, _)| rule).collect();
    rules.sort();
    Ok(rules)
}

/// Pairs each rule with its gate in the reasoner's circuit.
pub(super) fn with_gates(
    reasoner: &mut Reasoner,
    rules: &[ValidityRule],
) -> Vec<(ValidityRule, Gate)> {
    rules
        .iter()
        .map(|rule| (rule.clone(), reasoner.encoder.validity_rule(rule)))
        .collect()
}

/// Returns the gates of the rules and of what the fault says is impossible. They contradict each
/// other if the rules suffice.
pub(super) fn contradiction(
    reasoner: &mut Reasoner,
    rules: &[ValidityRule],
    fault: Fault,
) -> Vec<Gate> {
    let encoder = &mut reasoner.encoder;
    let mut gates: Vec<_> = rules
        .iter()
        .map(|rule| encoder.validity_rule(rule))
        .collect();
    gates.push(fault.claim(encoder).impossible_gate());
    gates
}

/// Returns whether the type excludes one of its own options.
pub fn contradicts_itself(project: &Project, id: TypeId) -> bool {
    project[id]
        .options
        .iter()
        .any(|option| project[id].excludes.contains(option))
}
