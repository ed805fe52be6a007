//! Counts in the background which of the project's orders each finding hits.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::open_project::Workbench;
use super::task::Task;
use crate::check::{Analysis, Fault};
use crate::model::Problem;
use crate::queries::orders::{OrdersHit, orders_hit};

type Hits = FxHashMap<Fault, OrdersHit>;
/// The hits, or why the orders cannot be read.
type Count = Result<Hits, Problem>;

#[derive(Default)]
pub struct BackgroundOrdersHit {
    /// The count, with the analysis that it was started for.
    started: Option<(Arc<Analysis>, Task<Count>)>,
}

impl BackgroundOrdersHit {
    /// Starts a count if one is wanted and there is none for the current check. Returns whether a
    /// result has come in.
    pub fn poll(&mut self, workbench: &Workbench, is_wanted: bool) -> bool {
        let current = workbench.current_analysis();
        self.started.take_if(|(analysis, _)| {
            !is_wanted || current.is_some_and(|current| !Arc::ptr_eq(analysis, current))
        });
        if is_wanted && self.started.is_none() {
            let orders = workbench.orders();
            let task = workbench.ask(move |analysis, control| {
                let project = analysis.project();
                let orders = match orders.read(project) {
                    Ok(files) => files
                        .map(|files| files.orders(project, None))
                        .unwrap_or_default(),
                    Err(problem) => return Ok(Err(problem)),
                };
                orders_hit(&analysis.vehicles, &orders, &analysis.findings, control).map(Ok)
            });
            self.started = current.cloned().zip(task);
        }
        self.started.as_mut().is_some_and(|(_, task)| task.poll())
    }

    pub fn hits(&self) -> Option<&Hits> {
        self.started.as_ref()?.1.value()?.as_ref().ok()
    }

    /// Returns why there is no count, if it has failed.
    pub fn failure(&self) -> Option<String> {
        match self.started.as_ref()?.1.result()? {
            Ok(Ok(_)) => None,
            Ok(Err(problem)) => Some(problem.to_string()),
            Err(why) => Some(why.to_string()),
        }
    }
}
