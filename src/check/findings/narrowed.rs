//! Works out which findings concern the vehicles that a narrowing leaves.

use rustc_hash::FxHashMap;

use super::finding::{Fault, Finding};
use super::verify::denied_types;
use crate::check::control::Control;
use crate::check::limits::breaking::breaking_types;
use crate::check::reasoner::Reasoner;
use crate::check::rules::narrowing::Narrowing;
use crate::check::rules::valid_vehicles::ValidVehicles;
use crate::check::run::analysis::Analysis;
use crate::model::TypeSet;
use crate::sat::{Inputs, SolveResult};

pub fn narrow_analysis(
    analysis: Analysis,
    narrowing: &Narrowing,
    control: &Control,
) -> SolveResult<Analysis> {
    let vehicles = analysis.vehicles.narrowed(narrowing, control)?;
    let types_after_narrowing = vehicles
        .applied_narrowing()
        .map(|_| types_after_narrowing(&vehicles, &analysis.findings, control))
        .transpose()?;
    Ok(Analysis {
        vehicles,
        types_after_narrowing,
        ..analysis
    })
}

/// The types in which each finding concerns the vehicles in focus. That something is never built
/// concerns them unless the focus itself rules it out.
fn types_after_narrowing(
    vehicles: &ValidVehicles,
    findings: &[Finding],
    control: &Control,
) -> SolveResult<FxHashMap<Fault, TypeSet>> {
    let found = control.spread(
        &findings.chunks(100).collect::<Vec<_>>(),
        || vehicles.rule_base.prover(),
        |prover, batch| {
            let (mut encoder, mut session) =
                (vehicles.encoder(), prover.get().session(&control.stop));
            let mut plain = Reasoner::without_rules(
                &vehicles.project,
                vehicles.settings,
                Inputs::of(&vehicles.project),
                &control.stop,
            );
            let (applied_narrowing, plain_focus) = (
                vehicles.narrowing_gate(&mut encoder.circuit),
                vehicles.narrowing_gate(plain.circuit()),
            );
            let concern = |&Finding { fault, ref types }: &Finding| {
                let open = types & vehicles.narrowed_types();
                let types = match (encoder.affected_vehicles(fault), fault) {
                    (_, Fault::VoidType(_)) => types.clone(),
                    (_, Fault::Limit(id)) => breaking_types(vehicles, id, &open, &control.stop)?,
                    (_, Fault::Ambiguous { .. }) => {
                        &open
                            - &denied_types(
                                &mut encoder,
                                &mut session,
                                fault,
                                &open,
                                applied_narrowing,
                            )?
                    }
                    (Some(gate), _) => {
                        let both = encoder.circuit.all([gate, applied_narrowing]);
                        session.types_with(&mut encoder.circuit, both, &open)?
                    }
                    (None, _) => {
                        let never = plain.encoder.impossibility(fault);
                        let is_ruled_out =
                            !plain.possible(&[never, plain_focus])? && plain.possible(&[never])?;
                        if is_ruled_out {
                            TypeSet::default()
                        } else {
                            open
                        }
                    }
                };
                Ok((fault, types))
            };
            batch.iter().map(concern).collect::<SolveResult<Vec<_>>>()
        },
    )?;
    Ok(found.into_iter().flatten().collect())
}
