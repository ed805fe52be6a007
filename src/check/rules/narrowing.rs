//! Looking at only some of the vehicles.
//!
//! It is a filter, and no rule: left-hand-drive parts do not become faults because one looks at
//! right-hand-drive vehicles.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::valid_vehicles::ValidVehicles;
use crate::check::control::Control;
use crate::check::encoder::BomEncoder;
use crate::check::findings::claim::Claim;
use crate::check::findings::finding::{Fault, Finding};
use crate::check::findings::verify::denied_types;
use crate::check::reasoner::Reasoner;
use crate::check::run::analysis::Analysis;
use crate::formula::Formula;
use crate::model::{Constraint, SelectionId, TypeSet};
use crate::sat::{Circuit, Gate, Inputs, SolveResult};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Narrowing {
    pub selection: Option<SelectionId>,
    /// It applies after the selection, and is never skipped.
    pub assumption: Option<Formula>,
}

#[derive(Debug)]
pub struct AppliedNarrowing {
    pub narrowing: Narrowing,
    /// Each with the selection that has it, and the types in which it would have left no vehicle.
    pub statements: Vec<(SelectionId, Constraint, TypeSet)>,
    /// Those that still have vehicles.
    pub types: TypeSet,
}

impl AppliedNarrowing {
    fn gate(&self, circuit: &mut Circuit) -> Gate {
        let mut all =
            vec![circuit.formula(self.narrowing.assumption.as_ref().unwrap_or(&Formula::TRUE))];
        for (_, statement, skipped) in &self.statements {
            let ways = [
                circuit.of_types(skipped),
                circuit.formula(&statement.formula),
            ];
            all.push(circuit.any(ways));
        }
        circuit.all(all)
    }
}

impl ValidVehicles {
    pub fn narrowed(self, narrowing: &Narrowing, control: &Control) -> SolveResult<Self> {
        if *narrowing == Narrowing::default() {
            return Ok(Self {
                applied_narrowing: None,
                ..self
            });
        }
        let (project, live) = (&self.project, &self.rule_base.live);
        let mut prover = self.rule_base.prover();
        let (mut circuit, mut session) = (
            self.rule_base.circuit(),
            prover.get().session(&control.stop),
        );
        let mut applied_narrowing = AppliedNarrowing {
            narrowing: Narrowing {
                assumption: None,
                ..*narrowing
            },
            statements: Vec::new(),
            types: TypeSet::default(),
        };
        let selection = narrowing
            .selection
            .filter(|&id| project.selections.contains(id));
        for (owner, statement) in selection
            .and_then(|id| project.statements(id).ok())
            .unwrap_or_default()
        {
            let both = [
                applied_narrowing.gate(&mut circuit),
                circuit.formula(&statement.formula),
            ];
            let both = circuit.all(both);
            applied_narrowing.statements.push((
                owner,
                statement.clone(),
                live - &session.types_with(&mut circuit, both, live)?,
            ));
        }
        applied_narrowing.narrowing.assumption = narrowing
            .assumption
            .as_ref()
            .map(|formula| project.without_removed_options(formula));
        let all = applied_narrowing.gate(&mut circuit);
        applied_narrowing.types = session.types_with(&mut circuit, all, live)?;
        drop(prover);
        Ok(Self {
            applied_narrowing: Some(Arc::new(applied_narrowing)),
            ..self
        })
    }

    pub fn applied_narrowing(&self) -> Option<&AppliedNarrowing> {
        self.applied_narrowing.as_deref()
    }

    pub fn narrowing_gate(&self, circuit: &mut Circuit) -> Gate {
        self.applied_narrowing()
            .map_or(Gate::TRUE, |applied_narrowing| {
                applied_narrowing.gate(circuit)
            })
    }

    /// The types that have vehicles in focus.
    pub fn narrowed_types(&self) -> &TypeSet {
        self.applied_narrowing()
            .map_or(&self.rule_base.live, |applied_narrowing| {
                &applied_narrowing.types
            })
    }
}

impl BomEncoder<'_> {
    /// The vehicles that suffer the fault; `None` if it is that there are no vehicles of some sort.
    pub fn affected_vehicles(&mut self, fault: Fault) -> Option<Gate> {
        match (self.claim(fault), fault) {
            (_, Fault::Orphan(id)) => Some(self.alone(id)),
            (_, Fault::Unreachable(id)) => Some(self.selected(id)),
            (Claim::Shown(gate) | Claim::Varies { selected: gate, .. }, _) => Some(gate),
            (Claim::Impossible { .. }, _) => None,
        }
    }
}

impl Analysis {
    pub fn narrowed(self, narrowing: &Narrowing, control: &Control) -> SolveResult<Self> {
        let vehicles = self.vehicles.narrowed(narrowing, control)?;
        let types_after_narrowing = vehicles
            .applied_narrowing()
            .map(|_| vehicles.types_after_narrowing(&self.findings, control))
            .transpose()?;
        Ok(Self {
            vehicles,
            types_after_narrowing,
            ..self
        })
    }
}

impl ValidVehicles {
    /// The types in which each finding concerns the vehicles in focus. That something is never built
    /// concerns them unless the focus itself rules it out.
    fn types_after_narrowing(
        &self,
        findings: &[Finding],
        control: &Control,
    ) -> SolveResult<FxHashMap<Fault, TypeSet>> {
        let found = control.spread(
            &findings.chunks(100).collect::<Vec<_>>(),
            || self.rule_base.prover(),
            |prover, batch| {
                let (mut encoder, mut session) =
                    (self.encoder(), prover.get().session(&control.stop));
                let mut plain = Reasoner::without_rules(
                    &self.project,
                    self.settings,
                    Inputs::of(&self.project),
                    &control.stop,
                );
                let (applied_narrowing, plain_focus) = (
                    self.narrowing_gate(&mut encoder.circuit),
                    self.narrowing_gate(plain.circuit()),
                );
                let concern = |&Finding { fault, ref types }: &Finding| {
                    let open = types & self.narrowed_types();
                    let types = match (encoder.affected_vehicles(fault), fault) {
                        (_, Fault::VoidType(_)) => types.clone(),
                        (_, Fault::Limit(id)) => self.breaking_types(id, &open, &control.stop)?,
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
                            let is_ruled_out = !plain.possible(&[never, plain_focus])?
                                && plain.possible(&[never])?;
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
}
