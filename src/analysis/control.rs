//! How long work is spread over threads, watched and stopped.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::sat::{Stop, Verdict};
use crate::threads;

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
        Self { stop: Stop::default(), jobs, progress: Arc::default() }
    }

    /// Items done and items in all, of the step that is running.
    pub fn progress(&self) -> (usize, usize) {
        (self.progress.done.load(Relaxed), self.progress.total.load(Relaxed))
    }

    /// [`threads::map_with`], with progress and an early end.
    pub(super) fn spread<Item: Sync, State, Output: Send>(
        &self,
        items: &[Item],
        start: impl Fn() -> State + Sync,
        work: impl Fn(&mut State, &Item) -> Verdict<Output> + Sync,
    ) -> Verdict<Vec<Output>> {
        self.progress.done.store(0, Relaxed);
        self.progress.total.store(items.len(), Relaxed);
        let counted = |state: &mut State, item| {
            self.stop.check()?;
            work(state, item).inspect(|_| {
                self.progress.done.fetch_add(1, Relaxed);
            })
        };
        threads::map_with(self.jobs, items.iter(), start, counted).into_iter().collect()
    }
}
