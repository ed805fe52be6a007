//! Helps an expert to settle the positions that have no completeness constraint, and at which a gap
//! therefore cannot be proved. The commands and the workbench call it.
//!
//! A *suspected gap* is such a position that looks as if a material were missing. The check guesses
//! which vehicles should get something there. This file describes those of them that get nothing,
//! and turns the expert's [`Answer`] into an edit. It also settles, all at once, the positions at
//! which every vehicle gets a material, since those can hide no gap.

use jiff::civil::Date;

use super::effect::{Repair, preview};
use super::repair::{add_to, successors_start};
use crate::check::{Analysis, Control, Reasoner, SuspectedGap, ValidVehicles};
use crate::formula::Formula;
use crate::model::{
    Draft, Edit, EditAction, Key, MaterialId, PositionId, Problem, Project, TypeSet, Value,
    formula_or_true,
};
use crate::sat::SolveResult;

/// Neighbouring positions share formulas, so this many share a circuit.
const POSITIONS_PER_BATCH: usize = 50;
/// The most questions to the solver for one formula. A longer formula stands in if they run out.
const MAX_QUESTIONS: usize = 300;

/// What an expert says to a suspected gap.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    /// A material is missing. The position gets a completeness constraint, and so a real gap.
    PartIsMissing,
    /// Those vehicles rightly get nothing. A node gets the same constraint, and a placeholder for
    /// them. A virtual node gets a constraint that leaves them out.
    NothingIsNeeded,
}

/// The vehicles of some types that get nothing at a position with a suspected gap. In a parts list,
/// the formula takes the list's assembly for granted.
#[derive(Clone, Debug)]
pub struct UnservedVehicles {
    pub types: TypeSet,
    pub vehicles: Formula,
}

/// A placeholder that is to be added to a node.
struct NewPlaceholder {
    unserved: UnservedVehicles,
    /// If materials start later that serve all its vehicles, the placeholder ends on that day.
    valid_until: Option<Date>,
}

/// Describes the vehicles that get nothing at the suspected gap. There is one description for each
/// group of types that have the same materials at the position, if the group has such vehicles.
pub fn unserved_vehicles(
    vehicles: &ValidVehicles,
    gap: &SuspectedGap,
    control: &Control,
) -> SolveResult<Vec<UnservedVehicles>> {
    let mut reasoner = reasoner_for(vehicles, gap.position, control);
    let needed = completeness_constraint(&mut reasoner, gap)?;
    find_unserved(&mut reasoner, gap.position, &needed, vehicles.live_types())
}

/// Returns the [`unserved_vehicles`] for each of the first `max_gaps` suspected gaps.
pub fn unserved_vehicles_of_first(
    vehicles: &ValidVehicles,
    gaps: &[SuspectedGap],
    max_gaps: usize,
    control: &Control,
) -> SolveResult<Vec<Vec<UnservedVehicles>>> {
    control.spread(
        &gaps[..max_gaps.min(gaps.len())],
        || (),
        |(), gap| unserved_vehicles(vehicles, gap, control),
    )
}

/// Returns both answers as edits, each with what it does to the findings. An answer whose edit the
/// project refuses is left out.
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

