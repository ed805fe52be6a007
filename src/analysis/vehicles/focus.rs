//! Looking at only some of the vehicles.
//!
//! It is a filter, and no rule: left-hand-drive parts do not become faults because one looks at
//! right-hand-drive vehicles.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::analysis::claim::Claim;
use crate::analysis::meaning::Meaning;
use crate::analysis::reasoner::Reasoner;
use crate::analysis::verify::denied_types;
use crate::analysis::{Analysis, Control, Fault, Finding, Fleet};
use crate::formula::Formula;
use crate::model::{Constraint, SelectionId, TypeSet};
use crate::sat::{Circuit, Gate, Inputs, Verdict};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Narrowing {
    pub selection: Option<SelectionId>,
    /// It applies after the selection, and is never skipped.
    pub assumption: Option<Formula>,
}

#[derive(Debug)]
pub struct Focus {
    pub narrowing: Narrowing,
    /// Each with the selection that has it, and the types in which it would have left no vehicle.
    pub statements: Vec<(SelectionId, Constraint, TypeSet)>,
    /// Those that still have vehicles.
    pub types: TypeSet,
}

impl Focus {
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

impl Fleet {
    pub fn narrowed(self, narrowing: &Narrowing, control: &Control) -> Verdict<Self> {
        if *narrowing == Narrowing::default() {
            return Ok(Self {
                focus: None,
                ..self
            });
        }
        let (project, live) = (&self.project, &self.base.live);
        let mut prover = self.base.prover();
        let (mut circuit, mut inquiry) = (self.base.circuit(), prover.get().inquire(&control.stop));
        let mut focus = Focus {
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
                focus.gate(&mut circuit),
                circuit.formula(&statement.formula),
            ];
            let both = circuit.all(both);
            focus.statements.push((
                owner,
                statement.clone(),
                live - &inquiry.types_with(&mut circuit, both, live)?,
            ));
        }
        focus.narrowing.assumption = narrowing
            .assumption
            .as_ref()
            .map(|formula| project.without_removed_options(formula));
        let all = focus.gate(&mut circuit);
        focus.types = inquiry.types_with(&mut circuit, all, live)?;
        drop(prover);
        Ok(Self {
            focus: Some(Arc::new(focus)),
            ..self
        })
    }

    pub fn focus(&self) -> Option<&Focus> {
        self.focus.as_deref()
    }

    pub(in crate::analysis) fn focus_gate(&self, circuit: &mut Circuit) -> Gate {
        self.focus().map_or(Gate::TRUE, |focus| focus.gate(circuit))
    }

    /// The types that have vehicles in focus.
    pub fn types_in_focus(&self) -> &TypeSet {
        self.focus().map_or(&self.base.live, |focus| &focus.types)
    }
}

impl Meaning<'_> {
    /// The vehicles that suffer the fault; `None` if it is that there are no vehicles of some sort.
    pub fn sufferers(&mut self, fault: Fault) -> Option<Gate> {
        match (self.claim(fault), fault) {
            (_, Fault::Orphan(id)) => Some(self.alone(id)),
            (_, Fault::Unreachable(id)) => Some(self.selected(id)),
            (Claim::Shown(gate) | Claim::Varies { selected: gate, .. }, _) => Some(gate),
            (Claim::Impossible { .. }, _) => None,
        }
    }
}

impl Analysis {
    pub fn narrowed(self, narrowing: &Narrowing, control: &Control) -> Verdict<Self> {
        let fleet = self.fleet.narrowed(narrowing, control)?;
        let in_focus = fleet
            .focus()
            .map(|_| fleet.in_focus(&self.findings, control))
            .transpose()?;
        Ok(Self {
            fleet,
            in_focus,
            ..self
        })
    }
}

impl Fleet {
    /// The types in which each finding concerns the vehicles in focus. That something is never built
    /// concerns them unless the focus itself rules it out.
    fn in_focus(
        &self,
        findings: &[Finding],
        control: &Control,
    ) -> Verdict<FxHashMap<Fault, TypeSet>> {
        let found = control.spread(
            &findings.chunks(100).collect::<Vec<_>>(),
            || self.base.prover(),
            |prover, batch| {
                let (mut meaning, mut inquiry) =
                    (self.meaning(), prover.get().inquire(&control.stop));
                let mut plain = Reasoner::without_rules(
                    &self.project,
                    self.settings,
                    Inputs::of(&self.project),
                    &control.stop,
                );
                let (focus, plain_focus) = (
                    self.focus_gate(&mut meaning.circuit),
                    self.focus_gate(plain.circuit()),
                );
                let concern = |&Finding { fault, ref types }: &Finding| {
                    let open = types & self.types_in_focus();
                    let types = match (meaning.sufferers(fault), fault) {
                        (_, Fault::VoidType(_)) => types.clone(),
                        (_, Fault::Limit(id)) => self.breaking_types(id, &open, &control.stop)?,
                        (_, Fault::Ambiguous { .. }) => {
                            &open - &denied_types(&mut meaning, &mut inquiry, fault, &open, focus)?
                        }
                        (Some(gate), _) => {
                            let both = meaning.circuit.all([gate, focus]);
                            inquiry.types_with(&mut meaning.circuit, both, &open)?
                        }
                        (None, _) => {
                            let never = plain.meaning.impossibility(fault);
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
                batch.iter().map(concern).collect::<Verdict<Vec<_>>>()
            },
        )?;
        Ok(found.into_iter().flatten().collect())
    }
}
