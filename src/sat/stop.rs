//! Ending long work early, and the absence of an answer that results.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Why a question has no answer. It is never taken for a "no".
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Undecided {
    #[error("cancelled")]
    Cancelled,
    #[error("undecided: the time ran out")]
    TimedOut,
    #[error("undecided: the engine failed: {0}")]
    EngineFailed(String),
    #[error("undecided: {0}")]
    TooHard(&'static str),
}

pub type SolveResult<T> = Result<T, Undecided>;

/// Clones share the flag, so one thread can cancel another's work.
#[derive(Clone, Debug, Default)]
pub struct Stop {
    cancelled: Arc<AtomicBool>,
    deadline: Option<Instant>,
}

impl Stop {
    /// Also ends after `limit`.
    pub fn within(&self, limit: Duration) -> Self {
        let deadline = Instant::now()
            .checked_add(limit)
            .into_iter()
            .chain(self.deadline)
            .min();
        Self {
            cancelled: self.cancelled.clone(),
            deadline,
        }
    }

    pub fn has_deadline(&self) -> bool {
        self.deadline.is_some()
    }

    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    pub fn check(&self) -> SolveResult<()> {
        if self.cancelled.load(Ordering::Relaxed) {
            Err(Undecided::Cancelled)
        } else if self
            .deadline
            .is_some_and(|deadline| Instant::now() >= deadline)
        {
            Err(Undecided::TimedOut)
        } else {
            Ok(())
        }
    }
}
