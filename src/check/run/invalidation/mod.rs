//! Tells which units of an earlier check need no new check after some edits or on another date.
//!
//! A unit keeps its result if the entries that it reads are the same (`structure.rs`), and none of
//! them names an option that a change of the rules affects (`rules.rs`). Skipping a unit wrongly
//! would hide a finding, so wherever there is doubt the unit counts as touched.

mod rules;
pub mod structure;

use rustc_hash::FxHashSet;

use self::rules::affected_options;
use self::structure::Unchanged;
use super::unit::Unit;
use crate::check::control::Control;
use crate::check::rules::valid_vehicles::ValidVehicles;
use crate::model::{EntryId, EntryKind, PositionId, Project, nodes_read_by};
use crate::sat::SolveResult;
#[cfg(test)]
use crate::sat::sabotage::{Shortcut, is_broken};

/// Returns the units of `after` whose findings are certain to be the same as they were `before`.
pub fn untouched_units(
    before: &ValidVehicles,
    after: &ValidVehicles,
    control: &Control,
) -> SolveResult<FxHashSet<Unit>> {
    // Whoever changes the engine wants it to answer everything.
    if before.settings.engine != after.settings.engine {
        return Ok(FxHashSet::default());
    }
    #[cfg(test)]
    if is_broken(Shortcut::Invalidation) {
        let (old, new) = (Unit::all(&before.project), Unit::all(&after.project));
        return Ok(new.into_iter().filter(|unit| old.contains(unit)).collect());
    }
    let affected = if before.shares_rules(after) {
        FxHashSet::default()
    } else if let Some(affected) = affected_options(before, after, control)? {
        affected
    } else {
        return Ok(FxHashSet::default());
    };

    let (old, new) = (&before.project, &after.project);
    let unchanged = Unchanged::between(before, after, &affected);
    let has_same_materials = |unit: Unit, id: EntryId| {
        unchanged.entry(id)
            && unit.materials(old) == unit.materials(new)
            && unit
                .materials(new)
                .iter()
                .all(|&id| unchanged.selection(id))
    };
    let has_same_steps = |position| {
        let steps = new.structure().steps(position);
        steps == old.structure().steps(position)
            && steps.iter().all(|&id| unchanged.entry(id.into()))
    };
    // Whether a gap is suspected also depends on how the families and their options are declared.
    let has_same_families = [EntryKind::Group, EntryKind::Variable, EntryKind::Option]
        .into_iter()
        .all(|kind| old.shares_all(new, kind));
    let is_untouched = |&unit: &Unit| match unit {
        Unit::Position(position) if !has_same_families && new.complete_when(position).is_none() => {
            false
        }
        Unit::Position(position @ PositionId::Node(id)) => {
            unchanged.node(id) && has_same_steps(position)
        }
        Unit::Position(position @ PositionId::Virtual(_)) => {
            has_same_materials(unit, position.into()) && has_same_steps(position)
        }
        Unit::Step(id) => has_same_materials(unit, id.into()),
        Unit::Limit(id) => {
            let reads_unchanged_nodes = |project: &Project| {
                nodes_read_by(project, id)
                    .into_iter()
                    .all(|node| unchanged.node(node))
            };
            // A sum can turn on any option, so any change of the rules touches a limit.
            affected.is_empty()
                && old.shares(new, id.into())
                && reads_unchanged_nodes(old)
                && reads_unchanged_nodes(new)
        }
    };
    Ok(Unit::all(new).into_iter().filter(is_untouched).collect())
}
