//! Makes a fleet smaller, by local search with weights.
//!
//! It takes out the vehicle that is missed least, and then tries to find room in the others for the
//! targets that went with it. One step rebuilds one vehicle around a missing target, and may push out
//! others for it. A target that stays missing gains weight, until it wins against those in its way.
//! The row weighting heuristics for set cover work like this.

use std::cmp::Reverse;
use std::collections::VecDeque;

use fastrand::Rng;

use super::fleet::Fleet;
use super::packer::Packer;
use crate::check::Control;
use crate::sat::Stop;

/// The search ends after this many steps in a row without a better fleet, for each of its vehicles.
const IDLE_STEPS_PER_VEHICLE: usize = 25;
const MIN_IDLE_STEPS: usize = 200;
/// A vehicle that has been tried is left alone for so many steps, so that no step is undone at once.
const TABU_STEPS: usize = 5;
/// A rebuilt vehicle tries to take in up to so many missing targets, and as many that only one other
/// vehicle has. The latter makes room there.
const TARGETS_TRIED: usize = 60;

/// Leaves the smallest fleet that it finds with all targets. If that has more than `max_vehicles`, it
/// leaves one of that size with as few missing as it finds.
pub(super) fn shrink(
    fleet: &mut Fleet,
    packer: &mut Packer,
    max_vehicles: Option<usize>,
    control: &Control,
) {
    let mut search = Search {
        weights: vec![1; packer.targets.gates.len()],
        tabu: VecDeque::new(),
        packer,
        rng: Rng::with_seed(1),
    };
    let patience = (IDLE_STEPS_PER_VEHICLE * fleet.len()).max(MIN_IDLE_STEPS);
    // With far too few vehicles allowed, the time is better spent on those.
    if max_vehicles.is_none_or(|max| 3 * max >= 2 * fleet.len()) {
        search.remove_vehicles(fleet, patience, control);
    }
    if let Some(max) = max_vehicles.filter(|&max| max < fleet.len()) {
        search.make_most_of(max, fleet, patience, control);
    }
}

struct Search<'a, 'b> {
    packer: &'a mut Packer<'b>,
    /// What it costs to miss each target.
    weights: Vec<usize>,
    /// The vehicles that were tried in the last steps.
    tabu: VecDeque<usize>,
    rng: Rng,
}

impl Search<'_, '_> {
    fn remove_vehicles(&mut self, best: &mut Fleet, patience: usize, control: &Control) {
        let mut fleet = best.clone();
        let (mut idle_steps, mut most_idle_steps) = (0, 0);
        while idle_steps < patience && control.stop.check().is_ok() {
            if fleet.missing().next().is_none() {
                best.clone_from(&fleet);
                if fleet.len() <= 1 {
                    return;
                }
                self.remove_least_missed(&mut fleet);
                idle_steps = 0;
                continue;
            }
            self.step(&mut fleet, &control.stop);
            for target in fleet.missing() {
                self.weights[target] += 1;
            }
            idle_steps += 1;
            most_idle_steps = most_idle_steps.max(idle_steps);
            control.set_progress(patience + most_idle_steps, 2 * patience);
        }
    }

    /// Cuts the fleet down to `size`, and then takes every step that loses no more than it gains.
    fn make_most_of(&mut self, size: usize, fleet: &mut Fleet, patience: usize, control: &Control) {
        self.weights = self.packer.targets.covered.iter().map(Vec::len).collect();
        while fleet.len() > size {
            self.remove_least_missed(fleet);
        }
        for step in 0..patience {
            if control.stop.check().is_err() {
                return;
            }
            control.set_progress(patience + step, 2 * patience);
            self.step(fleet, &control.stop);
        }
    }

    fn remove_least_missed(&self, fleet: &mut Fleet) {
        if let Some(index) =
            (0..fleet.len()).min_by_key(|&index| self.weight_of(fleet.essentials(index)))
        {
            fleet.remove(index);
        }
    }

    fn weight_of(&self, targets: impl Iterator<Item = usize>) -> usize {
        targets.map(|target| self.weights[target]).sum()
    }

    /// Rebuilds one vehicle for a missing target, if that gains at least as much as it loses.
    fn step(&mut self, fleet: &mut Fleet, stop: &Stop) {
        let mut missing: Vec<usize> = fleet.missing().collect();
        self.rng.shuffle(&mut missing);
        let mut types = self.packer.targets.types.clone();
        self.rng.shuffle(&mut types);
        let Some(&target) = missing.first() else {
            return;
        };
        if !types
            .into_iter()
            .any(|(id, _)| self.packer.start(id, target))
        {
            return;
        }
        let Some(index) = self.vehicle_with_most_room(fleet) else {
            return;
        };

        let essentials = self.heaviest_first(fleet.essentials(index).collect());
        missing.truncate(TARGETS_TRIED);
        let is_elsewhere = |&other: &usize| {
            fleet
                .only_holder(other)
                .is_some_and(|holder| holder != index)
        };
        let of_others = self
            .rng
            .choose_multiple((0..self.weights.len()).filter(is_elsewhere), TARGETS_TRIED);
        for other in [
            essentials.clone(),
            self.heaviest_first(missing),
            self.heaviest_first(of_others),
        ]
        .concat()
        {
            self.packer.add(other);
        }
        let Ok(Some(rebuilt)) = self.packer.finish_with_most(stop) else {
            return;
        };
        let gained = rebuilt
            .meets
            .iter()
            .copied()
            .filter(|&other| fleet.is_missing(other));
        let lost = essentials
            .into_iter()
            .filter(|other| rebuilt.meets.binary_search(other).is_err());
        if self.weight_of(gained) >= self.weight_of(lost) {
            fleet.replace(index, rebuilt);
        }
        self.tabu.push_front(index);
        self.tabu.truncate(TABU_STEPS.min(fleet.len() / 2));
    }

    /// Returns the vehicle whose essential targets go best with what the packer has been started on.
    fn vehicle_with_most_room(&mut self, fleet: &Fleet) -> Option<usize> {
        let mut sure_losses = vec![0; fleet.len()];
        for target in 0..self.weights.len() {
            if let Some(holder) = fleet.only_holder(target)
                && self.packer.rules_out(target)
            {
                sure_losses[holder] += self.weights[target];
            }
        }
        let free = (0..fleet.len()).filter(|index| !self.tabu.contains(index));
        free.min_by_key(|&index| (sure_losses[index], self.rng.u32(..)))
    }

    fn heaviest_first(&mut self, mut targets: Vec<usize>) -> Vec<usize> {
        self.rng.shuffle(&mut targets);
        targets.sort_by_key(|&target| Reverse(self.weights[target]));
        targets
    }
}
