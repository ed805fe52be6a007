//! Builds one vehicle that meets as many targets as fit together.

use super::targets::Targets;
use crate::check::{ValidVehicles, Vehicle};
use crate::model::{OptionId, TypeId};
use crate::sat::{Gate, PartialVehicle, Savepoint, SolveResult, Stop};

/// So many random vehicles tell how rare each target is.
const SAMPLE_SIZE: usize = 200;

/// A valid vehicle with the targets that it meets.
#[derive(Clone)]
pub(super) struct PackedVehicle {
    pub vehicle: Vehicle,
    pub meets: Vec<usize>,
}

/// A [`PartialVehicle`] that speaks of targets.
pub(super) struct Packer<'a> {
    pub targets: &'a Targets,
    options: &'a [OptionId],
    vehicle: PartialVehicle,
    /// The state in which nothing but the scope is required.
    empty: Savepoint,
    /// The state with only the type of the last start on top of that.
    with_type: Option<(TypeId, Savepoint)>,
    /// The state right after the last start.
    needed: Savepoint,
}

impl<'a> Packer<'a> {
    /// Returns `None` if there is no vehicle in the targets' scope.
    pub fn new(vehicles: &'a ValidVehicles, targets: &'a Targets) -> Option<Self> {
        let mut vehicle = vehicles.partial_vehicle()?;
        vehicle
            .require(&targets.circuit, targets.scope)
            .then(|| Self {
                targets,
                options: vehicles.project.options.ids(),
                empty: vehicle.savepoint(),
                with_type: None,
                needed: vehicle.savepoint(),
                vehicle,
            })
    }

    /// Starts anew with a vehicle of the type that meets the target. Returns false if propagation
    /// proves that there is none.
    pub fn start(&mut self, product_type: TypeId, target: usize) -> bool {
        match self.with_type {
            Some((id, savepoint)) if id == product_type => self.vehicle.restore(savepoint),
            _ => {
                self.clear();
                let mut types = self.targets.types.iter();
                let of_type = types.find(|(id, _)| *id == product_type);
                if !of_type
                    .is_some_and(|&(_, gate)| self.vehicle.require(&self.targets.circuit, gate))
                {
                    return false;
                }
                self.with_type = Some((product_type, self.vehicle.savepoint()));
            }
        }
        let fits = self.add(target);
        self.needed = self.vehicle.savepoint();
        fits
    }

    /// Like [`Self::start`], but leaves the type open.
    pub fn start_in_any_type(&mut self, target: usize) -> bool {
        self.clear();
        self.add(target)
    }

    fn clear(&mut self) {
        self.with_type = None;
        self.vehicle.restore(self.empty);
    }

    /// Requires one more target. Returns false if propagation proves that it does not fit.
    pub fn add(&mut self, target: usize) -> bool {
        self.vehicle
            .require(&self.targets.circuit, self.targets.gates[target])
    }

    /// Tells whether the options that are set so far rule the target out. That is cheaper than
    /// adding it, and misses more.
    pub fn rules_out(&mut self, target: usize) -> bool {
        self.vehicle
            .value(&self.targets.circuit, self.targets.gates[target])
            == Some(false)
    }

    /// Runs `trial`, and takes back all that it has added.
    pub fn on_trial<T>(&mut self, trial: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.vehicle.savepoint();
        let result = trial(self);
        self.vehicle.restore(before);
        result
    }

    /// Completes the vehicle, and gives up those added targets that turn out not to fit. Returns
    /// `None` if there is no vehicle even as it was started.
    pub fn finish_with_most(&mut self, stop: &Stop) -> SolveResult<Option<PackedVehicle>> {
        let is_complete =
            self.vehicle
                .complete_with_most(&self.targets.circuit, self.needed, stop)?;
        Ok(is_complete.then(|| self.read()).flatten())
    }

    /// Completes the vehicle so that it meets all added targets, or returns `None` if none does.
    pub fn finish(&mut self, stop: &Stop) -> SolveResult<Option<PackedVehicle>> {
        let is_complete = self.vehicle.complete(&self.targets.circuit, stop)?;
        Ok(is_complete.then(|| self.read()).flatten())
    }

    /// Returns the completed vehicle. It always has one of the types.
    fn read(&mut self) -> Option<PackedVehicle> {
        let Targets {
            circuit,
            gates,
            types,
            ..
        } = self.targets;
        let mut holds = |gate: Gate| self.vehicle.value(circuit, gate) == Some(true);
        let inputs = circuit.inputs();
        let &(product_type, _) = types.iter().find(|&&(id, _)| holds(inputs.of_type(id)))?;
        let options = self
            .options
            .iter()
            .copied()
            .filter(|id| holds(inputs.option(id.atom())))
            .collect();
        Some(PackedVehicle {
            vehicle: Vehicle {
                product_type,
                options,
            },
            meets: (0..gates.len())
                .filter(|&target| holds(gates[target]))
                .collect(),
        })
    }

    /// Returns all targets, with those first that the fewest random vehicles meet.
    pub fn rarest_first(&mut self, stop: &Stop) -> SolveResult<Vec<usize>> {
        let mut frequencies = vec![0; self.targets.gates.len()];
        for _ in 0..SAMPLE_SIZE {
            self.clear();
            for target in self.finish(stop)?.into_iter().flat_map(|found| found.meets) {
                frequencies[target] += 1;
            }
        }
        let mut targets: Vec<usize> = (0..frequencies.len()).collect();
        targets.sort_by_key(|&target| frequencies[target]);
        Ok(targets)
    }
}