/// Returns the edit that writes the answer into the project, or why the project refuses it.
pub fn answer_as_edit(
    analysis: &Analysis,
    gap: &SuspectedGap,
    answer: Answer,
    control: &Control,
) -> SolveResult<Result<Edit, Problem>> {
    let project = analysis.project();
    let position = gap.position;
    let mut reasoner = reasoner_for(&analysis.vehicles, position, control);
    let mut needed = completeness_constraint(&mut reasoner, gap)?;
    let mut placeholders = Vec::new();
    if answer == Answer::NothingIsNeeded {
        let live = analysis.vehicles.live_types();
        for unserved in find_unserved(&mut reasoner, position, &needed, live)? {
            // A virtual node's placeholder would stand in a real node, and could hide a gap there.
            if let PositionId::Virtual(_) = position {
                needed = Formula::all([needed, !unserved.vehicles]);
                continue;
            }
            let circuit = reasoner.circuit();
            let meets_formula = circuit.formula(&unserved.vehicles);
            let of_types = circuit.of_types(&unserved.types);
            let is_unserved = circuit.all([meets_formula, of_types]);
            placeholders.push(NewPlaceholder {
                unserved,
                valid_until: successors_start(&mut reasoner, position, is_unserved)?,
            });
        }
    }
    let mut draft = Draft::new(project);
    let written = write_answer(&mut draft, position, &needed, &placeholders);
    let code = project.code(position).to_owned();
    let action = match answer {
        Answer::PartIsMissing => EditAction::ConfirmGap { position: code },
        Answer::NothingIsNeeded => EditAction::AllowNothing { position: code },
    };
    Ok(written.map(|()| draft.finish(action, position)))
}

/// Offers an edit that says "every vehicle needs it" for each position without a completeness
/// constraint at which every vehicle does get a material. That lets no vehicle go without a part,
/// so it can hide no gap. Returns `None` if there is no such position.
pub fn accept_harmless(analysis: &Analysis, control: &Control) -> SolveResult<Option<Repair>> {
    let mut harmless = always_filled_positions(&analysis.vehicles, control)?;
    let mut draft = Draft::new(analysis.project());
    // A position that the project refuses to change is passed over.
    harmless.retain(|&position| draft.set_formula(position.into(), &Formula::TRUE).is_ok());
    let Some(&first) = harmless.first() else {
        return Ok(None);
    };
    let positions = harmless.len();
    let edit = draft.finish(EditAction::CheckFilled { positions }, first);
    preview(analysis, edit, control).map(Some)
}

/// Finds the positions without a completeness constraint at which every vehicle gets a material.
fn always_filled_positions(
    vehicles: &ValidVehicles,
    control: &Control,
) -> SolveResult<Vec<PositionId>> {
    let live = vehicles.live_types();
    // Without any valid vehicle, every position would seem to qualify.
    let unchecked = if live.is_empty() {
        Vec::new()
    } else {
        vehicles.project.unchecked_positions().collect()
    };
    let batches: Vec<_> = unchecked.chunks(POSITIONS_PER_BATCH).collect();
    let found = control.spread(
        &batches,
        || vehicles.rule_base.prover(),
        |prover, batch| {
            let mut encoder = vehicles.encoder();
            let mut session = prover.get().session(&control.stop);
            let mut always_filled = Vec::new();
            for &position in *batch {
                encoder.suppose(position.into(), Formula::TRUE);
                let gap = encoder.gap(position);
                if session.find(&mut encoder.circuit, gap, live)?.is_none() {
                    always_filled.push(position);
                }
            }
            Ok(always_filled)
        },
    )?;
    Ok(found.concat())
}

/// Makes a reasoner for the valid vehicles that have the position's parts list, if it is in one.
fn reasoner_for<'a>(
    vehicles: &'a ValidVehicles,
    position: PositionId,
    control: &'a Control,
) -> Reasoner<'a> {
    let mut reasoner = Reasoner::with_rules(vehicles, &control.stop);
    reasoner.max_questions = MAX_QUESTIONS;
    reasoner.enter_list(vehicles.project.list_of(position));
    reasoner
}

/// Returns the completeness constraint that the suspected gap suggests. The check for gaps does not
/// look at a node's ancestors, so the constraint itself must say that their assemblies are there.
fn completeness_constraint(reasoner: &mut Reasoner, gap: &SuspectedGap) -> SolveResult<Formula> {
    let project = reasoner.encoder.project;
    let date = reasoner.encoder.date;
    let mut needed = gap.expected.clone();
    let PositionId::Node(node) = gap.position else {
        return Ok(needed);
    };
    for assembly in project.structure().assemblies(node).map(PositionId::Node) {
        let is_needed = reasoner.circuit().formula(&needed);
        let has_assembly = reasoner.encoder.any_variant(assembly);
        if reasoner.possible(&[is_needed, !has_assembly])? {
            let short = reasoner.given(is_needed, |reasoner| reasoner.describe(has_assembly))?;
            let condition =
                short.unwrap_or_else(|| any_applies(project, project.variants_of(assembly), date));
            needed = Formula::all([needed, condition]);
        }
    }
    Ok(needed)
}

