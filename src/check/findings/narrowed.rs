//! Works out which findings concern the vehicles that a narrowing leaves.
//!
//! The check itself always covers all valid vehicles. A narrowing only hides findings afterwards,
//! so it never makes one: left-hand-drive parts do not become faults because one looks at
//! right-hand-drive vehicles.

use rustc_hash::FxHashMap;

use super::claim::Claim;
use super::definition::UnderNarrowing;
use super::finding::Finding;
use super::verify::denied_types;
use crate::check::control::Control;
use crate::check::encoder::BomEncoder;
use crate::check::kinds::Fault;
use crate::check::limits::breaking::breaking_types;
use crate::check::reasoner::Reasoner;
use crate::check::rules::narrowing::Narrowing;
use crate::check::rules::valid_vehicles::ValidVehicles;
use crate::check::run::analysis::Analysis;
use crate::model::TypeSet;
use crate::sat::{Gate, Inputs, Prover, ProverSession, SolveResult, Stop};

/// How many findings share one circuit.
const FINDINGS_PER_BATCH: usize = 100;

/// Applies the narrowing to the analysis, in place of any that it had.
pub fn narrow_analysis(
    mut analysis: Analysis,
    narrowing: &Narrowing,
    control: &Control,
) -> SolveResult<Analysis> {
    analysis.vehicles = analysis.vehicles.narrowed(narrowing, control)?;
    analysis.types_after_narrowing = match analysis.vehicles.applied_narrowing() {
        Some(_) => Some(types_after_narrowing(&analysis, control)?),
        None => None,
    };
    Ok(analysis)
}

fn types_after_narrowing(
    analysis: &Analysis,
    control: &Control,
) -> SolveResult<FxHashMap<Fault, TypeSet>> {
    let batches: Vec<_> = analysis.findings.chunks(FINDINGS_PER_BATCH).collect();
    let found = control.spread(
        &batches,
        || analysis.vehicles.rule_base.prover(),
        |prover, batch| {
            let mut filter = NarrowingFilter::new(&analysis.vehicles, prover.get(), &control.stop);
            let mut found = Vec::new();
            for finding in *batch {
                found.push((finding.fault, filter.types_concerned(finding)?));
            }
            Ok(found)
        },
    )?;
    Ok(found.into_iter().flatten().collect())
}

/// Holds findings against the narrowing, with the rules and without them.
struct NarrowingFilter<'a> {
    vehicles: &'a ValidVehicles,
    stop: &'a Stop,
    encoder: BomEncoder<'a>,
    session: ProverSession<'a>,
    /// The narrowing as a gate of `encoder`.
    narrowing: Gate,
    without_rules: Reasoner<'a>,
    /// The narrowing as a gate of `without_rules`.
    narrowing_without_rules: Gate,
}

impl<'a> NarrowingFilter<'a> {
    fn new(vehicles: &'a ValidVehicles, prover: &'a mut Prover, stop: &'a Stop) -> Self {
        let project = &vehicles.project;
        let mut encoder = vehicles.encoder();
        let mut without_rules =
            Reasoner::without_rules(project, vehicles.settings, Inputs::of(project), stop);
        Self {
            narrowing: vehicles.narrowing_gate(&mut encoder.circuit),
            narrowing_without_rules: vehicles.narrowing_gate(without_rules.circuit()),
            session: prover.session(stop),
            vehicles,
            stop,
            encoder,
            without_rules,
        }
    }

    /// Returns those of the finding's types in which it concerns the vehicles that are left.
    fn types_concerned(&mut self, finding: &Finding) -> SolveResult<TypeSet> {
        let left = &finding.types & self.vehicles.narrowed_types();
        match finding.fault.definition().under_narrowing() {
            UnderNarrowing::Always => Ok(finding.types.clone()),
            UnderNarrowing::ByLimit(id) => breaking_types(self.vehicles, id, &left, self.stop),
            UnderNarrowing::ByClaim => self.types_by_claim(finding.fault, left),
        }
    }

    fn types_by_claim(&mut self, fault: Fault, types: TypeSet) -> SolveResult<TypeSet> {
        match fault.claim(&mut self.encoder) {
            Claim::Shown(affected)
            | Claim::Impossible {
                affected: Some(affected),
                ..
            } => {
                let circuit = &mut self.encoder.circuit;
                let both = circuit.all([affected, self.narrowing]);
                self.session.types_with(circuit, both, &types)
            }
            // The vehicles that are left must still differ among themselves.
            Claim::Varies { .. } => {
                let denied = denied_types(
                    &mut self.encoder,
                    &mut self.session,
                    fault,
                    &types,
                    self.narrowing,
                )?;
                Ok(&types - &denied)
            }
            // That something is never built matters unless the narrowing itself rules it out.
            Claim::Impossible { affected: None, .. } => {
                let reasoner = &mut self.without_rules;
                let never = fault.claim(&mut reasoner.encoder).impossible_gate();
                let is_ruled_out = !reasoner.possible(&[never, self.narrowing_without_rules])?
                    && reasoner.possible(&[never])?;
                Ok(if is_ruled_out {
                    TypeSet::default()
                } else {
                    types
                })
            }
        }
    }
}
