//! [`CommonCauses`]: the listed findings, grouped by what causes them. The groups are worked out in
//! the background while the Findings view shows them.

use super::results::CheckResults;
use crate::advice::causes::{Cause, group_by_cause};
use crate::check::Fault;
use crate::model::Project;
use crate::workbench::{Task, Workbench};

#[derive(Default)]
pub struct CommonCauses {
    /// The last result. It stays while the next is worked out, so that the list does not jump.
    last: Option<GroupedFindings>,
    task: Option<Task<GroupedFindings>>,
}

#[derive(Clone)]
struct GroupedFindings {
    /// The project that the causes refer to.
    project: Project,
    causes: Vec<Cause>,
}

impl CommonCauses {
    /// Has the causes worked out again when they are next needed.
    pub fn invalidate(&mut self) {
        self.task = None;
    }

    /// Starts to group the findings of `results`, if those are given and it has not started yet.
    /// Returns whether new causes have come in.
    pub fn poll(&mut self, workbench: &Workbench, results: Option<&CheckResults>) -> bool {
        if self.task.is_none()
            && let Some(results) = results
        {
            let findings = results.filtered.findings();
            self.task = workbench.ask(move |analysis, control| {
                Ok(GroupedFindings {
                    project: analysis.project().clone(),
                    causes: group_by_cause(analysis, &findings, control)?,
                })
            });
        }
        if let Some(task) = &mut self.task
            && task.poll()
        {
            self.last = task.value().cloned();
            return true;
        }
        false
    }

    /// Returns whether the search for the causes of the present findings has ended.
    pub fn are_ready(&self) -> bool {
        self.task.as_ref().is_some_and(|task| !task.is_running())
    }

    /// Returns the causes of more than one finding, the largest first.
    pub fn shared(&self) -> impl Iterator<Item = &Cause> {
        let causes = self.last.iter().flat_map(|last| &last.causes);
        causes.take_while(|cause| cause.effects.len() > 1)
    }

    /// Returns the shared cause whose first effect is this fault, and the project that it refers
    /// to.
    pub fn find(&self, first_effect: Fault) -> Option<(&Project, &Cause)> {
        let cause = self
            .shared()
            .find(|cause| cause.effects[0] == first_effect)?;
        Some((&self.last.as_ref()?.project, cause))
    }
}
