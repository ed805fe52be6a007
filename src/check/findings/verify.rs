//! Has the other engine confirm findings. It works with vehicles of its own, and takes nothing
//! from the first engine that it has not checked.

use std::sync::Arc;

use super::claim::Claim;
use super::finding::{Fault, Finding};
use crate::check::control::Control;
use crate::check::encoder::BomEncoder;
use crate::check::kinds::unselected_in_list;
use crate::check::rules::rule_base::space;
use crate::check::rules::validity_rule::has;
use crate::check::run::analysis::Analysis;
use crate::check::settings::Settings;
use crate::model::{ListId, TypeSet};
use crate::sat::{
    Gate, Inputs, PhasePolicy, Prover, ProverSession, SolveResult, Stop, VehicleSpace,
};

/// Those of the findings that the other engine denies, with the types in which it does.
pub fn disputed_findings(
    analysis: &Analysis,
    findings: &[Finding],
    control: &Control,
) -> SolveResult<Vec<Finding>> {
    let space = second_opinion(analysis, &control.stop)?;
    let denied = control.spread(
        findings,
        || Prover::new(space.clone(), 0),
        |prover, finding| {
            let mut encoder = BomEncoder::new(
                analysis.project(),
                analysis.settings().date,
                space.circuit(),
            );
            let mut session = prover.session(&control.stop);
            let types = denied_types(
                &mut encoder,
                &mut session,
                finding.fault,
                &finding.types,
                Gate::TRUE,
            )?;
            Ok(Finding {
                fault: finding.fault,
                types,
            })
        },
    )?;
    Ok(denied
        .into_iter()
        .filter(|finding| !finding.types.is_empty())
        .collect())
}

/// The valid vehicles for the other engine. It reads as constants the options that the first
/// engine found to be so, but only if it can prove that itself.
fn second_opinion(analysis: &Analysis, stop: &Stop) -> SolveResult<Arc<VehicleSpace>> {
    if let Some(space) = analysis.vehicles.rule_base.second_opinion.get() {
        return Ok(space.clone());
    }
    let project = analysis.project();
    let settings = Settings {
        engine: analysis.settings().engine.other(),
        ..analysis.settings()
    };
    let types = project.product_types().iter().copied().collect();
    let plain = space(project, settings, Inputs::of(project), &types);

    let (mut circuit, mut inputs) = (plain.circuit(), Inputs::of(project));
    let mut exceptions = Vec::new();
    for &id in project.options.ids() {
        if let Some(value) = analysis.vehicles.rule_base.inputs.fixed_option(id.atom()) {
            let literal = has(id, &circuit).with_value(value);
            inputs.fix(literal);
            exceptions.push(!literal);
        }
    }
    let exception = circuit.any(exceptions);
    let doubted = plain
        .solver(PhasePolicy::Plain)
        .possible(&circuit, &[exception], stop)?;
    let space = if doubted {
        plain
    } else {
        space(project, settings, inputs, &types)
    };
    Ok(analysis
        .vehicles
        .rule_base
        .second_opinion
        .get_or_init(|| Arc::new(space))
        .clone())
}

/// A fault that vehicles show must be shown by those that meet `among`.
pub fn denied_types(
    encoder: &mut BomEncoder,
    session: &mut ProverSession,
    fault: Fault,
    types: &TypeSet,
    among: Gate,
) -> SolveResult<TypeSet> {
    let claim = encoder.claim(fault);
    if let (Claim::Impossible { never, although }, Some(list)) =
        (&claim, encoder.project.list_of(fault.subject()))
    {
        let possible = session.types_with(&mut encoder.circuit, *never, types)?;
        let counted = types_that_count(encoder, session, fault, list, *although)?;
        return Ok(&possible | &(types - &counted));
    }
    let circuit = &mut encoder.circuit;
    Ok(match claim {
        Claim::Impossible { never, although } => {
            let possible = session.types_with(circuit, never, types)?;
            let premise = although
                .map(|gate| session.types_with(circuit, gate, types))
                .transpose()?;
            &possible | &(types - premise.as_ref().unwrap_or(types))
        }
        Claim::Shown(gate) => {
            let gate = circuit.all([gate, among]);
            types - &session.types_with(circuit, gate, types)?
        }
        Claim::Varies {
            selected,
            single,
            outcomes,
        } => {
            let (selected, mut denied) = (circuit.all([selected, among]), TypeSet::default());
            for id in types.iter() {
                let only = TypeSet::only(id);
                let usual = session.find(circuit, selected, &only)?.and_then(|vehicle| {
                    outcomes
                        .iter()
                        .copied()
                        .find(|&part| session.holds(circuit, part, vehicle))
                });
                let as_usual = circuit.all([single, usual.unwrap_or(Gate::FALSE)]);
                let unusual = circuit.all([selected, !as_usual]);
                if session.find(circuit, unusual, &only)?.is_none() {
                    denied.insert(id);
                }
            }
            denied
        }
    })
}

/// The types in which it is this very fault if something in a parts list is impossible.
fn types_that_count(
    encoder: &mut BomEncoder,
    session: &mut ProverSession,
    fault: Fault,
    list: ListId,
    although: Option<Gate>,
) -> SolveResult<TypeSet> {
    let project = encoder.project;
    let all = project.product_types().iter().copied().collect();
    let live = session.types_with(&mut encoder.circuit, Gate::TRUE, &all)?;
    let mut types = match (fault, although) {
        (Fault::UnusedList(_), _) => return Ok(live),
        (Fault::DeadNode(_), _) => {
            let has_assembly = encoder.has_assembly(list);
            return session.types_with(&mut encoder.circuit, has_assembly, &live);
        }
        (_, Some(premise)) => session.types_with(&mut encoder.circuit, premise, &live)?,
        (_, None) => TypeSet::default(),
    };
    if let Fault::Unconstructible(id) | Fault::Orphan(id) = fault
        && project[id].scope.is_current(encoder.date)
    {
        let covered = live
            .iter()
            .filter(|&own| project[id].scope.covers(own))
            .collect();
        let selected = encoder.selected(id);
        let unselected =
            &covered - &session.types_with(&mut encoder.circuit, selected, &covered)?;
        let found = unselected_in_list(encoder, session, (id, list), &unselected, &live)?;
        if let Some(found) = found.filter(|found| found.fault == fault) {
            types = &types | &found.types;
        }
    }
    Ok(types)
}
