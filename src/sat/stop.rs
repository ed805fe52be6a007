//! Ends long work early. Whatever may take long is given a [`Stop`] and checks it now and then. If
//! it has to give up, it returns [`Undecided`] in place of an answer.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Says why a question has no answer. It must never be taken for a "no".
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Undecided {
    #[error("cancelled")]
    Cancelled,
    #[error("undecided: the time ran out")]
    TimedOut,
    #[error("undecided: the engine failed: {0}")]
    EngineFailed(String),
    /// The work would exceed a limit, which the text names for the user.
    #[error("undecided: {0}")]
    TooHard(&'static str),
}

/// The answer to a question, or the reason why there is none.
pub type SolveResult<T> = Result<T, Undecided>;

/// A cancellation flag with an optional deadline. Clones share the flag, so one thread can cancel
/// the work of another.
#[derive(Clone, Debug, Default)]
pub struct Stop {
    cancelled: Arc<AtomicBool>,
    deadline: Option<Instant>,
}

impl Stop {
    /// Returns a `Stop` that ends whenever this one does, and at the latest `limit` from now.
    pub fn within(&self, limit: Duration) -> Self {
        // A limit too large for the clock counts as no limit.
        let deadline = match (Instant::now().checked_add(limit), self.deadline) {
            (Some(new), Some(old)) => Some(new.min(old)),
            (new, old) => new.or(old),
        };
        Self {
            cancelled: self.cancelled.clone(),
            deadline,
        }
    }

    pub fn has_deadline(&self) -> bool {
        self.deadline.is_some()
    }

    /// Returns the flag itself, for a signal handler to set.
    pub fn flag(&self) -> Arc<AtomicBool> {
        self.cancelled.clone()
    }

    /// Cancels the work of all who share this flag.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Returns an error if the work has been cancelled or the deadline has passed.
    pub fn check(&self) -> SolveResult<()> {
        if self.cancelled.load(Ordering::Relaxed) {
            return Err(Undecided::Cancelled);
        }
        if let Some(deadline) = self.deadline
            && Instant::now() >= deadline
        {
            return Err(Undecided::TimedOut);
        }
        Ok(())
    }
}
