//! Says what a change of one formula could mend or break, in a form that is quick to ask about any
//! such change.
//!
//! For one vehicle, all that matters of a formula is whether it holds. So each concern is stated
//! twice, as if the formula were false and as if it were true, and a changed formula only chooses
//! between the two. The findings are stated by their own claims, from `check/kinds`.

use super::likelihood::Cost;
use super::suspects::{Neighbours, distinct};
use crate::check::{Analysis, BomEncoder, Claim, Fault, Premise, ValidityRule};
use crate::formula::Formula;
use crate::model::{EntryId, Level, MaterialId, OptionId, PositionId, Project, TypeSet};
use crate::sat::{Circuit, Gate, ProverSession, SolveResult};

/// The most concerns about one suspect. The check of the best corrections sees all else.
const MAX_CONCERNS: usize = 120;
/// The most materials that are watched for becoming orphans or unconstructible.
const MAX_MATERIALS_WATCHED: usize = 24;

/// Something that should not be so.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Concern {
    Fault(Fault),
    /// The material overlaps with another that it does not overlap with now.
    NewOverlap(PositionId, MaterialId),
    /// Some vehicle gets nothing at a position that has no completeness constraint. That is no
    /// finding, but most positions are meant to be filled.
    Unfilled(PositionId),
    /// Some vehicle that meets this gate, and so has a part there now, would have none.
    Emptied(PositionId, Gate),
    /// Some vehicle gets a part where the completeness constraint asks for none.
    Unneeded(PositionId),
}

impl Concern {
    /// Returns the level of the finding that it stands for, if any.
    pub fn level(self, project: &Project) -> Option<Level> {
        match self {
            Self::Fault(fault) => Some(project.level(fault.kind())),
            Self::NewOverlap(position, id) => {
                Some(project.level(Fault::Overlap(position, [id, id]).kind()))
            }
            Self::Unfilled(_) | Self::Emptied(..) | Self::Unneeded(_) => None,
        }
    }

    /// Returns what it is worth to be rid of it.
    pub fn weight(self, project: &Project) -> Cost {
        match (self.level(project), self) {
            (Some(Level::Error), _) => 20,
            (Some(Level::Warning), _) => 8,
            (Some(Level::Off), _) => 0,
            (None, Self::Unfilled(_) | Self::Unneeded(_)) => 7,
            (None, _) => 3,
        }
    }
}

/// Lists the concerns about a suspect: the findings that it may have a share in, and then those that
/// a wrong correction would cause. The encoder must suppose nothing.
pub fn concerns_about(
    suspect: EntryId,
    analysis: &Analysis,
    neighbours: &Neighbours,
    encoder: &mut BomEncoder,
) -> Vec<Concern> {
    let project = analysis.project();
    let mut concerns = Vec::new();
    let mut faults = Vec::new();
    let mut positions = Vec::new();
    match suspect {
        EntryId::Material(id) => {
            positions = neighbours.positions_of(id);
            faults = faults_of_material(id, analysis, neighbours);
            for &position in positions.iter().filter(|&&id| project.is_exclusive(id)) {
                concerns.push(Concern::NewOverlap(position, id));
                if project.complete_when(position).is_none() {
                    let filled = filled(encoder, position);
                    concerns.push(Concern::Unfilled(position));
                    concerns.push(Concern::Emptied(position, filled));
                }
            }
        }
        EntryId::Step(id) => {
            faults.push(Fault::DeadStep(id));
            faults.extend((!project[id].materials.is_empty()).then_some(Fault::StepParts(id)));
            faults.extend(project[id].node.map(Fault::StepCoverage));
        }
        EntryId::Rule(_) => faults = faults_of_rule(suspect, analysis),
        _ => {
            positions.extend(project.position_of(suspect));
            faults.extend(positions.iter().copied().map(Fault::DeadNode));
        }
    }
    for &position in &positions {
        if project.complete_when(position).is_some() {
            faults.push(Fault::Gap(position));
            concerns.push(Concern::Unneeded(position));
        }
        if !project.structure().steps(position).is_empty() {
            faults.push(Fault::StepCoverage(position));
        }
        faults.extend(ambiguities_at(project, position));
    }
    faults.sort_by_key(|&fault| analysis.finding(fault).is_none());
    concerns.extend(faults.into_iter().map(Concern::Fault));
    concerns.retain(|concern| concern.weight(project) > 0);
    distinct(concerns, MAX_CONCERNS)
}

