//! How long work is spread over threads, watched and stopped.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use crate::sat::{SolveResult, Stop};
use crate::util::threads;

/// Clones share the progress and the stop flag.
#[derive(Clone, Debug)]
pub struct Control {
    pub stop: Stop,
    pub jobs: usize,
    progress: Arc<Progress>,
}

#[derive(Debug, Default)]
struct Progress {
    done: AtomicUsize,
    total: AtomicUsize,
}

impl Default for Control {
    fn default() -> Self {
        Self::with_jobs(threads::cores())
    }
}

impl Control {
    pub fn with_jobs(jobs: usize) -> Self {
        Self {
            stop: Stop::default(),
            jobs,
            progress: Arc::default(),
        }
    }

    /// With this time limit, unless it has one.
    pub fn at_most(&self, limit: std::time::Duration) -> Self {
        Self {
            stop: if self.stop.has_deadline() {
                self.stop.clone()
            } else {
                self.stop.within(limit)
            },
            ..self.clone()
        }
    }

    /// With a thread to spare, for long work beside which someone goes on typing.
    pub fn sparing(&self) -> Self {
        Self {
            jobs: (self.jobs - 1).max(1),
            ..self.clone()
        }
    }

    /// For a step within one item of work that is already spread.
    pub fn alone(&self) -> Self {
        Self {
            stop: self.stop.clone(),
            ..Self::with_jobs(1)
        }
    }

    /// Items done and items in all, of the step that is running.
    pub fn progress(&self) -> (usize, usize) {
        (
            self.progress.done.load(Relaxed),
            self.progress.total.load(Relaxed),
        )
    }

    /// [`threads::map_with`], with progress and an early end.
    pub fn spread<Item: Sync, State, Output: Send>(
        &self,
        items: &[Item],
        start: impl Fn() -> State + Sync,
        work: impl Fn(&mut State, &Item) -> SolveResult<Output> + Sync,
    ) -> SolveResult<Vec<Output>> {
        self.progress.done.store(0, Relaxed);
        self.progress.total.store(items.len(), Relaxed);
        // One failure spoils the whole, so the rest is not started.
        let failure = OnceLock::new();
        let counted = |state: &mut State, item| {
            failure
                .get()
                .cloned()
                .map_or_else(|| self.stop.check(), Err)?;
            let output = work(state, item).inspect_err(|why| drop(failure.set(why.clone())))?;
            self.progress.done.fetch_add(1, Relaxed);
            Ok(output)
        };
        threads::map_with(self.jobs, items.iter(), start, counted)
            .into_iter()
            .collect()
    }
}
