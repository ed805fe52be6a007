//! Counts vehicles in the background, and starts again when what was counted has changed.
//!
//! The count of all valid vehicles comes first. Two more are derived from it: the vehicles that the
//! configurator's choices leave, and the vehicles that each finding hits. Nothing is counted until
//! the UI asks for it, because the first count can take a minute.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::open_project::Workbench;
use super::task::Task;
use crate::check::{Analysis, Fault, Finding, ValidVehicles};
use crate::model::TypeSet;
use crate::queries::vehicles::{Choices, Share, VehicleCounts};
use crate::sat::{SolveResult, Undecided};

/// The counts that are running or have finished, each with the inputs that it was started for.
#[derive(Default)]
pub struct BackgroundCounts {
    /// Nothing is counted until this is set.
    pub is_wanted: bool,
    total: Option<TotalCount>,
    remaining: Option<RemainingCount>,
    hit: Option<HitCount>,
}

struct TotalCount {
    vehicles: ValidVehicles,
    task: Task<Arc<VehicleCounts>>,
}

struct RemainingCount {
    choices: Choices,
    task: Task<Share>,
}

struct HitCount {
    analysis: Arc<Analysis>,
    types: TypeSet,
    task: Task<FxHashMap<Fault, Share>>,
}

/// A request to count the vehicles that each finding hits.
pub struct FindingsToCount<'a> {
    /// Returns the findings. It is only called when a count starts, since it copies them all.
    pub findings: &'a dyn Fn() -> Vec<Finding>,
    /// Only vehicles of these types are counted.
    pub types: TypeSet,
}

impl BackgroundCounts {
    /// Returns the count of all valid vehicles, once it is known.
    pub fn vehicle_counts(&self) -> Option<&Arc<VehicleCounts>> {
        self.total.as_ref()?.task.value()
    }

    /// Returns why the valid vehicles could not be counted. There are then no other counts either.
    pub fn failure(&self) -> Option<&Undecided> {
        self.total.as_ref()?.task.result()?.as_ref().err()
    }

    /// Returns the share of the vehicles that the configurator's choices leave.
    pub fn remaining(&self) -> Option<&SolveResult<Share>> {
        self.remaining.as_ref()?.task.result()
    }

    /// Returns the share of the vehicles that each finding hits.
    pub fn vehicles_hit(&self) -> Option<&FxHashMap<Fault, Share>> {
        self.hit.as_ref()?.task.value()
    }

    /// Starts the counts that are missing or out of date. Returns whether a result has come in.
    pub fn poll(
        &mut self,
        workbench: &Workbench,
        choices: Option<&Choices>,
        findings: Option<FindingsToCount>,
    ) -> bool {
        let Some(analysis) = workbench.current_analysis() else {
            return false;
        };
        if !self.is_wanted {
            return false;
        }
        self.update_total(workbench, analysis);
        let mut has_news = self.total.as_mut().is_some_and(|count| count.task.poll());
        let Some(counts) = self.vehicle_counts().cloned() else {
            return has_news;
        };
        self.update_remaining(workbench, &counts, choices);
        if let Some(findings) = findings {
            self.update_hit(workbench, analysis, counts, findings);
        }
        if let Some(count) = &mut self.remaining {
            has_news |= count.task.poll();
        }
        if let Some(count) = &mut self.hit {
            has_news |= count.task.poll();
        }
        has_news
    }

    /// Starts over if the valid vehicles are not those that were counted.
    fn update_total(&mut self, workbench: &Workbench, analysis: &Analysis) {
        if let Some(count) = &self.total
            && count.vehicles.has_vehicles_of(&analysis.vehicles)
        {
            return;
        }
        let task = workbench.ask(|analysis, control| {
            let vehicles = &analysis.vehicles;
            VehicleCounts::of(
                vehicles,
                vehicles.live_types(),
                &control.with_spare_thread(),
            )
            .map(Arc::new)
        });
        self.total = task.map(|task| TotalCount {
            vehicles: analysis.vehicles.clone(),
            task,
        });
        self.remaining = None;
        self.hit = None;
    }

    fn update_remaining(
        &mut self,
        workbench: &Workbench,
        counts: &Arc<VehicleCounts>,
        choices: Option<&Choices>,
    ) {
        let Some(choices) = choices else {
            self.remaining = None;
            return;
        };
        if let Some(count) = &self.remaining
            && count.choices == *choices
        {
            return;
        }
        let task = workbench.ask({
            let counts = counts.clone();
            let choices = choices.clone();
            move |analysis, control| counts.remaining(&analysis.vehicles, &choices, control)
        });
        self.remaining = task.map(|task| RemainingCount {
            choices: choices.clone(),
            task,
        });
    }

    fn update_hit(
        &mut self,
        workbench: &Workbench,
        analysis: &Arc<Analysis>,
        counts: Arc<VehicleCounts>,
        FindingsToCount { findings, types }: FindingsToCount,
    ) {
        if let Some(count) = &self.hit
            && Arc::ptr_eq(&count.analysis, analysis)
            && count.types == types
        {
            return;
        }
        let task = workbench.ask({
            let findings = findings();
            let types = types.clone();
            move |analysis, control| {
                counts.vehicles_hit(&analysis.vehicles, &findings, &types, control)
            }
        });
        self.hit = task.map(|task| HitCount {
            analysis: analysis.clone(),
            types,
            task,
        });
    }
}
