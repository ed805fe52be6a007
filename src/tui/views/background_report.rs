//! [`BackgroundReport`]: the lines of a report that is worked out in the background. Each section
//! of the Changes view is one.

use std::sync::Arc;

use crate::check::{Analysis, Control};
use crate::report::prose::tree::Line;
use crate::report::prose::{Para, Role};
use crate::sat::SolveResult;
use crate::workbench::{Task, Workbench};

#[derive(Default)]
pub struct BackgroundReport {
    /// The last result. It stays while the next is worked out, so that the cursor keeps its place.
    lines: Vec<Arc<Line>>,
    task: Option<Task<Vec<Arc<Line>>>>,
}

impl BackgroundReport {
    /// Cancels any work on the report, and lets it be started again.
    pub fn invalidate(&mut self) {
        self.task = None;
    }

    /// Starts `write` on the current analysis. It does nothing if the report has been started and
    /// not invalidated since, or while there is no current analysis.
    pub fn start_if_needed(
        &mut self,
        workbench: &Workbench,
        write: impl FnOnce(&Analysis, &Control) -> SolveResult<Vec<Line>> + Send + 'static,
    ) {
        if self.task.is_none() {
            self.task = workbench.ask(|analysis, control| {
                Ok(write(analysis, control)?
                    .into_iter()
                    .map(Arc::new)
                    .collect())
            });
        }
    }

    /// Returns whether a result has just come in.
    pub fn poll(&mut self) -> bool {
        if let Some(task) = &mut self.task
            && task.poll()
        {
            self.lines = task.value().cloned().unwrap_or_default();
            return true;
        }
        false
    }

    pub fn is_working(&self) -> bool {
        self.task.as_ref().is_none_or(Task::is_running)
    }

    /// Returns the lines. While there are none, it returns one with the title and the reason.
    pub fn lines(&self, title: &str) -> Vec<Arc<Line>> {
        if !self.lines.is_empty() {
            return self.lines.clone();
        }
        let tag = match self.task.as_ref().and_then(Task::result) {
            Some(Err(why)) => Para::of(Role::Error, why.to_string()),
            _ => Para::of(Role::Dim, "…"),
        };
        let heading = Line::new(Para::of(Role::Strong, title)).tagged(tag);
        vec![Arc::new(heading)]
    }
}
