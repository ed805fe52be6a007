//! Lets the caller of a request show progress, without the library printing anything itself.

/// A part of a request that can take long.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    ReadingRules,
    Verifying,
    Proving,
    FindingCauses,
    Counting,
    TryingRepairs,
}

/// Wraps each stage of a request, for example in a progress bar.
pub trait StageRunner {
    /// Calls `work` on this thread and returns its result.
    fn run<T>(&self, stage: Stage, work: impl FnOnce() -> T) -> T;
}
