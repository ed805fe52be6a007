//! Finds the positions that have no part for an option that has just joined a family.

use crate::check::{Analysis, Control, has, in_force};
use crate::model::{EntryId, EntryKind, Family, OptionId, PositionId, Project, formula_or_true};
use crate::sat::SolveResult;

/// An option that an edit has put into a family.
#[derive(Clone, Debug)]
pub struct NewMember {
    pub option: OptionId,
    pub family: Family,
}

/// Lists the options by which families have grown from one version of a project to the next.
pub fn new_members(before: &Project, after: &Project) -> Vec<NewMember> {
    // This runs after every edit, and most leave the families alone.
    let kinds = [EntryKind::Group, EntryKind::Variable, EntryKind::Rule];
    if kinds.into_iter().all(|kind| before.shares_all(after, kind)) {
        return Vec::new();
    }
    let earlier = before.families();
    let mut members = Vec::new();
    for family in after.families() {
        if let Some(old) = earlier.iter().find(|old| old.entry == family.entry)
            && old.options.len() < family.options.len()
        {
            let new = family.options.iter().filter(|id| !old.options.contains(id));
            members.extend(new.map(|&option| NewMember {
                option,
                family: family.clone(),
            }));
        }
    }
    members
}

/// Lists the positions that choose by the family, and give some vehicle with the new option nothing.
///
/// That counts if it is a gap, or if the vehicle would get a part with any other option of the family.
/// A part that only leather seats get is thus not missed for a new cloth.
pub fn positions_without_part(
    analysis: &Analysis,
    member: &NewMember,
    control: &Control,
) -> SolveResult<Vec<PositionId>> {
    let (project, vehicles) = (analysis.project(), &analysis.vehicles);
    let mut others = member.family.options.clone();
    let is_in_use = |id: OptionId| {
        let mut materials = project.materials.ids().iter();
        materials.any(|&user| project.depends_on(user.into(), &|option| option == id))
    };
    // An option that no material names may be new itself, and then shows nothing. But where only one
    // is named, those others are what tells its own parts from those of the whole family.
    let named: Vec<_> = others.iter().copied().filter(|&id| is_in_use(id)).collect();
    others.retain(|&id| id != member.option && !vehicles.is_dead(id));
    others.retain(|id| named.contains(id) || named.len() < 2);

    let mut encoder = vehicles.encoder();
    let mut prover = vehicles.rule_base.prover();
    let mut session = prover.get().session(&control.stop);
    let mut positions = Vec::new();
    for position in project.positions().filter(|&id| project.is_exclusive(id)) {
        let materials = project.materials_of(position);
        let names_family = |id: EntryId| project.depends_on(id, &|option| others.contains(&option));
        if !materials.iter().any(|&id| names_family(id.into())) {
            continue;
        }
        let mut filled_otherwise = Vec::new();
        for &other in &others {
            let mut selected = Vec::new();
            for &id in materials {
                let when = formula_or_true(&project[id].when).assign(&|atom| {
                    let is_swapped = atom == other.atom() || atom == member.option.atom();
                    is_swapped.then_some(atom == other.atom())
                });
                let circuit = &mut encoder.circuit;
                let both = [
                    in_force(&project[id].scope, encoder.date, circuit),
                    circuit.formula(&when),
                ];
                selected.push(circuit.all(both));
            }
            filled_otherwise.push(encoder.circuit.any(selected));
        }
        let list = project.list_of(position);
        let has_list = encoder.has_assembly_if_any(list);
        let filled = encoder.any_selected(materials.iter().copied());
        let gap = encoder.gap(position);
        let circuit = &mut encoder.circuit;
        let filled_otherwise = circuit.all(filled_otherwise);
        let is_missed = circuit.any([gap, filled_otherwise]);
        let unserved = circuit.all([has(member.option, circuit), has_list, !filled, is_missed]);
        if session
            .find(circuit, unserved, vehicles.live_types())?
            .is_some()
        {
            positions.push(position);
        }
    }
    Ok(positions)
}
