//! Settles suspected gaps, and the positions without a completeness constraint that cannot hide one.

use jiff::civil::Date;

use super::repair::{Repair, preview, successors_start};
use crate::check::{Analysis, Control, Reasoner, SuspectedGap, ValidVehicles};
use crate::formula::Formula;
use crate::model::{
    Draft, Edit, Key, PositionId, Problem, Project, TypeId, TypeSet, Value, formula_or_true,
};
use crate::sat::SolveResult;
use crate::util::text::counted;

/// Neighbours share formulas, so they share a circuit.
const POSITIONS_PER_BATCH: usize = 50;
/// The most questions to the solver for one formula. A longer formula stands in if they run out.
const MAX_QUESTIONS: usize = 300;

/// What an expert says to a suspected gap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    /// A material is missing. The position gets a completeness constraint, and so a real gap.
    PartIsMissing,
    /// A node gets the same constraint, and a placeholder for those vehicles. A virtual node gets a
    /// constraint that leaves them out.
    NothingIsNeeded,
}

/// The vehicles of some types that get nothing at a position with a suspected gap. In a parts list,
/// the formula takes the list's assembly for granted.
#[derive(Clone, Debug)]
pub struct UnservedVehicles {
    pub types: TypeSet,
    pub vehicles: Formula,
}

/// One for each group of types that have the same materials at the position.
pub fn unserved_vehicles(
    vehicles: &ValidVehicles,
    gap: &SuspectedGap,
    control: &Control,
) -> SolveResult<Vec<UnservedVehicles>> {
    let mut reasoner = Reasoner::with_rules(vehicles, &control.stop);
    let needed = enter_position(&mut reasoner, gap)?;
    holes(&mut reasoner, gap.position, &needed, vehicles.live_types())
}

/// [`holes`] for at most so many of the gaps.
pub fn unserved_vehicles_of_first(
    vehicles: &ValidVehicles,
    gaps: &[SuspectedGap],
    most: usize,
    control: &Control,
) -> SolveResult<Vec<Vec<UnservedVehicles>>> {
    control.spread(
        &gaps[..most.min(gaps.len())],
        || (),
        |(), gap| unserved_vehicles(vehicles, gap, control),
    )
}

/// Both answers as edits, each with what it does to the findings. The project may refuse one.
pub fn offer_answers(
    analysis: &Analysis,
    gap: &SuspectedGap,
    control: &Control,
) -> SolveResult<Vec<Repair>> {
    let mut answers = Vec::new();
    for answer in [Answer::PartIsMissing, Answer::NothingIsNeeded] {
        if let Ok(edit) = answer_as_edit(analysis, gap, answer, control)? {
            answers.push(preview(analysis, edit, control)?);
        }
    }
    Ok(answers)
}

pub fn answer_as_edit(
    analysis: &Analysis,
    gap: &SuspectedGap,
    answer: Answer,
    control: &Control,
) -> SolveResult<Result<Edit, Problem>> {
    let mut reasoner = Reasoner::with_rules(&analysis.vehicles, &control.stop);
    let mut needed = enter_position(&mut reasoner, gap)?;
    let (project, position) = (analysis.project(), gap.position);
    let mut placeholders = Vec::new();
    if answer == Answer::NothingIsNeeded {
        for hole in holes(
            &mut reasoner,
            position,
            &needed,
            analysis.vehicles.live_types(),
        )? {
            // A virtual node's placeholder would stand in a real node, and could hide a gap there.
            if let PositionId::Virtual(_) = position {
                needed = Formula::all([needed, !hole.vehicles]);
                continue;
            }
            let both = [
                reasoner.circuit().formula(&hole.vehicles),
                reasoner.circuit().of_types(&hole.types),
            ];
            let region = reasoner.circuit().all(both);
            let end = successors_start(&mut reasoner, position, region)?;
            placeholders.push((hole, end));
        }
    }
    let mut draft = Draft::new(project);
    let written = draft.set_formula(position.into(), &needed).and_then(|()| {
        placeholders
            .iter()
            .try_for_each(|(hole, end)| add_placeholder(&mut draft, position, hole, *end))
    });
    let code = project.code(position);
    let description = match answer {
        Answer::PartIsMissing => format!("Confirm the gap at {code}"),
        Answer::NothingIsNeeded => format!("Let those vehicles have nothing at {code}"),
    };
    Ok(written.map(|()| draft.finish(description, position)))
}

