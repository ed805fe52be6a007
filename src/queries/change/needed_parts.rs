//! Finds the parts that a project needs on one date, and compares two such states. The impact of a
//! plan, the timeline and the comparison of versions all call it.
//!
//! A part is *needed* if some valid vehicle selects a variant with its number. A change between two
//! states is *induced* if the material's own dates and keys do not account for it, as when an
//! option has run out three rules away.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::parts_delta::{PartChange, PartsDelta};
use crate::check::{Control, Unchanged, ValidVehicles};
use crate::model::{MaterialId, Project};
use crate::sat::SolveResult;

/// Neighbouring materials share formulas, so this many share a circuit.
const MATERIALS_PER_BATCH: usize = 100;

/// The variants that some valid vehicle selects, in one state of a project.
pub(super) struct NeededParts {
    pub vehicles: ValidVehicles,
    selected: FxHashSet<MaterialId>,
}

/// Which way the parts go that only one of two states needs.
#[derive(Clone, Copy, PartialEq, Eq)]
enum NeededOnly {
    Before,
    After,
}

impl NeededParts {
    /// Finds the needed parts. If `earlier` has the same valid vehicles, its answers are taken over
    /// for the materials that have not changed.
    pub fn of(
        vehicles: ValidVehicles,
        earlier: Option<&Self>,
        control: &Control,
    ) -> SolveResult<Self> {
        let project = &vehicles.project;
        let mut to_ask = project.materials.ids().to_vec();
        to_ask.retain(|&id| !project[id].placeholder);
        let mut selected = FxHashSet::default();
        if let Some(earlier) = earlier
            && earlier.vehicles.shares_rules(&vehicles)
        {
            let no_options = FxHashSet::default();
            let unchanged = Unchanged::between(&earlier.vehicles, &vehicles, &no_options);
            let (known, changed): (Vec<_>, Vec<_>) =
                to_ask.into_iter().partition(|&id| unchanged.selection(id));
            selected.extend(known.into_iter().filter(|id| earlier.selected.contains(id)));
            to_ask = changed;
        }
        selected.extend(selected_by_some_vehicle(&vehicles, &to_ask, control)?);
        Ok(Self { vehicles, selected })
    }

    /// Returns the parts that come and go from this state to the later one.
    pub fn delta_to(&self, later: &Self, control: &Control) -> SolveResult<Arc<PartsDelta>> {
        Ok(Arc::new(PartsDelta {
            before: (self.vehicles.project.clone(), self.vehicles.settings.date),
            after: (later.vehicles.project.clone(), later.vehicles.settings.date),
            added: later.parts_not_in(self, NeededOnly::After, control)?,
            superfluous: self.parts_not_in(later, NeededOnly::Before, control)?,
        }))
    }

    /// Returns each selected variant with its part number, in file order.
    fn parts(&self) -> impl Iterator<Item = (&str, MaterialId)> {
        let materials = self.vehicles.project.materials.iter();
        materials
            .filter(|(id, _)| self.selected.contains(id))
            .filter_map(|(id, material)| Some((material.part_number()?, id)))
    }

    /// Returns the parts that this state needs and the other does not, sorted by part number.
    fn parts_not_in(
        &self,
        other: &Self,
        needed: NeededOnly,
        control: &Control,
    ) -> SolveResult<Vec<PartChange>> {
        let needed_by_other: FxHashSet<_> = other.parts().map(|(part, _)| part).collect();
        // Each part is represented by one material. An induced one is preferred, since that is the
        // one which would be overlooked.
        let mut representatives = BTreeMap::new();
        for (part, id) in self.parts() {
            if needed_by_other.contains(part) {
                continue;
            }
            let is_induced = !self.differs_by_itself(other, id);
            let (material, was_induced) = representatives.entry(part).or_insert((id, is_induced));
            if is_induced && !*was_induced {
                *material = id;
                *was_induced = true;
            }
        }

        let live = self.vehicles.live_types();
        let mut prover = self.vehicles.rule_base.prover();
        let mut encoder = self.vehicles.encoder();
        let mut session = prover.get().session(&control.stop);
        let mut changes = Vec::new();
        for (part, (material, is_induced)) in representatives {
            let selected = encoder.selected(material);
            changes.push(PartChange {
                part: part.into(),
                is_added: needed == NeededOnly::After,
                material,
                types: session.types_with(&mut encoder.circuit, selected, live)?,
                is_induced,
            });
        }
        Ok(changes)
    }

    /// Returns whether the material itself accounts for a difference between the two states: the
    /// other lacks it, it was edited in a way that matters, or it starts or ends in between.
    fn differs_by_itself(&self, other: &Self, id: MaterialId) -> bool {
        let ours = &self.vehicles.project;
        let theirs = &other.vehicles.project;
        let dates = [self.vehicles.settings.date, other.vehicles.settings.date];
        !theirs.materials.contains(id)
            || deciding_keys(ours, id) != deciding_keys(theirs, id)
            || ours.starts_or_ends(id.into(), dates)
    }
}

/// Returns what decides, in the material itself, which vehicles need which part through it.
fn deciding_keys(project: &Project, id: MaterialId) -> impl PartialEq {
    let material = &project[id];
    let formula = material.when.as_ref().map(|when| &when.formula);
    let assembly = project.list_of(id).map(|list| &project.lists()[list].part);
    (material.part_number(), formula, &material.scope, assembly)
}

/// Returns those of the materials that some valid vehicle selects.
fn selected_by_some_vehicle(
    vehicles: &ValidVehicles,
    materials: &[MaterialId],
    control: &Control,
) -> SolveResult<Vec<MaterialId>> {
    let live = vehicles.live_types();
    let batches: Vec<_> = materials.chunks(MATERIALS_PER_BATCH).collect();
    let found = control.spread(
        &batches,
        || vehicles.rule_base.prover(),
        |prover, batch| {
            let mut encoder = vehicles.encoder();
            let mut session = prover.get().session(&control.stop);
            let mut selected = Vec::new();
            for &id in *batch {
                let gate = encoder.selected(id);
                if session.find(&mut encoder.circuit, gate, live)?.is_some() {
                    selected.push(id);
                }
            }
            Ok(selected)
        },
    )?;
    Ok(found.concat())
}
