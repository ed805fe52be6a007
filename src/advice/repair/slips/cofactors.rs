//! States a concern in a form that is quick to ask about any change of one formula.
//!
//! For one vehicle, all that matters of a formula is whether it holds. So each concern is stated
//! twice, as if the formula were false and as if it were true, and a changed formula only chooses
//! between the two. The findings are stated by their own claims, from `check/kinds`.

use super::concerns::{Concern, filled};
use crate::check::{Analysis, BomEncoder, Claim, Fault, Premise, ValidityRule};
use crate::formula::Formula;
use crate::model::{EntryId, MaterialId, PositionId, TypeSet};
use crate::sat::{Circuit, Gate, ProverSession, SolveResult};

/// A concern as a question about vehicles. Each variant says when the concern is met with.
#[derive(Clone, PartialEq, Eq)]
pub enum Question {
    /// Some vehicle meets the gate.
    Shown(Gate),
    /// No vehicle meets the gate, in any type.
    Impossible(Gate),
    /// In one of these types, no vehicle meets the gate.
    ImpossibleIn(Gate, TypeSet),
    /// In some type, vehicles meet the premise and none meets the goal.
    Unreached { premise: Gate, goal: Gate },
    /// See [`Claim::Varies`].
    Varies {
        selected: Gate,
        single: Gate,
        outcomes: Vec<Gate>,
    },
}

/// A question as it would be if the suspect's formula were false, and if it were true.
pub struct Cofactors([Question; 2]);

/// States each concern for both values of the suspect's formula.
pub fn cofactors(
    concerns: &[Concern],
    suspect: EntryId,
    analysis: &Analysis,
    encoder: &mut BomEncoder,
) -> Vec<Cofactors> {
    let rule = matches!(suspect, EntryId::Rule(_)).then(|| {
        let mut rules = ValidityRule::all(encoder.project).into_iter();
        rules.find(|rule| rule.entries().contains(&suspect))
    });
    let [if_false, if_true] = [false, true].map(|value| {
        encoder.suppose(suspect, Formula::Const(value));
        let is_valid = match &rule {
            Some(Some(rule)) => encoder.validity_rule(rule),
            _ => Gate::TRUE,
        };
        let question = |&concern| Question::of(concern, analysis, encoder).among(is_valid, encoder);
        concerns.iter().map(question).collect::<Vec<_>>()
    });
    encoder.stop_supposing(suspect);
    let pairs = if_false.into_iter().zip(if_true);
    pairs.map(|pair| Cofactors(pair.into())).collect()
}

impl Cofactors {
    pub fn depends_on_formula(&self) -> bool {
        self.0[0] != self.0[1]
    }

    /// Returns the two gates, if single vehicles show the concern.
    pub fn shown_by(&self) -> Option<[Gate; 2]> {
        match self.0 {
            [Question::Shown(if_false), Question::Shown(if_true)] => Some([if_false, if_true]),
            _ => None,
        }
    }

    /// Returns the two gates of which some vehicle must meet one, if the concern is that none does.
    pub fn goals(&self) -> Option<[Gate; 2]> {
        let goal = |question: &Question| match *question {
            Question::Impossible(goal) | Question::ImpossibleIn(goal, _) => Some(goal),
            _ => None,
        };
        Some([goal(&self.0[0])?, goal(&self.0[1])?])
    }

    /// Returns the question for the formula with this gate.
    pub fn for_formula(&self, formula: Gate, circuit: &mut Circuit) -> Question {
        let mut gates_if_true = self.0[1]
            .clone()
            .gates_mut()
            .map(|gate| *gate)
            .collect::<Vec<_>>()
            .into_iter();
        let mut question = self.0[0].clone();
        for gate in question.gates_mut() {
            *gate = circuit.choose(formula, gates_if_true.next().unwrap_or(*gate), *gate);
        }
        question
    }
}

impl Question {
    fn of(concern: Concern, analysis: &Analysis, encoder: &mut BomEncoder) -> Self {
        let all = match concern {
            Concern::Fault(fault) => return Self::of_fault(fault, analysis, encoder),
            Concern::NewOverlap(position, id) => {
                let project = encoder.project;
                let is_rival = |&other: &MaterialId| {
                    let overlap = Fault::Overlap(position, [id.min(other), id.max(other)]);
                    project[other].part_number() != project[id].part_number()
                        && analysis.finding(overlap).is_none()
                };
                let others = project.materials_of(position).iter().copied();
                [
                    encoder.selected(id),
                    encoder.any_selected(others.filter(is_rival)),
                ]
            }
            Concern::Unfilled(position) => {
                let has_place = match position {
                    PositionId::Node(node) => {
                        let list = encoder.project.list_of(node);
                        let has_list = encoder.has_assembly_if_any(list);
                        let assembled = encoder.assembled(node, usize::MAX);
                        encoder.circuit.all([has_list, assembled])
                    }
                    PositionId::Virtual(_) => Gate::TRUE,
                };
                [has_place, !filled(encoder, position)]
            }
            Concern::Emptied(position, was_filled) => [was_filled, !filled(encoder, position)],
            Concern::Unneeded(position) => {
                let needed = encoder.complete_when(position).unwrap_or(Gate::TRUE);
                [encoder.any_variant(position), !needed]
            }
        };
        Self::Shown(encoder.circuit.all(all))
    }