/// Lists the faults of the material itself, and those of what stands below it.
fn faults_of_material(id: MaterialId, analysis: &Analysis, neighbours: &Neighbours) -> Vec<Fault> {
    let project = analysis.project();
    let (structure, node) = (project.structure(), project[id].node);
    let mut faults = vec![Fault::Unconstructible(id)];
    faults.extend(neighbours.steps_of(id).map(Fault::StepParts));
    let is_variant = !project[id].placeholder;
    if is_variant && structure.assembly(node).is_some() {
        faults.extend([Fault::Orphan(id), Fault::Unreachable(id)]);
    }
    if is_variant {
        let children = neighbours.children(node);
        let exclusive = children.iter().filter(|&&child| project[child].exclusive);
        faults.extend(exclusive.map(|&child| Fault::Ambiguous { variant: id, child }));
        let below = children.iter();
        let below = below.flat_map(|&child| project.variants_of(PositionId::Node(child)));
        faults.extend(below.take(MAX_MATERIALS_WATCHED).map(Fault::Orphan));
    }

    let lists = project.lists();
    let lists_below = lists.with_sublists(lists.carried_by(id));
    let may_rest_on_it = |fault: Fault| match (fault, project.position_of(fault.subject())) {
        (Fault::Overlap(_, pair), _) if pair.contains(&id) => true,
        (Fault::Orphan(_) | Fault::Unreachable(_), Some(PositionId::Node(other)))
            if structure.assemblies(other).any(|above| above == node) =>
        {
            true
        }
        (_, Some(PositionId::Node(other))) => {
            let list = project.list_of(other);
            list.is_some_and(|list| lists_below.contains(&list))
        }
        _ => false,
    };
    let found = analysis.findings.iter().map(|finding| finding.fault);
    faults.extend(found.filter(|&fault| may_rest_on_it(fault)));
    faults
}

/// Lists the ways in which the position, as a child, can make the variants above it ambiguous.
fn ambiguities_at(project: &Project, position: PositionId) -> Vec<Fault> {
    let PositionId::Node(child) = position else {
        return Vec::new();
    };
    let assembly = project.structure().assembly(child);
    let assembly = assembly.filter(|_| project[child].exclusive);
    let variants = assembly
        .into_iter()
        .flat_map(|node| project.variants_of(PositionId::Node(node)));
    variants
        .map(|variant| Fault::Ambiguous { variant, child })
        .collect()
}

/// Lists the faults of all that names an option of the rule, and the loss of a type.
fn faults_of_rule(rule: EntryId, analysis: &Analysis) -> Vec<Fault> {
    let project = analysis.project();
    let formula = project.formula_of(rule).unwrap_or(&Formula::TRUE);
    let mut options: Vec<OptionId> = formula.atoms().into_iter().map(OptionId::of).collect();
    if let EntryId::Rule(id) = rule {
        options.extend(project[id].option);
    }
    let names_one = |id: EntryId| project.depends_on(id, &|option| options.contains(&option));
    let is_near = |fault: &Fault| match (fault.subject(), *fault) {
        (EntryId::Limit(_), _) => false,
        (_, Fault::Gap(position)) => {
            let materials = project.materials_of(position).iter();
            names_one(position.into()) || materials.copied().map(EntryId::from).any(names_one)
        }
        _ => fault.entries(project).into_iter().any(names_one),
    };
    let found = analysis.findings.iter().map(|finding| finding.fault);
    let mut faults: Vec<Fault> = found.filter(is_near).collect();
    faults.extend(options.iter().copied().map(Fault::DeadOption));
    let types = project.product_types().iter().copied();
    faults.extend(types.take(MAX_MATERIALS_WATCHED).map(Fault::VoidType));
    let users = project.materials.ids().iter().copied();
    let users = users.filter(|&id| names_one(id.into()));
    for id in users.take(MAX_MATERIALS_WATCHED) {
        faults.push(Fault::Unconstructible(id));
        let position = PositionId::Node(project[id].node);
        faults.extend(
            project
                .complete_when(position)
                .map(|_| Fault::Gap(position)),
        );
    }
    faults
}

fn filled(encoder: &mut BomEncoder, position: PositionId) -> Gate {
    let materials = encoder.project.materials_of(position);
    encoder.any_selected(materials.iter().copied())
}

/// A concern as a question about vehicles. Each variant says when the concern is met with.
#[derive(Clone, PartialEq, Eq)]
pub enum Test {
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

/// A test as it would be if the suspect's formula were false, and if it were true.
pub struct Cofactors([Test; 2]);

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
        let test = |&concern| Test::of(concern, analysis, encoder).among(is_valid, encoder);
        concerns.iter().map(test).collect::<Vec<_>>()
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
            [Test::Shown(if_false), Test::Shown(if_true)] => Some([if_false, if_true]),
            _ => None,
        }
    }

    /// Returns the two gates of which some vehicle must meet one, if the concern is that none does.
    pub fn goals(&self) -> Option<[Gate; 2]> {
        let goal = |test: &Test| match *test {
            Test::Impossible(goal) | Test::ImpossibleIn(goal, _) => Some(goal),
            _ => None,
        };
        Some([goal(&self.0[0])?, goal(&self.0[1])?])
    }

    /// Returns the test for the formula with this gate.
    pub fn for_formula(&self, formula: Gate, circuit: &mut Circuit) -> Test {
        let mut gates_if_true = self.0[1]
            .clone()
            .gates_mut()
            .map(|gate| *gate)
            .collect::<Vec<_>>()
            .into_iter();
        let mut test = self.0[0].clone();
        for gate in test.gates_mut() {
            *gate = circuit.choose(formula, gates_if_true.next().unwrap_or(*gate), *gate);
        }
        test
    }
}

impl Test {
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
                        let has_list = list.map_or(Gate::TRUE, |list| encoder.has_assembly(list));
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

    /// Returns the same test about only the vehicles that meet the gate.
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
