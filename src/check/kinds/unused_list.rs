//! What is special about parts lists: `unused-list`, and the types that count against an entry of a
//! list that no vehicle selects.

use crate::check::encoder::BomEncoder;
use crate::check::findings::finding::{Fault, Finding};
use crate::model::{ListId, MaterialId, Project, TypeSet};
use crate::sat::{ProverSession, SolveResult};

pub fn unused_lists(project: &Project, live: &TypeSet) -> Vec<Finding> {
    let lists = project.lists();
    let unused = lists
        .top_down()
        .iter()
        .filter(|&&id| lists[id].uses.is_empty() && !live.is_empty());
    unused
        .map(|&id| Finding {
            fault: Fault::UnusedList(lists[id].tops[0]),
            types: live.clone(),
        })
        .collect()
}

/// The finding about a material of `list` that no vehicle selects in the `unselected` types, if that
/// is a fault. `among` must hold all types that have vehicles.
///
/// Only the types in which some vehicle has the list's assembly count, so that an assembly that has
/// run out does not turn all its parts into findings.
pub fn unselected_in_list(
    encoder: &mut BomEncoder,
    session: &mut ProverSession,
    (id, list): (MaterialId, ListId),
    unselected: &TypeSet,
    among: &TypeSet,
) -> SolveResult<Option<Finding>> {
    if unselected.is_empty() {
        return Ok(None);
    }
    let has_assembly = encoder.has_assembly(list);
    let with_assembly = session.types_with(&mut encoder.circuit, has_assembly, among)?;
    let types = match &encoder.project[id].scope.types {
        _ if with_assembly.is_empty() => return Ok(None),
        None if !(&with_assembly - unselected).is_empty() => return Ok(None),
        // The material is only for types that never have the assembly.
        Some(own) if !own.iter().any(|&own| with_assembly.contains(own)) => unselected.clone(),
        _ => unselected & &with_assembly,
    };
    let alone = encoder.alone(id);
    let fault = match session.find(&mut encoder.circuit, alone, &types)? {
        Some(_) => Fault::Orphan(id),
        None => Fault::Unconstructible(id),
    };
    Ok((!types.is_empty()).then_some(Finding { fault, types }))
}
