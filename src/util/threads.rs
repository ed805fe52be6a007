//! Spreads work over threads.

use std::sync::Mutex;
use std::sync::PoisonError;

pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// Formulas, circuits and diagrams are walked by recursion, to depths that their limits bound.
pub fn builder() -> std::thread::Builder {
    std::thread::Builder::new().stack_size(32 << 20)
}

/// Works through the items on up to `jobs` threads, each with a state of its own. The results are
/// in the items' order, whichever thread made them.
pub fn map_with<Item: Send, State, Output: Send>(
    jobs: usize,
    items: impl ExactSizeIterator<Item = Item> + Send,
    start: impl Fn() -> State + Sync,
    work: impl Fn(&mut State, Item) -> Output + Sync,
) -> Vec<Output> {
    let threads = jobs.min(items.len());
    let queue = Mutex::new(items.enumerate());
    let worker = || {
        let mut state = None;
        let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        let results = std::iter::from_fn(next)
            .map(|(index, item)| (index, work(state.get_or_insert_with(&start), item)));
        results.collect::<Vec<_>>()
    };
    let mut results = std::thread::scope(|scope| {
        let helpers: Vec<_> = (1..threads)
            .filter_map(|_| builder().spawn_scoped(scope, worker).ok())
            .collect();
        let mut results = worker();
        for helper in helpers {
            results.extend(
                helper
                    .join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            );
        }
        results
    });
    results.sort_unstable_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, output)| output).collect()
}

/// On all cores.
pub fn map<Item: Send, Output: Send>(
    items: impl ExactSizeIterator<Item = Item> + Send,
    work: impl Fn(Item) -> Output + Sync,
) -> Vec<Output> {
    map_with(cores(), items, || (), |(), item| work(item))
}

/// The stack of a main thread can be as small as 1 MB.
pub fn with_large_stack<T: Send>(work: impl Fn() -> T + Sync) -> T {
    std::thread::scope(|scope| match builder().spawn_scoped(scope, &work) {
        Ok(thread) => thread
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(_) => work(),
    })
}
