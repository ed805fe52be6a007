//! Candidate repairs for the faults of one position: overlaps and gaps.

use jiff::civil::Date;

use super::candidates::{Candidates, RepairKind};
use crate::check::Reasoner;
use crate::formula::{Formula, Junction};
use crate::model::{
    Draft, EditAction, EntryId, EntryKind, InsertAt, Key, MaterialId, PositionId, Problem,
    Rewording, Value, edits, formula_or_true,
};
use crate::sat::{Gate, SolveResult};

/// The most materials of a position that are widened, or started earlier, on trial.
const MAX_MATERIALS_TRIED: usize = 5;

/// What is added to a position for the vehicles that get nothing there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Filler {
    Variant,
    /// A material that says that those vehicles rightly get no part.
    Placeholder,
}

/// Covers an overlap, with each of its two materials giving way in turn.
pub(super) fn separate(
    candidates: &mut Candidates,
    [first, second]: [MaterialId; 2],
) -> SolveResult<()> {
    let project = candidates.project;
    for (id, other) in [(first, second), (second, first)] {
        // The one that starts later may be the successor, for which the other should have ended.
        if let Some(date) = project[other].scope.valid_from
            && project[id].scope.valid_from < Some(date)
        {
            let action = EditAction::EndForSuccessor {
                material: candidates.code(id),
                date,
                successor: candidates.code(other),
            };
            candidates.offer_key(
                RepairKind::Redate,
                action,
                id.into(),
                Key::ValidUntil,
                Some(Value::Date(date)),
            );
        }
        let selected = candidates.with_rules.encoder.selected(id);
        let other_selected = candidates.with_rules.encoder.selected(other);
        if !candidates
            .with_rules
            .possible(&[selected, !other_selected])?
        {
            // Narrowing would leave it no vehicle.
            candidates.offer_removal(id.into())?;
            continue;
        }
        let narrower = match candidates.narrowed(id, selected, !other_selected)? {
            Some(narrower) => narrower,
            None => {
                let without_other =
                    Formula::all([candidates.formula(id), !candidates.formula(other)]);
                candidates.without_rules.shorten(&without_other)?
            }
        };
        candidates.offer_formula(RepairKind::Narrow, Rewording::Narrow, id.into(), &narrower);
    }
    Ok(())
}

/// Covers a gap: a successor starts too late, a material is missing or too narrow, or the vehicles
/// need nothing there.
pub(super) fn fill_gap(candidates: &mut Candidates, position: PositionId) -> SolveResult<()> {
    start_successors_earlier(candidates, position);
    let gap = candidates.with_rules.encoder.gap(position);
    add_material(candidates, position, gap, Filler::Variant)?;
    add_material(candidates, position, gap, Filler::Placeholder)?;
    widen_a_variant(candidates, position, gap)?;

    let needed = candidates
        .with_rules
        .encoder
        .complete_when(position)
        .unwrap_or(Gate::TRUE);
    if let Some(narrower) = candidates.narrowed(position, needed, !gap)? {
        candidates.offer_formula(
            RepairKind::NarrowNeed,
            Rewording::NarrowCompleteness,
            position.into(),
            &narrower,
        );
    }
    Ok(())
}

/// Starts each material that is still to come on the day when the last one ended, or else today.
fn start_successors_earlier(candidates: &mut Candidates, position: PositionId) {
    let project = candidates.project;
    let today = candidates.analysis.settings().date;
    let materials = project.materials_of(position);
    let ends = materials
        .iter()
        .filter_map(|&id| project[id].scope.valid_until);
    let date = ends.filter(|&end| end <= today).max().unwrap_or(today);
    let coming = materials
        .iter()
        .filter(|&&id| project[id].scope.valid_from > Some(today));
    for &id in coming.take(MAX_MATERIALS_TRIED) {
        let action = EditAction::Start {
            entry: candidates.code(id),
            date,
        };
        candidates.offer_key(
            RepairKind::Redate,
            action,
            id.into(),
            Key::ValidFrom,
            Some(Value::Date(date)),
        );
    }
}

/// Adds a material for just the vehicles of the region. It ends when others start that serve them.
pub(super) fn add_material(
    candidates: &mut Candidates,
    position: PositionId,
    region: Gate,
    filler: Filler,
) -> SolveResult<()> {
    let Some(when) = candidates.with_rules.describe(region)? else {
        return Ok(());
    };
    let until = successors_start(&mut candidates.with_rules, position, region)?;
    let is_placeholder = filler == Filler::Placeholder;
    let kind = if is_placeholder {
        RepairKind::AddPlaceholder
    } else {
        RepairKind::AddMaterial
    };
    let action = EditAction::AddMaterial {
        is_placeholder,
        position: candidates.code(position),
        formula: candidates.project.print(&when),
        until,
    };
    candidates.offer(kind, action, |draft| {
        let id = add_to(draft, position, &when, is_placeholder)?;
        draft.set(id, &[(Key::ValidUntil, until.map(Value::Date))])?;
        Ok(id)
    });
    Ok(())
}