/// Returns the formula that says that one of the materials is in force and its constraint is met.
/// It does not look at their types.
fn any_applies(
    project: &Project,
    materials: impl IntoIterator<Item = MaterialId>,
    date: Date,
) -> Formula {
    Formula::any(materials.into_iter().map(|id| {
        let in_force = project[id].scope.in_force(date);
        Formula::all([in_force, formula_or_true(&project[id].when).clone()])
    }))
}

/// Describes the vehicles that meet `needed` and get no material at the position.
fn find_unserved(
    reasoner: &mut Reasoner,
    position: PositionId,
    needed: &Formula,
    live: &TypeSet,
) -> SolveResult<Vec<UnservedVehicles>> {
    let project = reasoner.encoder.project;
    let mut unserved = Vec::new();
    for (materials, types) in group_types_by_materials(project, position, live) {
        let is_filled = any_applies(project, materials, reasoner.encoder.date);
        let in_full = Formula::all([needed.clone(), !is_filled]);
        let is_unserved = reasoner.circuit().formula(&in_full);
        let of_types = reasoner.circuit().of_types(&types);
        if reasoner.possible(&[is_unserved, of_types])? {
            let short = reasoner.given(of_types, |reasoner| reasoner.describe(is_unserved))?;
            unserved.push(UnservedVehicles {
                types,
                vehicles: short.unwrap_or(in_full),
            });
        }
    }
    Ok(unserved)
}

/// Groups the types by which of the position's materials cover them. A formula cannot name a type,
/// so each group needs a formula of its own.
fn group_types_by_materials(
    project: &Project,
    position: PositionId,
    types: &TypeSet,
) -> Vec<(Vec<MaterialId>, TypeSet)> {
    let mut groups: Vec<(Vec<MaterialId>, TypeSet)> = Vec::new();
    for product_type in project.types_in_order(types) {
        let mut covering = project.materials_of(position).to_vec();
        covering.retain(|&id| project[id].scope.covers(product_type));
        match groups
            .iter_mut()
            .find(|(materials, _)| *materials == covering)
        {
            Some((_, group)) => group.insert(product_type),
            None => groups.push((covering, TypeSet::only(product_type))),
        }
    }
    groups
}

/// Sets the position's completeness constraint to `needed`, and adds the placeholders.
fn write_answer(
    draft: &mut Draft,
    position: PositionId,
    needed: &Formula,
    placeholders: &[NewPlaceholder],
) -> Result<(), Problem> {
    draft.set_formula(position.into(), needed)?;
    for placeholder in placeholders {
        add_placeholder(draft, position, placeholder)?;
    }
    Ok(())
}

fn add_placeholder(
    draft: &mut Draft,
    position: PositionId,
    placeholder: &NewPlaceholder,
) -> Result<(), Problem> {
    let project = draft.project().clone();
    let unserved = &placeholder.unserved;
    let id = add_to(draft, position, &unserved.vehicles, true)?;
    // The placeholder names its types only if some other material there does.
    let materials = project.materials_of(position);
    let types = if materials
        .iter()
        .any(|&id| project[id].scope.types.is_some())
    {
        let types = project.types_in_order(&unserved.types);
        Some(Value::List(
            types.map(|id| project.code(id).into()).collect(),
        ))
    } else {
        None
    };
    let keys = [
        (Key::Name, Some("nothing".into())),
        (Key::Types, types),
        (Key::ValidUntil, placeholder.valid_until.map(Value::Date)),
    ];
    draft.set(id, &keys)
}
