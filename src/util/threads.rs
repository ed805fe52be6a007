//! Spreads work over threads, and starts threads whose stacks are large enough for this program.
//! If the system refuses a thread, the functions that run work do it on the threads they have.

use std::panic;
use std::sync::{Mutex, PoisonError};
use std::thread::{self, ScopedJoinHandle};

/// Formulas, circuits and diagrams are walked by recursion. Each has a limit on its depth, but the
/// default stack can be too small for that.
const STACK_BYTES: usize = 32 << 20;

/// Returns how many threads can run at once, or 1 if that is unknown.
pub fn cores() -> usize {
    thread::available_parallelism().map_or(1, usize::from)
}

/// Returns a builder for a thread with a large stack.
pub fn builder() -> thread::Builder {
    thread::Builder::new().stack_size(STACK_BYTES)
}

/// Applies `work` to each item on up to `jobs` threads, of which the calling thread is one. The
/// results are in the order of the items, whichever thread made them.
///
/// Each thread has a state of its own, which `make_state` makes when the thread gets its first
/// item.
pub fn map_with<T: Send, S, R: Send>(
    jobs: usize,
    items: impl ExactSizeIterator<Item = T> + Send,
    make_state: impl Fn() -> S + Sync,
    work: impl Fn(&mut S, T) -> R + Sync,
) -> Vec<R> {
    let thread_count = jobs.min(items.len());
    let queue = Mutex::new(items.enumerate());
    // The lock is released when this returns, so it is not held during the work.
    let next_item = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    let worker = || {
        let mut state = None;
        let mut results = Vec::new();
        while let Some((index, item)) = next_item() {
            let state = state.get_or_insert_with(&make_state);
            results.push((index, work(state, item)));
        }
        results
    };
    let mut results = thread::scope(|scope| {
        let other_threads: Vec<_> = (1..thread_count)
            .filter_map(|_| builder().spawn_scoped(scope, worker).ok())
            .collect();
        let mut results = worker();
        for handle in other_threads {
            results.extend(join(handle));
        }
        results
    });
    results.sort_unstable_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// Works like [`map_with`], on all cores and without a state.
pub fn map<T: Send, R: Send>(
    items: impl ExactSizeIterator<Item = T> + Send,
    work: impl Fn(T) -> R + Sync,
) -> Vec<R> {
    map_with(cores(), items, || (), |(), item| work(item))
}

/// Runs `work` on a thread with a large stack, and waits for its result. The stack of a main thread
/// can be as small as 1 MB.
pub fn with_large_stack<T: Send>(work: impl Fn() -> T + Sync) -> T {
    thread::scope(|scope| match builder().spawn_scoped(scope, &work) {
        Ok(handle) => join(handle),
        Err(_) => work(),
    })
}

/// Waits for a thread's result. If the thread has panicked, the panic goes on in this one.
fn join<T>(handle: ScopedJoinHandle<'_, T>) -> T {
    handle
        .join()
        .unwrap_or_else(|payload| panic::resume_unwind(payload))
}

/// Runs `first` on another thread while this one runs `second`, and returns the result of `first`.
/// Unless `is_parallel`, or if no thread can be started, it runs them in turn.
pub fn beside<T: Send>(
    is_parallel: bool,
    first: impl Fn() -> T + Sync,
    second: impl FnOnce(),
) -> T {
    thread::scope(|scope| {
        let started = is_parallel.then(|| builder().spawn_scoped(scope, &first).ok());
        second();
        match started.flatten() {
            Some(thread) => thread
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            None => first(),
        }
    })
}
