//! Rows from the lines of a report that is worked out in the background.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::results::Tally;
use crate::check::{Analysis, Control};
use crate::report::prose::tree::Line;
use crate::report::prose::{Para, Role};
use crate::sat::SolveResult;
use crate::tui::widgets::outline::{Row, RowKey};
use crate::workbench::{Task, Workbench};

/// The last lines stay while new ones are worked out, so that the cursor keeps its place.
#[derive(Default)]
pub struct Sheet {
    lines: Vec<Arc<Line>>,
    task: Option<Task<Vec<Arc<Line>>>>,
}

impl Sheet {
    pub fn outdate(&mut self) {
        self.task = None;
    }

    /// Does nothing unless it is out of date, and the check is not.
    pub fn start(
        &mut self,
        bench: &Workbench,
        work: impl FnOnce(&Analysis, &Control) -> SolveResult<Vec<Line>> + Send + 'static,
    ) {
        if self.task.is_none() {
            self.task = bench.ask(|analysis, control| {
                Ok(work(analysis, control)?.into_iter().map(Arc::new).collect())
            });
        }
    }

    pub fn poll(&mut self) -> bool {
        let arrived = self.task.as_mut().is_some_and(Task::poll);
        if arrived {
            self.lines = self
                .task
                .as_ref()
                .and_then(Task::value)
                .cloned()
                .unwrap_or_default();
        }
        arrived
    }

    pub fn is_working(&self) -> bool {
        self.task.as_ref().is_none_or(Task::is_running)
    }

    /// Without any, one with this title.
    pub fn lines(&self, title: &str) -> Vec<Arc<Line>> {
        let tag = match self.task.as_ref().and_then(Task::result) {
            _ if !self.lines.is_empty() => return self.lines.clone(),
            Some(Err(why)) => Para::of(Role::Error, why.to_string()),
            _ => Para::of(Role::Dim, "…"),
        };
        vec![Arc::new(
            Line::new(Para::of(Role::Strong, title)).tagged(tag),
        )]
    }
}

/// A row is known by its entry or its label, and by those above it, so that folds outlive a change of the report.
pub fn rows(lines: Vec<Arc<Line>>) -> Vec<Row> {
    let (mut above, mut taken) = (Vec::new(), FxHashSet::default());
    let row = |line: Arc<Line>| {
        above.truncate(line.depth);
        let first = FxBuildHasher.hash_one((
            above.last(),
            line.label.link.ok_or_else(|| line.label.text()),
        ));
        let hash = (0..)
            .map(|repeat| first.wrapping_add(repeat))
            .find(|&hash| taken.insert(hash))
            .unwrap_or(first);
        above.push(hash);
        Row {
            line: Some(line.clone()),
            ..Row::new(
                RowKey::Line(hash, line.label.link),
                line.depth,
                Tally::default(),
            )
        }
    };
    lines.into_iter().map(row).collect()
}
