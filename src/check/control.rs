//! Spreads long work over threads, reports its progress, and lets it be stopped. The command line
//! or the workbench makes a [`Control`], and every check and query takes one as a parameter.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};
use std::time::Duration;

use crate::sat::{SolveResult, Stop, Undecided};
use crate::util::threads;

/// The threads and the time that some work may use. Clones share the progress and the stop flag.
#[derive(Clone, Debug)]
pub struct Control {
    pub stop: Stop,
    /// This is the most threads that work at once.
    pub jobs: usize,
    progress: Arc<ItemCounts>,
}

/// How far the running call of [`Control::spread`] has come.
#[derive(Debug, Default)]
struct ItemCounts {
    done: AtomicUsize,
    total: AtomicUsize,
}

impl Default for Control {
    /// Uses all cores, and sets no time limit.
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

    /// Returns a copy with this time limit. A limit that is already set stays, even a longer one.
    pub fn with_default_time_limit(&self, limit: Duration) -> Self {
        let mut control = self.clone();
        if !self.stop.has_deadline() {
            control.stop = self.stop.within(limit);
        }
        control
    }

    /// Returns a copy with one thread fewer, for long work beside which someone goes on typing.
    pub fn with_spare_thread(&self) -> Self {
        Self {
            jobs: (self.jobs - 1).max(1),
            ..self.clone()
        }
    }

    /// Returns a control with one thread and a progress of its own, but the same stop flag. It is
    /// for a step within one item of work that is already spread over the threads.
    pub fn single_threaded(&self) -> Self {
        Self {
            jobs: 1,
            ..self.without_progress()
        }
    }

    /// Returns a control whose progress nobody sees, for a short step before the one that counts.
    pub fn without_progress(&self) -> Self {
        Self {
            progress: Arc::default(),
            ..self.clone()
        }
    }

    /// Returns how many items of the running step are done, and how many it has in all.
    pub fn progress(&self) -> (usize, usize) {
        (
            self.progress.done.load(Relaxed),
            self.progress.total.load(Relaxed),
        )
    }

    /// Sets the progress of work that is not spread over items.
    pub fn set_progress(&self, done: usize, total: usize) {
        self.progress.done.store(done, Relaxed);
        self.progress.total.store(total, Relaxed);
    }

    /// Runs `work` on each item, on up to `jobs` threads, and returns the results in the order of
    /// the items. Each thread calls `new_state` once, for what it keeps from item to item. If one
    /// item is undecided, so is the whole, and no further item is started.
    pub fn spread<Item: Sync, State, Output: Send>(
        &self,
        items: &[Item],
        new_state: impl Fn() -> State + Sync,
        work: impl Fn(&mut State, &Item) -> SolveResult<Output> + Sync,
    ) -> SolveResult<Vec<Output>> {
        self.set_progress(0, items.len());
        let first_failure = OnceLock::<Undecided>::new();
        let work_and_count = |state: &mut State, item| {
            if let Some(why) = first_failure.get() {
                return Err(why.clone());
            }
            self.stop.check()?;
            let result = work(state, item);
            if let Err(why) = &result {
                first_failure.get_or_init(|| why.clone());
            } else {
                self.progress.done.fetch_add(1, Relaxed);
            }
            result
        };
        threads::map_with(self.jobs, items.iter(), new_state, work_and_count)
            .into_iter()
            .collect()
    }
}
