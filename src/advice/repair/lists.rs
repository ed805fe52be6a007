//! Candidate repairs for a material that its parts list never takes, and for a list that nothing uses.

use super::candidates::{Candidates, RepairKind};
use crate::formula::Formula;
use crate::model::{
    EditAction, Key, ListId, MaterialId, NodeId, PositionId, Project, Rewording, TypeSet,
};
use crate::sat::SolveResult;

/// The most uses of a list at which repairs are looked for.
const MAX_USES: usize = 4;
/// The most typing slips by which a list's part number may differ from the one that was meant.
const MAX_EDIT_DISTANCE: usize = 2;

/// Covers a material whose vehicles of these types never have the assembly of its parts list. It may
/// belong to another variant of that assembly, or it or the assembly may be meant for more vehicles.
pub(super) fn bring_into_list(
    candidates: &mut Candidates,
    id: MaterialId,
    types: &TypeSet,
) -> SolveResult<()> {
    let project = candidates.project;
    let Some(list) = project.list_of(id) else {
        return Ok(());
    };
    let reasoner = &mut candidates.with_rules;
    let meets_constraint = reasoner.encoder.selected_alone(id);
    let of_types = reasoner.circuit().of_types(types);
    let wanted = reasoner.circuit().all([meets_constraint, of_types]);
    let has_assembly = reasoner.encoder.has_assembly(list);
    if reasoner.possible(&[wanted, has_assembly])? {
        // It is an orphan of a node within the list, not of the list.
        return Ok(());
    }

    for &user in project.lists()[list].uses.iter().take(MAX_USES) {
        let siblings = project.variants_of(PositionId::Node(project[user].node));
        for other in siblings.filter_map(|sibling| project.lists().carried_by(sibling)) {
            let has_other = candidates.with_rules.encoder.has_assembly(other);
            if other != list && candidates.with_rules.possible(&[wanted, has_other])? {
                offer_move(candidates, id, other);
            }
        }
        if let Some(wider) = candidates.widened(user, meets_constraint)? {
            candidates.offer_formula(
                RepairKind::WidenOther,
                Rewording::Widen,
                user.into(),
                &wider,
            );
        }
    }
    if project[id].scope.types.is_some() {
        let action = EditAction::ApplyToAllTypes {
            entry: candidates.code(id),
        };
        candidates.offer_key(RepairKind::WidenOwn, action, id.into(), Key::Types, None);
    }
    if candidates.formula(id) != Formula::TRUE {
        let action = EditAction::PutIntoEvery {
            material: candidates.code(id),
            assembly: project.lists()[list].part.to_string(),
        };
        candidates.offer_key(RepairKind::DropOwn, action, id.into(), Key::When, None);
    }
    Ok(())
}

fn offer_move(candidates: &mut Candidates, id: MaterialId, list: ListId) {
    let assembly = &candidates.project.lists()[list].part;
    let action = EditAction::MoveToList {
        material: candidates.code(id),
        assembly: assembly.to_string(),
    };
    candidates.offer(RepairKind::Move, action, |draft| {
        draft.move_to_list(id.into(), assembly).map(|()| id.into())
    });
}

/// Covers the unused list in which the node stands: its part number is mistyped, or it is obsolete.
pub(super) fn use_or_remove_list(candidates: &mut Candidates, node: NodeId) {
    let project = candidates.project;
    let Some(list) = project.list_of(node) else {
        return;
    };
    let list = &project.lists()[list];
    let similar = similar_part_numbers(project, &list.part);
    for part in similar.into_iter().take(RepairKind::Move.max_offered()) {
        let action = EditAction::MakeListOf {
            assembly: part.to_owned(),
        };
        candidates.offer(RepairKind::Move, action, |draft| {
            for &top in &list.tops {
                draft.set(top.into(), &[(Key::PartOf, Some(part.into()))])?;
            }
            Ok(node.into())
        });
    }
    let action = EditAction::RemoveList {
        assembly: list.part.to_string(),
    };
    candidates.offer(RepairKind::Remove, action, |draft| {
        for &top in &list.tops {
            draft.remove(top.into())?;
        }
        Ok(node.into())
    });
}

/// Lists the part numbers that have no list yet and of which `typed` could be a slip, nearest first.
fn similar_part_numbers<'a>(project: &'a Project, typed: &str) -> Vec<&'a str> {
    let mut similar = Vec::new();
    for (id, material) in project.materials.iter() {
        if project.lists().carried_by(id).is_none()
            && let Some(part) = material.part_number()
        {
            let distance = strsim::osa_distance(&part.to_lowercase(), &typed.to_lowercase());
            if distance <= MAX_EDIT_DISTANCE && 2 * distance < typed.len() {
                similar.push((distance, part));
            }
        }
    }
    similar.sort_unstable();
    similar.dedup();
    similar.into_iter().map(|(_, part)| part).collect()
}
