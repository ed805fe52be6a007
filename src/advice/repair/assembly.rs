//! Candidate repairs for a material that its assemblies never take, and for an ambiguous variant.
//!
//! An assembly is a node above the material, and its variants are the materials there. It "takes"
//! the material if some vehicle selects both the material and one of those variants.

use super::candidates::{Candidates, RepairKind};
use super::position::{Filler, add_material, add_to, widen_a_variant};
use crate::check::in_force;
use crate::formula::{Formula, Junction};
use crate::model::{EditAction, Key, MaterialId, NodeId, PositionId, Rewording, edits};
use crate::sat::{Gate, SolveResult};

/// The most assemblies above a material in which a missing variant is looked for.
const MAX_ASSEMBLIES: usize = 4;
/// The most ways in which a material's own constraint is widened.
const MAX_WIDENINGS: usize = 6;
/// The most variants that one is split into. Nobody would accept a repair that makes more.
const MAX_PIECES: usize = 8;

/// Covers the three reasons why a material never meets the nearest `levels` assemblies above it: a
/// variant is missing there, a constraint is too strict, or the material should not exist.
pub(super) fn bring_into_assemblies(
    candidates: &mut Candidates,
    id: MaterialId,
    levels: usize,
) -> SolveResult<()> {
    let project = candidates.project;
    candidates.with_rules.enter_list(project.list_of(id));
    let selected = candidates.with_rules.encoder.selected(id);
    let assemblies = project.structure().assemblies(project[id].node);
    for assembly in assemblies.take(levels.min(MAX_ASSEMBLIES)) {
        let position = PositionId::Node(assembly);
        let is_there = candidates.with_rules.encoder.any_variant(position);
        let left_out = candidates.with_rules.circuit().all([selected, !is_there]);
        if !candidates.with_rules.possible(&[left_out])? {
            continue;
        }
        add_material(candidates, position, left_out, Filler::Variant)?;
        // The missing variant may be meant for more vehicles than this one material's.
        let needed = candidates
            .with_rules
            .encoder
            .complete_when(position)
            .unwrap_or(Gate::TRUE);
        let all_left_out = candidates.with_rules.circuit().all([needed, !is_there]);
        add_material(candidates, position, all_left_out, Filler::Variant)?;
        widen_a_variant(candidates, position, left_out)?;
    }
    widen_material(candidates, id, levels)?;
    candidates.offer_removal(id.into())?;
    Ok(())
}

/// Widens the material's own constraint until it meets its assemblies.
fn widen_material(candidates: &mut Candidates, id: MaterialId, levels: usize) -> SolveResult<()> {
    let project = candidates.project;
    let formula = candidates.formula(id);
    let reasoner = &mut candidates.with_rules;
    let in_force = in_force(
        &project[id].scope,
        reasoner.encoder.date,
        reasoner.circuit(),
    );
    let assembled = reasoner.encoder.assembled(project[id].node, levels);

    // Each condition is dropped in turn, and of the others as many are kept as can be.
    let conditions = Junction::And.split(&formula);
    for dropped in 0..conditions.len().min(MAX_WIDENINGS) {
        let mut gates = vec![in_force, assembled];
        let mut kept = Vec::new();
        for (index, condition) in conditions.iter().enumerate() {
            if index == dropped {
                continue;
            }
            gates.push(candidates.with_rules.circuit().formula(condition));
            if candidates.with_rules.possible(&gates)? {
                kept.push(condition.clone());
            } else {
                gates.pop();
            }
        }
        if !kept.is_empty() {
            candidates.offer_formula(
                RepairKind::WidenOwn,
                Rewording::Widen,
                id.into(),
                &Formula::all(kept),
            );
        }
    }

    // A constraint with only one condition has nothing to drop. It can be widened to the vehicles
    // of one of the assembly's variants instead.
    if conditions.len() == 1
        && let Some(assembly) = project.structure().assembly(project[id].node)
    {
        for variant in project
            .variants_of(PositionId::Node(assembly))
            .take(MAX_WIDENINGS)
        {
            let with_variant = candidates.with_rules.encoder.selected(variant);
            let region = candidates
                .with_rules
                .circuit()
                .all([with_variant, assembled]);
            if let Some(wider) = candidates.widened(id, region)? {
                candidates.offer_formula(RepairKind::WidenOwn, Rewording::Widen, id.into(), &wider);
            }
        }
    }
    Ok(())
}

/// Splits an assembly variant into one variant for each part that the child holds in it.
pub(super) fn split_variant(
    candidates: &mut Candidates,
    variant: MaterialId,
    child: NodeId,
) -> SolveResult<()> {
    let project = candidates.project;
    let position = PositionId::Node(child);
    let reasoner = &mut candidates.with_rules;
    let selected = reasoner.encoder.selected(variant);
    let mut outcomes = reasoner.encoder.outcomes(position);

    // Without a completeness constraint, only a placeholder can say that the child is rightly empty.
    let is_empty = !reasoner.circuit().any(outcomes.iter().copied());
    let mut placeholder = None;
    if project.complete_when(position).is_none() && reasoner.possible(&[selected, is_empty])? {
        placeholder = reasoner.describe(is_empty)?;
    }
    if placeholder.is_some() {
        outcomes.push(is_empty);
    }

    let mut pieces = Vec::new();
    for outcome in outcomes {
        if pieces.len() <= MAX_PIECES && candidates.with_rules.possible(&[selected, outcome])? {
            let Some(piece) = candidates.narrowed(variant, selected, outcome)? else {
                return Ok(());
            };
            pieces.push(piece);
        }
    }
    let action = match (pieces.len(), &placeholder) {
        (2..=MAX_PIECES, _) => EditAction::Split {
            variant: candidates.code(variant),
            pieces: pieces.len(),
            child: candidates.code(child),
            adds_placeholder: placeholder.is_some(),
        },
        (1, Some(_)) => EditAction::AllowEmpty {
            node: candidates.code(child),
        },
        _ => return Ok(()),
    };
    candidates.offer(RepairKind::Split, action, |draft| {
        if let Some(when) = &placeholder {
            add_to(draft, position, when, true)?;
        }
        // Each copy goes right after the original, so the last is added first.
        for piece in pieces[1..].iter().rev() {
            // Other contents make another part. It has no number yet, so its id stands in for one.
            let copy = edits::copy_of(draft.project(), variant.into())
                .with(&[(Key::Part, None)], project)?;
            let part = copy.label().id.clone();
            draft.add_beside(variant, copy.with_formula(piece.clone(), project))?;
            draft.inherit_list(variant, &part)?;
        }
        draft.set_formula(variant.into(), &pieces[0])?;
        Ok(variant.into())
    });
    Ok(())
}