/// Says "every vehicle needs it" for each position without a completeness constraint at which every
/// vehicle does get a material. That lets no vehicle go without a part, so it can hide no gap.
/// `None` if there is no such position.
pub fn accept_harmless(analysis: &Analysis, control: &Control) -> SolveResult<Option<Repair>> {
    let (project, live) = (analysis.project(), analysis.vehicles.live_types());
    let unchecked: Vec<_> = project
        .unchecked_positions()
        .filter(|_| !live.is_empty())
        .collect();
    let found = control.spread(
        &unchecked.chunks(POSITIONS_PER_BATCH).collect::<Vec<_>>(),
        || analysis.vehicles.rule_base.prover(),
        |prover, batch| {
            let (mut encoder, mut session) = (
                analysis.vehicles.encoder(),
                prover.get().session(&control.stop),
            );
            let mut harmless = Vec::new();
            for &position in *batch {
                encoder.suppose(position.into(), Formula::TRUE);
                let gap = encoder.gap(position);
                if session.find(&mut encoder.circuit, gap, live)?.is_none() {
                    harmless.push(position);
                }
            }
            Ok(harmless)
        },
    )?;
    let mut harmless = found.concat();
    let mut draft = Draft::new(project);
    harmless.retain(|&position| draft.set_formula(position.into(), &Formula::TRUE).is_ok());
    let Some(&first) = harmless.first() else {
        return Ok(None);
    };
    let nodes = counted(harmless.len(), "node");
    let edit = draft.finish(
        format!("Check {nodes} that every vehicle fills for gaps"),
        first,
    );
    preview(analysis, edit, control).map(Some)
}

/// Lets only the vehicles matter for which the position's parts list holds, and returns the completeness
/// constraint. That must name the assemblies above by `parent`, since a gap does not look at them.
fn enter_position(reasoner: &mut Reasoner, gap: &SuspectedGap) -> SolveResult<Formula> {
    let (project, date) = (reasoner.encoder.project, reasoner.encoder.date);
    reasoner.max_questions = MAX_QUESTIONS;
    reasoner.enter(project.list_of(gap.position));
    let PositionId::Node(node) = gap.position else {
        return Ok(gap.expected.clone());
    };
    let mut needed = gap.expected.clone();
    for assembly in project.structure().assemblies(node).map(PositionId::Node) {
        let (so_far, there) = (
            reasoner.circuit().formula(&needed),
            reasoner.encoder.any_variant(assembly),
        );
        if reasoner.possible(&[so_far, !there])? {
            let written = || {
                Formula::any(
                    project
                        .variants_of(assembly)
                        .map(|id| in_force_and_met(project, id, date)),
                )
            };
            let described = reasoner.given(so_far, |reasoner| reasoner.describe(there))?;
            needed = Formula::all([needed, described.unwrap_or_else(written)]);
        }
    }
    Ok(needed)
}

fn in_force_and_met(project: &Project, id: crate::model::MaterialId, date: Date) -> Formula {
    Formula::all([
        project[id].scope.in_force(date),
        formula_or_true(&project[id].when).clone(),
    ])
}

fn holes(
    reasoner: &mut Reasoner,
    position: PositionId,
    needed: &Formula,
    live: &TypeSet,
) -> SolveResult<Vec<UnservedVehicles>> {
    let (project, date) = (reasoner.encoder.project, reasoner.encoder.date);
    let materials = project.materials_of(position);
    let covering = |id: TypeId| -> Vec<_> {
        materials
            .iter()
            .copied()
            .filter(|&material| project[material].scope.covers(id))
            .collect()
    };
    let mut groups: Vec<(Vec<_>, TypeSet)> = Vec::new();
    for id in project.types_in_order(live) {
        let own = covering(id);
        match groups.iter_mut().find(|(other, _)| *other == own) {
            Some((_, types)) => types.insert(id),
            None => groups.push((own, TypeSet::only(id))),
        }
    }
    let mut holes = Vec::new();
    for (own, types) in groups {
        let filled = Formula::any(
            own.into_iter()
                .map(|id| in_force_and_met(project, id, date)),
        );
        let written = Formula::all([needed.clone(), !filled]);
        let (hole, of_types) = (
            reasoner.circuit().formula(&written),
            reasoner.circuit().of_types(&types),
        );
        if reasoner.possible(&[hole, of_types])? {
            let described = reasoner.given(of_types, |reasoner| reasoner.describe(hole))?;
            holes.push(UnservedVehicles {
                types,
                vehicles: described.unwrap_or(written),
            });
        }
    }
    Ok(holes)
}

fn add_placeholder(
    draft: &mut Draft,
    position: PositionId,
    hole: &UnservedVehicles,
    end: Option<Date>,
) -> Result<(), Problem> {
    let project = draft.project().clone();
    let id = super::repair::add_to(draft, position, &hole.vehicles, true)?;
    let is_for_all = project
        .materials_of(position)
        .iter()
        .all(|&id| project[id].scope.types.is_none());
    let types = project
        .types_in_order(&hole.types)
        .map(|id| project.code(id).into());
    let keys = [
        (Key::Name, Some("nothing".into())),
        (
            Key::Types,
            (!is_for_all).then(|| Value::List(types.collect())),
        ),
        (Key::ValidUntil, end.map(Value::Date)),
    ];
    draft.set(id, &keys)
}
