//! A set of test vehicles that knows how often it has each target, and the greedy way to make one.

use super::packer::{PackedVehicle, Packer};
use super::targets::{Covered, Targets};
use super::{Cover, TestVehicle};
use crate::check::Control;
use crate::sat::{SolveResult, Stop, Undecided};

/// The most missing targets that are tried in one new vehicle.
const MAX_TARGETS_TRIED: usize = 4000;

#[derive(Clone)]
pub(super) struct Fleet<'a> {
    targets: &'a Targets,
    vehicles: Vec<PackedVehicle>,
    /// For each target, the number of vehicles that meet it, and the sum of their indices.
    holders: Vec<(usize, usize)>,
    is_impossible: Vec<bool>,
}

impl<'a> Fleet<'a> {
    pub fn new(targets: &'a Targets) -> Self {
        Self {
            targets,
            vehicles: Vec::new(),
            holders: vec![(0, 0); targets.gates.len()],
            is_impossible: vec![false; targets.gates.len()],
        }
    }

    pub fn len(&self) -> usize {
        self.vehicles.len()
    }

    /// Notes that no vehicle meets any target.
    pub fn mark_all_impossible(&mut self) {
        self.is_impossible.fill(true);
    }

    pub fn is_missing(&self, target: usize) -> bool {
        self.holders[target].0 == 0 && !self.is_impossible[target]
    }

    pub fn missing(&self) -> impl Iterator<Item = usize> {
        (0..self.holders.len()).filter(|&target| self.is_missing(target))
    }

    /// Returns the index of the vehicle that meets the target, if there is just one.
    pub fn only_holder(&self, target: usize) -> Option<usize> {
        let (count, index) = self.holders[target];
        (count == 1).then_some(index)
    }

    /// Returns the vehicle's essential targets, which are those that no other vehicle meets.
    pub fn essentials(&self, index: usize) -> impl Iterator<Item = usize> {
        let meets = self.vehicles[index].meets.iter().copied();
        meets.filter(|&target| self.holders[target].0 == 1)
    }

    fn push(&mut self, vehicle: PackedVehicle) {
        self.vehicles.push(vehicle);
        self.count_in(self.len() - 1);
    }

    pub fn replace(&mut self, index: usize, vehicle: PackedVehicle) {
        self.count_out(index);
        self.vehicles[index] = vehicle;
        self.count_in(index);
    }

    /// Removes a vehicle. The last one takes its index.
    pub fn remove(&mut self, index: usize) {
        let last = self.len() - 1;
        self.count_out(last);
        if let Some(vehicle) = self.vehicles.pop().filter(|_| index != last) {
            self.replace(index, vehicle);
        }
    }

    fn count_in(&mut self, index: usize) {
        for &target in &self.vehicles[index].meets {
            let (count, sum) = self.holders[target];
            self.holders[target] = (count + 1, sum + index);
        }
    }

    fn count_out(&mut self, index: usize) {
        for &target in &self.vehicles[index].meets {
            let (count, sum) = self.holders[target];
            self.holders[target] = (count - 1, sum - index);
        }
    }

    /// Adds vehicles until each target is met or known to be impossible. Each starts from the first
    /// target in `order` that is missing, and takes in the later ones that fit. Returns false if it
    /// is stopped before the end.
    pub fn fill(
        &mut self,
        packer: &mut Packer,
        order: &[usize],
        control: &Control,
    ) -> SolveResult<bool> {
        for (done, &target) in order.iter().enumerate() {
            if !self.is_missing(target) {
                continue;
            }
            control.set_progress(done, 2 * order.len());
            match self.vehicle_for(target, &order[done..], packer, &control.stop) {
                Ok(Some(vehicle)) => self.push(vehicle),
                Ok(None) => self.is_impossible[target] = true,
                Err(Undecided::Cancelled | Undecided::TimedOut) => return Ok(false),
                Err(why) => return Err(why),
            }
        }
        Ok(true)
    }

    fn vehicle_for(
        &self,
        target: usize,
        others: &[usize],
        packer: &mut Packer,
        stop: &Stop,
    ) -> SolveResult<Option<PackedVehicle>> {
        if !packer.start_in_any_type(target) {
            return Ok(None);
        }
        let Some(plain) = packer.finish(stop)? else {
            return Ok(None);
        };
        packer.start(plain.vehicle.product_type, target);
        let missing = others.iter().filter(|&&other| self.is_missing(other));
        for &other in missing.take(MAX_TARGETS_TRIED) {
            packer.add(other);
        }
        Ok(packer.finish_with_most(stop)?.or(Some(plain)))
    }

    /// Returns the targets of each vehicle.
    pub fn targets_met(&self) -> Vec<Vec<usize>> {
        self.vehicles
            .iter()
            .map(|vehicle| vehicle.meets.clone())
            .collect()
    }

    /// Returns the targets that are met, with those first that the fewest vehicles meet. Among
    /// equals, `order` decides.
    pub fn rarest_covered(&self, order: &[usize]) -> Vec<usize> {
        let mut targets = order.to_vec();
        targets.retain(|&target| self.holders[target].0 > 0);
        targets.sort_by_key(|&target| self.holders[target].0);
        targets
    }

    /// Returns the result, with the vehicles in the order of what they add.
    pub fn into_cover(mut self, never_together: &[usize], is_unfinished: bool) -> Cover {
        let covered = &self.targets.covered;
        let items = |targets: &mut dyn Iterator<Item = usize>| {
            let mut items: Vec<Covered> = targets
                .flat_map(|target| &covered[target])
                .copied()
                .collect();
            items.sort_unstable();
            items
        };
        let left = items(&mut self.missing());
        let impossible =
            items(&mut (0..covered.len()).filter(|&target| self.is_impossible[target]));

        let mut is_had = vec![false; covered.len()];
        let mut vehicles = Vec::new();
        let gain = |vehicle: &PackedVehicle| -> usize {
            vehicle
                .meets
                .iter()
                .map(|&target| covered[target].len())
                .sum()
        };
        while let Some(best) = (0..self.len())
            .rev()
            .max_by_key(|&index| gain(&self.vehicles[index]))
        {
            let PackedVehicle { vehicle, meets } = self.vehicles.remove(best);
            for &target in &meets {
                is_had[target] = true;
            }
            for other in &mut self.vehicles {
                other.meets.retain(|&target| !is_had[target]);
            }
            if !meets.is_empty() {
                let adds = items(&mut meets.into_iter());
                vehicles.push(TestVehicle { vehicle, adds });
            }
        }
        let mut never_together: Vec<_> = never_together
            .iter()
            .map(|&target| covered[target][0])
            .collect();
        never_together.sort_unstable();
        Cover {
            vehicles,
            never_together,
            left,
            impossible,
            is_unfinished,
        }
    }
}
