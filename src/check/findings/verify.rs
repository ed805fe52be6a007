//! Has the other SAT engine confirm findings, for `check --verify` and the workbench.
//!
//! That engine is asked each finding's claim. It works with vehicles of its own, and takes nothing
//! from the first engine that it has not proved itself. It does not look for further findings.

use std::sync::Arc;

use super::claim::{Claim, Premise};
use super::finding::Finding;
use crate::check::control::Control;
use crate::check::encoder::BomEncoder;
use crate::check::kinds::{Fault, unselected_in_list};
use crate::check::rules::rule_base::space;
use crate::check::rules::valid_vehicles::ValidVehicles;
use crate::check::rules::validity_rule::has;
use crate::check::run::analysis::Analysis;
use crate::check::settings::Settings;
use crate::model::{ListId, MaterialId, TypeSet};
use crate::sat::{
    Gate, Inputs, PhasePolicy, Prover, ProverSession, SolveResult, Stop, VehicleSpace,
};

/// Returns those of the findings that the other engine denies, with the types in which it does.
/// Any such finding is a bug in bomproof or in an engine.
pub fn disputed_findings(
    analysis: &Analysis,
    findings: &[Finding],
    control: &Control,
) -> SolveResult<Vec<Finding>> {
    let space = space_for_other_engine(&analysis.vehicles, &control.stop)?;
    let mut denied = control.spread(
        findings,
        || Prover::new(space.clone(), 0),
        |prover, &Finding { fault, ref types }| {
            let mut encoder = BomEncoder::new(
                analysis.project(),
                analysis.settings().date,
                space.circuit(),
            );
            let mut session = prover.session(&control.stop);
            let types = denied_types(&mut encoder, &mut session, fault, types, Gate::TRUE)?;
            Ok(Finding { fault, types })
        },
    )?;
    denied.retain(|finding| !finding.types.is_empty());
    Ok(denied)
}

/// Encodes the valid vehicles for the other engine, once for each rule base.
///
/// Questions are far smaller if the options on which all vehicles agree are read as constants. The
/// first engine has found those, so the other one must first prove that there is no exception.
fn space_for_other_engine(vehicles: &ValidVehicles, stop: &Stop) -> SolveResult<Arc<VehicleSpace>> {
    let (project, rule_base) = (&vehicles.project, &vehicles.rule_base);
    if let Some(space) = rule_base.second_opinion.get() {
        return Ok(space.clone());
    }
    let settings = Settings {
        engine: vehicles.settings.engine.other(),
        ..vehicles.settings
    };
    let types = project.product_types().iter().copied().collect();
    let plain = space(project, settings, Inputs::of(project), &types);

    let mut circuit = plain.circuit();
    let mut with_constants = Inputs::of(project);
    let mut exceptions = Vec::new();
    for &id in project.options.ids() {
        if let Some(value) = rule_base.inputs.fixed_option(id.atom()) {
            let literal = has(id, &circuit).with_value(value);
            with_constants.fix(literal);
            exceptions.push(!literal);
        }
    }
    let exception = circuit.any(exceptions);
    let has_exception = plain
        .solver(PhasePolicy::Plain)
        .possible(&circuit, &[exception], stop)?;
    let space = if has_exception {
        plain
    } else {
        space(project, settings, with_constants, &types)
    };
    Ok(rule_base
        .second_opinion
        .get_or_init(|| Arc::new(space))
        .clone())
}

/// Returns those of the `types` in which the fault's claim is false. If vehicles show the fault,
/// only those count that meet the gate `among`.
pub fn denied_types(
    encoder: &mut BomEncoder,
    session: &mut ProverSession,
    fault: Fault,
    types: &TypeSet,
    among: Gate,
) -> SolveResult<TypeSet> {
    match fault.claim(encoder) {
        Claim::Impossible { never, premise, .. } => {
            let possible = session.types_with(&mut encoder.circuit, never, types)?;
            let with_premise = types_with_premise(encoder, session, fault, premise, types)?;
            Ok(&possible | &(types - &with_premise))
        }
        Claim::Shown(gate) => {
            let gate = encoder.circuit.all([gate, among]);
            Ok(types - &session.types_with(&mut encoder.circuit, gate, types)?)
        }
        Claim::Varies {
            selected,
            single,
            outcomes,
        } => {
            let circuit = &mut encoder.circuit;
            let selected = circuit.all([selected, among]);
            let mut denied = TypeSet::default();
            for id in types.iter() {
                // Any one vehicle gives the usual outcome. The claim is false if all have just that.
                let only = TypeSet::only(id);
                let usual = session.find(circuit, selected, &only)?.and_then(|vehicle| {
                    outcomes
                        .iter()
                        .copied()
                        .find(|&outcome| session.holds(circuit, outcome, vehicle))
                });
                let as_usual = circuit.all([single, usual.unwrap_or(Gate::FALSE)]);
                let unusual = circuit.all([selected, !as_usual]);
                if session.find(circuit, unusual, &only)?.is_none() {
                    denied.insert(id);
                }
            }
            Ok(denied)
        }
    }
}

/// Returns a set that holds one of the `types` exactly if the premise holds in it.
fn types_with_premise(
    encoder: &mut BomEncoder,
    session: &mut ProverSession,
    fault: Fault,
    premise: Premise,
    types: &TypeSet,
) -> SolveResult<TypeSet> {
    match premise {
        Premise::None => Ok(types.clone()),
        Premise::Met(gate) => session.types_with(&mut encoder.circuit, gate, types),
        Premise::HasAssembly(list) => {
            let has_assembly = encoder.has_assembly(list);
            session.types_with(&mut encoder.circuit, has_assembly, types)
        }
        Premise::UnselectedInList {
            material,
            list,
            or_met,
        } => {
            let met = session.types_with(&mut encoder.circuit, or_met, types)?;
            match judge_in_list(encoder, session, material, list)? {
                Some(found) if found.fault == fault => Ok(&met | &found.types),
                _ => Ok(met),
            }
        }
    }
}

/// Works out anew whether a material of a parts list is at fault for never being selected.
fn judge_in_list(
    encoder: &mut BomEncoder,
    session: &mut ProverSession,
    id: MaterialId,
    list: ListId,
) -> SolveResult<Option<Finding>> {
    let project = encoder.project;
    let scope = &project[id].scope;
    if !scope.is_current(encoder.date) {
        return Ok(None);
    }
    let all = project.product_types().iter().copied().collect();
    let live = session.types_with(&mut encoder.circuit, Gate::TRUE, &all)?;
    let covered = live.iter().filter(|&id| scope.covers(id)).collect();
    let selected = encoder.selected(id);
    let unselected = &covered - &session.types_with(&mut encoder.circuit, selected, &covered)?;
    unselected_in_list(encoder, session, id, list, &unselected, &live)
}