/// Lets one of the position's variants take in just the vehicles of the region.
pub(super) fn widen_a_variant(
    candidates: &mut Candidates,
    position: PositionId,
    region: Gate,
) -> SolveResult<()> {
    let project = candidates.project;
    let date = candidates.analysis.settings().date;
    if !candidates.with_rules.possible(&[region])? {
        return Ok(());
    }
    // The likeliest variant is one that the vehicle just found misses by the fewest conditions.
    let conditions_missed = |&id: &MaterialId| {
        let formula = candidates.formula(id);
        let conditions = Junction::And.split(&formula).iter();
        conditions
            .filter(|condition| !condition.holds(&|atom| candidates.with_rules.has(atom)))
            .count()
    };
    let mut variants: Vec<_> = project
        .variants_of(position)
        .filter(|&id| project[id].scope.is_current(date))
        .collect();
    variants.sort_by_cached_key(conditions_missed);

    let mut widened = Vec::new();
    for id in variants.into_iter().take(MAX_MATERIALS_TRIED) {
        if let Some(formula) = candidates.widened(id, region)? {
            widened.push((id, formula));
        }
    }
    // Those whose formulas grow least come first.
    widened.sort_by_key(|(id, formula)| {
        formula.size() as isize - candidates.formula(*id).size() as isize
    });
    for (id, formula) in widened {
        candidates.offer_formula(
            RepairKind::WidenOther,
            Rewording::Widen,
            id.into(),
            &formula,
        );
    }
    Ok(())
}

/// Returns the first later day by which materials have started at the position that serve all
/// vehicles of the region, if there is such a day.
pub fn successors_start(
    reasoner: &mut Reasoner,
    position: PositionId,
    region: Gate,
) -> SolveResult<Option<Date>> {
    let (project, date) = (reasoner.encoder.project, reasoner.encoder.date);
    let start = |&id: &MaterialId| {
        Some((
            project[id].scope.valid_from.filter(|&start| start > date)?,
            id,
        ))
    };
    let mut coming: Vec<_> = project
        .materials_of(position)
        .iter()
        .filter_map(start)
        .collect();
    coming.sort_unstable();
    let mut unserved = vec![region];
    for (start, id) in coming {
        let (scope, when) = (
            &project[id].scope,
            formula_or_true(&project[id].when).clone(),
        );
        let covered = project
            .product_types()
            .iter()
            .copied()
            .filter(|&id| scope.covers(id));
        let circuit = reasoner.circuit();
        let serves = [
            circuit.of_types(&covered.collect()),
            circuit.formula(&Formula::all([when, scope.in_force(start)])),
        ];
        unserved.push(!circuit.all(serves));
        if !reasoner.possible(&unserved)? {
            return Ok(Some(start));
        }
    }
    Ok(None)
}

/// Adds a material with this usage constraint after the position's last, under a free id like that
/// of its neighbour. Returns the new material.
pub fn add_to(
    draft: &mut Draft,
    position: PositionId,
    when: &Formula,
    placeholder: bool,
) -> Result<EntryId, Problem> {
    let project = draft.project().clone();
    let last = project.materials_of(position).last().copied();
    let node = match (position, last) {
        (PositionId::Node(node), _) => node,
        (_, Some(last)) => project[last].node,
        _ => return Err(Problem::new("an empty virtual node has no node to add to")),
    };
    // Counting on from an id that ends in a part number would seem to name another part.
    let ends_in_part = |id: MaterialId| {
        project[id]
            .part_number()
            .is_some_and(|part| project.code(id).ends_with(part))
    };
    let model_id = match last {
        Some(last) if !project.lists().is_empty() && ends_in_part(last) => {
            format!(
                "{}-{}",
                project.code(node),
                if placeholder { "nothing" } else { "new" }
            )
        }
        Some(last) => project.code(last).to_owned(),
        None => project.code(node).to_owned(),
    };
    let id = project.free_id(EntryKind::Material, &model_id);
    let keys = [
        (Key::Id, Some(id.as_str().into())),
        (Key::Placeholder, Some(Value::Flag(placeholder))),
    ];
    let material = edits::template(&project, EntryKind::Material, Some(node), None)
        .with(&keys, &project)?
        .with_formula(when.clone(), &project);
    match (position, last) {
        // A step mounts no placeholder, but a virtual node must list its own.
        (PositionId::Node(_), _) if placeholder => draft.add(material, InsertAt::Last),
        (_, Some(last)) => draft.add_beside(last, material),
        _ => draft.add(material, InsertAt::Last),
    }
}
