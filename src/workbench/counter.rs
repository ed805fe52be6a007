//! Counting in the background. It starts only when someone asks, since it can take a minute.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::open_project::Workbench;
use super::task::Task;
use crate::check::{Analysis, Fault, Finding, ValidVehicles};
use crate::model::TypeSet;
use crate::queries::vehicles::{Choices, Share, VehicleCounts};
use crate::sat::{SolveResult, Undecided};

type Shares = FxHashMap<Fault, Share>;

#[derive(Default)]
pub struct Counter {
    pub is_wanted: bool,
    vehicle_counts: Option<(ValidVehicles, Task<Arc<VehicleCounts>>)>,
    remaining: Option<(Choices, Task<Share>)>,
    vehicles_hit: Option<(Arc<Analysis>, TypeSet, Task<Shares>)>,
}

impl Counter {
    pub fn vehicle_counts(&self) -> Option<&Arc<VehicleCounts>> {
        self.vehicle_counts.as_ref()?.1.value()
    }

    /// Why there will be no counts.
    pub fn failure(&self) -> Option<&Undecided> {
        self.vehicle_counts.as_ref()?.1.result()?.as_ref().err()
    }

    pub fn remaining(&self) -> Option<&SolveResult<Share>> {
        self.remaining.as_ref()?.1.result()
    }

    pub fn vehicles_hit(&self) -> Option<&FxHashMap<Fault, Share>> {
        self.vehicles_hit.as_ref()?.2.value()
    }

    /// `vehicles_hit` has the findings to count the sufferers of, and among which types. Says whether there is news.
    pub fn poll(
        &mut self,
        bench: &Workbench,
        choices: Option<&Choices>,
        vehicles_hit: Option<(&dyn Fn() -> Vec<Finding>, TypeSet)>,
    ) -> bool {
        let Some(analysis) = bench.current().filter(|_| self.is_wanted) else {
            return false;
        };
        if self
            .vehicle_counts
            .as_ref()
            .is_none_or(|(vehicles, _)| !vehicles.has_vehicles_of(&analysis.vehicles))
        {
            let task = bench.ask(|analysis, control| {
                VehicleCounts::of(
                    &analysis.vehicles,
                    analysis.vehicles.live_types(),
                    &control.sparing(),
                )
                .map(Arc::new)
            });
            *self = Self {
                is_wanted: true,
                vehicle_counts: task.map(|task| (analysis.vehicles.clone(), task)),
                ..Self::default()
            };
        }
        let is_new = self
            .vehicle_counts
            .as_mut()
            .is_some_and(|(_, task)| task.poll());
        let Some(vehicle_counts) = self.vehicle_counts().cloned() else {
            return is_new;
        };
        if self.remaining.as_ref().map(|(own, _)| own) != choices {
            let (vehicle_counts, own) = (vehicle_counts.clone(), choices.cloned());
            self.remaining = own.clone().zip(own.and_then(|own| {
                bench.ask(move |analysis, control| {
                    vehicle_counts.remaining(&analysis.vehicles, &own, control)
                })
            }));
        }
        if let Some((findings, types)) = vehicles_hit.filter(|(_, types)| {
            self.vehicles_hit
                .as_ref()
                .is_none_or(|(old, own, _)| !Arc::ptr_eq(old, analysis) || own != types)
        }) {
            let (findings, own) = (findings(), types.clone());
            self.vehicles_hit = bench
                .ask(move |analysis, control| {
                    vehicle_counts.vehicles_hit(&analysis.vehicles, &findings, &own, control)
                })
                .map(|task| (analysis.clone(), types, task));
        }
        [
            is_new,
            self.remaining.as_mut().is_some_and(|(_, task)| task.poll()),
            self.vehicles_hit
                .as_mut()
                .is_some_and(|(.., task)| task.poll()),
        ]
        .contains(&true)
    }
}
