//! What a finding asserts about the vehicles of each of its types, straight from its definition.
//! The checks take shortcuts; confirming and explaining a finding start from here instead.

use super::finding::Fault;
use crate::check::encoder::BomEncoder;
use crate::check::rules::validity_rule::has;
use crate::model::{MaterialId, PositionId};
use crate::sat::Gate;

pub enum Claim {
    /// No vehicle meets `never`, although some vehicle meets `although`.
    Impossible { never: Gate, although: Option<Gate> },
    /// Some vehicle meets the gate.
    Shown(Gate),
    /// Of the vehicles that meet `selected`, one does not have a `single` one of the outcomes,
    /// or two have different ones.
    Varies {
        selected: Gate,
        single: Gate,
        outcomes: Vec<Gate>,
    },
}

impl BomEncoder<'_> {
    pub fn claim(&mut self, fault: Fault) -> Claim {
        let never = |never| Claim::Impossible {
            never,
            although: None,
        };
        match fault {
            Fault::VoidType(_) => never(Gate::TRUE),
            Fault::UnusedList(node) => never(
                self.project
                    .list_of(node)
                    .map_or(Gate::TRUE, |list| self.has_assembly(list)),
            ),
            Fault::DeadOption(id) => never(has(id, &self.circuit)),
            Fault::DeadNode(id) => never(self.complete_when(id).unwrap_or(Gate::TRUE)),
            Fault::DeadStep(id) => never(self.performed(id)),
            Fault::Unconstructible(id) => never(self.selected(id)),
            Fault::Orphan(id) => Claim::Impossible {
                never: self.built_in(id, 1),
                although: Some(self.selected(id)),
            },
            Fault::Unreachable(id) => Claim::Impossible {
                never: self.built_in(id, usize::MAX),
                although: Some(self.built_in(id, 1)),
            },
            Fault::Overlap(_, pair) => {
                let both = pair.map(|id| self.selected(id));
                Claim::Shown(self.circuit.all(both))
            }
            // The check has made these very gates, so making them cannot fail here.
            Fault::Limit(id) => {
                Claim::Shown(self.judgement(id).map_or(Gate::FALSE, |own| own.breaks))
            }
            Fault::LimitUndefined(id, _) => {
                Claim::Shown(self.judgement(id).map_or(Gate::FALSE, |own| own.undefined))
            }
            Fault::Gap(id) => Claim::Shown(self.gap(id)),
            Fault::StepCoverage(id) => {
                let [needed, performed] = self.step_coverage(id);
                Claim::Shown(self.circuit.differ(needed, performed))
            }
            Fault::StepParts(id) => {
                let [needed, performed] = self.step_parts(id);
                Claim::Shown(self.circuit.differ(needed, performed))
            }
            Fault::Ambiguous { variant, child } => {
                let outcomes = self.outcomes(PositionId::Node(child));
                let single = self
                    .circuit
                    .count(crate::formula::Bound::Exactly, 1, &outcomes);
                Claim::Varies {
                    selected: self.selected(variant),
                    single,
                    outcomes,
                }
            }
        }
    }

    /// The material is selected, and so is a variant in each of the nearest `levels` assemblies.
    pub fn built_in(&mut self, id: MaterialId, levels: usize) -> Gate {
        let both = [
            self.selected(id),
            self.assembled(self.project[id].node, levels),
        ];
        self.circuit.all(both)
    }

    pub fn impossibility(&mut self, fault: Fault) -> Gate {
        if let Claim::Impossible { never, .. } = self.claim(fault) {
            never
        } else {
            Gate::FALSE
        }
    }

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
