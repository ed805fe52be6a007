//! The first section of the Rules view, which lists what could be tidied. That can take a while, so it
//! is only worked out on request, and is kept until a rule changes.

use std::sync::Arc;

use crate::advice::tidy::Tidying;
use crate::check::{Analysis, ValidVehicles};
use crate::report::prose::tree::Line;
use crate::report::prose::{Para, Role};
use crate::report::text::tidying;
use crate::workbench::{Task, Workbench};

#[derive(Default)]
pub struct TidyingReport {
    pub is_wanted: bool,
    /// The vehicles that the task was started for.
    started: Option<(ValidVehicles, Task<Vec<Line>>)>,
    /// The percentage that was last shown.
    shown_progress: usize,
}

impl TidyingReport {
    /// Starts the work again if the rules have changed. Returns whether there is something new to show.
    pub fn poll(&mut self, workbench: &Workbench, is_visible: bool) -> bool {
        let is_stale = |(vehicles, _): &mut (ValidVehicles, _)| {
            let current = workbench.current_analysis();
            current.is_some_and(|analysis| !analysis.vehicles.shares_rules(vehicles))
        };
        let mut has_news = self.started.take_if(is_stale).is_some();
        if self.started.is_none() && self.is_wanted && is_visible {
            let write = |analysis: &Analysis, control: &_| {
                let found = Tidying::of(&analysis.vehicles, control)?;
                Ok(tidying::lines(analysis.project(), found.as_ref()))
            };
            let vehicles = workbench
                .current_analysis()
                .map(|analysis| analysis.vehicles.clone());
            self.started = vehicles.zip(workbench.ask(write));
            has_news |= self.started.is_some();
        }
        if let Some((_, task)) = &mut self.started {
            let (done, total) = task.progress();
            let progress = done * 100 / total.max(1);
            has_news |= task.poll() || progress != self.shown_progress;
            self.shown_progress = progress;
        }
        has_news
    }

    pub fn is_working(&self) -> bool {
        self.started
            .as_ref()
            .is_some_and(|(_, task)| task.is_running())
    }

    pub fn lines(&self) -> Vec<Arc<Line>> {
        let (tag, lines) = match self.started.as_ref().map(|(_, task)| task.result()) {
            None if !self.is_wanted => (Para::of(Role::Dim, "Enter lists it"), Vec::new()),
            None | Some(None) => (
                Para::of(Role::Dim, format!("{}%…", self.shown_progress)),
                Vec::new(),
            ),
            Some(Some(Err(why))) => (Para::of(Role::Error, why.to_string()), Vec::new()),
            Some(Some(Ok(lines))) => (Para::new(), lines.clone()),
        };
        let about = "Rules that follow from others, options that every vehicle has, and options that \
                     always go together. None of that is a fault.";
        let heading = Line {
            details: vec![Para::of(Role::Plain, about)],
            ..Line::new(Para::of(Role::Strong, "What could be tidied")).tagged(tag)
        };
        heading.above(lines).into_iter().map(Arc::new).collect()
    }
}
