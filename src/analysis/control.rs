//! How long work is spread over threads, watched and stopped.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use crate::sat::{Stop, Verdict};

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
        Self::with_jobs(std::thread::available_parallelism().map_or(1, usize::from))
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

    /// Works through the items on all threads, each with a state of its own. The results are
    /// in the items' order, whichever thread made them.
    pub(super) fn spread<Item: Sync, State, Output: Send>(
        &self,
        items: &[Item],
        start: impl Fn() -> State + Sync,
        work: impl Fn(&mut State, &Item) -> Verdict<Output> + Sync,
    ) -> Verdict<Vec<Output>> {
        self.progress.done.store(0, Relaxed);
        self.progress.total.store(items.len(), Relaxed);
        let next = AtomicUsize::new(0);
        let worker = || -> Verdict<Vec<(usize, Output)>> {
            let mut state = None;
            let mut outputs = Vec::new();
            loop {
                self.stop.check()?;
                let index = next.fetch_add(1, Relaxed);
                let Some(item) = items.get(index) else { return Ok(outputs) };
                outputs.push((index, work(state.get_or_insert_with(&start), item)?));
                self.progress.done.fetch_add(1, Relaxed);
            }
        };
        let mut outputs = std::thread::scope(|scope| {
            let helpers: Vec<_> =
                (1..self.jobs.min(items.len())).map(|_| scope.spawn(worker)).collect();
            let mut outputs = worker()?;
            for helper in helpers {
                outputs.extend(
                    helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?,
                );
            }
            Ok(outputs)
        })?;
        outputs.sort_unstable_by_key(|&(index, _)| index);
        Ok(outputs.into_iter().map(|(_, output)| output).collect())
    }
}
