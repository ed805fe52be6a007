//! The common causes of the listed findings, worked out while the Findings view is open.

use super::results::Results;
use crate::advice::causes::{Cause, group_by_cause};
use crate::check::Fault;
use crate::model::Project;
use crate::workbench::{Task, Workbench};

/// The last causes stay while new ones are worked out, so that the list does not jump.
#[derive(Default)]
pub struct Causes {
    known: Option<(Project, Vec<Cause>)>,
    task: Option<Task<(Project, Vec<Cause>)>>,
}

impl Causes {
    pub fn outdate(&mut self) {
        self.task = None;
    }

    /// Starts the work if there are `wanted` results. Says whether new causes have come in.
    pub fn poll(&mut self, bench: &Workbench, wanted: Option<&Results>) -> bool {
        if let (None, Some(results)) = (&self.task, wanted) {
            let findings = results.filtered.findings();
            self.task = bench.ask(move |analysis, control| {
                Ok((
                    analysis.project().clone(),
                    group_by_cause(analysis, &findings, control)?,
                ))
            });
        }
        let arrived = self.task.as_mut().is_some_and(Task::poll);
        if arrived {
            self.known = self.task.as_ref().and_then(Task::value).cloned();
        }
        arrived
    }

    pub fn are_ready(&self) -> bool {
        self.task.as_ref().is_some_and(|task| !task.is_running())
    }

    /// The causes with more than one effect, the largest first.
    pub fn shared(&self) -> impl Iterator<Item = &Cause> {
        self.known
            .iter()
            .flat_map(|(_, causes)| causes)
            .take_while(|cause| cause.effects.len() > 1)
    }

    /// The cause with this first effect, and the project that it is of.
    pub fn find(&self, first: Fault) -> Option<(&Project, &Cause)> {
        Some((
            &self.known.as_ref()?.0,
            self.shared().find(|cause| cause.effects[0] == first)?,
        ))
    }
}