    fn of_fault(fault: Fault, analysis: &Analysis, encoder: &mut BomEncoder) -> Self {
        match fault.claim(encoder) {
            Claim::Shown(gate) => Self::Shown(gate),
            Claim::Varies {
                selected,
                single,
                outcomes,
            } => Self::Varies {
                selected,
                single,
                outcomes,
            },
            Claim::Impossible {
                never: goal,
                premise: Premise::Met(premise),
                ..
            } => Self::Unreached { premise, goal },
            Claim::Impossible { never, .. } => {
                let project = encoder.project;
                let listed = match fault.subject() {
                    EntryId::Type(id) => return Self::ImpossibleIn(never, TypeSet::only(id)),
                    id => project
                        .entry(id)
                        .scope()
                        .and_then(|scope| scope.types.clone()),
                };
                match listed {
                    Some(types) => {
                        let live = analysis.vehicles.live_types();
                        Self::ImpossibleIn(never, &types.into_iter().collect() & live)
                    }
                    None => Self::Impossible(never),
                }
            }
        }
    }

    fn gates_mut(&mut self) -> impl Iterator<Item = &mut Gate> {
        let gates: Vec<&mut Gate> = match self {
            Self::Shown(gate) | Self::Impossible(gate) | Self::ImpossibleIn(gate, _) => vec![gate],
            Self::Unreached { premise, goal } => vec![premise, goal],
            Self::Varies {
                selected,
                single,
                outcomes,
            } => [selected, single].into_iter().chain(outcomes).collect(),
        };
        gates.into_iter()
    }

    /// Returns the same question about only the vehicles that meet the gate.
    fn among(mut self, vehicles: Gate, encoder: &mut BomEncoder) -> Self {
        for gate in self.gates_mut() {
            *gate = encoder.circuit.all([*gate, vehicles]);
        }
        self
    }

    /// Tells whether the vehicles that are already known show the concern. "No" proves nothing.
    pub fn is_evident(
        &self,
        circuit: &Circuit,
        session: &mut ProverSession,
        live: &TypeSet,
    ) -> bool {
        matches!(*self, Self::Shown(gate) if !session.known_types(circuit, gate, live).is_empty())
    }

    pub fn holds(
        &self,
        circuit: &mut Circuit,
        session: &mut ProverSession,
        live: &TypeSet,
    ) -> SolveResult<bool> {
        Ok(match *self {
            Self::Shown(gate) => session.find(circuit, gate, live)?.is_some(),
            Self::Impossible(gate) => session.find(circuit, gate, live)?.is_none(),
            Self::ImpossibleIn(gate, ref types) => {
                let possible = session.types_with(circuit, gate, &(types & live))?;
                !(types - &possible).is_empty()
            }
            Self::Unreached { premise, goal } => {
                let known = session.known_types(circuit, goal, live);
                let open = session.types_with(circuit, premise, &(live - &known))?;
                session.types_with(circuit, goal, &open)? != open
            }
            Self::Varies {
                selected,
                single,
                ref outcomes,
            } => varies(selected, single, outcomes, circuit, session, live)?,
        })
    }
}

fn varies(
    selected: Gate,
    single: Gate,
    outcomes: &[Gate],
    circuit: &mut Circuit,
    session: &mut ProverSession,
    live: &TypeSet,
) -> SolveResult<bool> {
    let mut open = live.clone();
    // Each round takes the outcome of one vehicle, and settles at least that vehicle's type.
    while let Some(vehicle) = session.find(circuit, selected, &open)? {
        let mut held = outcomes.iter().copied();
        let outcome = held.find(|&outcome| session.holds(circuit, outcome, vehicle));
        let Some(outcome) = outcome.filter(|_| session.holds(circuit, single, vehicle)) else {
            return Ok(true);
        };
        let just_this = circuit.all([outcome, single]);
        let usual = circuit.all([selected, just_this]);
        let unusual = circuit.all([selected, !just_this]);
        let known = session.known_types(circuit, usual, &open);
        if !session.known_types(circuit, unusual, &known).is_empty() {
            return Ok(true);
        }
        open = session.types_with(circuit, unusual, &open)?;
        if session.find(circuit, usual, &open)?.is_some() {
            return Ok(true);
        }
    }
    Ok(false)
}
