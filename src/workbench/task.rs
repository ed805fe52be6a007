//! Work on a thread of its own. Dropping a task cancels it, so stale work never outlives its use.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};

use crate::check::Control;
use crate::sat::{SolveResult, Undecided};

/// Called from a task's thread when there is a result to poll.
pub type Wake = Arc<dyn Fn() + Send + Sync>;

pub struct Task<T> {
    control: Control,
    receiver: Receiver<SolveResult<T>>,
    result: Option<SolveResult<T>>,
}

impl<T: Send + 'static> Task<T> {
    pub(super) fn start(
        control: Control,
        wake: Wake,
        work: impl FnOnce(&Control) -> SolveResult<T> + Send + 'static,
    ) -> Self {
        let (sender, receiver) = channel();
        let theirs = control.clone();
        let spawned = crate::util::threads::builder().spawn(move || {
            // A fault in the analysis must not take unsaved edits with it.
            let result = catch_unwind(AssertUnwindSafe(|| work(&theirs))).unwrap_or_else(|panic| {
                let text = panic.downcast_ref::<String>().map(String::as_str);
                let text = text
                    .or(panic.downcast_ref::<&str>().copied())
                    .unwrap_or("it panicked");
                Err(Undecided::EngineFailed(text.into()))
            });
            if sender.send(result).is_ok() {
                wake();
            }
        });
        let result = spawned
            .err()
            .map(|error| Err(Undecided::EngineFailed(error.to_string())));
        Self {
            control,
            receiver,
            result,
        }
    }

    /// Takes in the result if it has just arrived, and says so.
    pub fn poll(&mut self) -> bool {
        self.receiver
            .try_recv()
            .map(|result| self.result = Some(result))
            .is_ok()
    }

    pub fn result(&self) -> Option<&SolveResult<T>> {
        self.result.as_ref()
    }

    pub(super) fn take_result(&mut self) -> Option<SolveResult<T>> {
        self.result.take()
    }

    /// Returns once the work has ended.
    pub(super) fn wait(&mut self) {
        if let Ok(result) = self.receiver.recv() {
            self.result = Some(result);
        }
    }

    pub fn value(&self) -> Option<&T> {
        self.result.as_ref()?.as_ref().ok()
    }

    pub fn is_running(&self) -> bool {
        self.result.is_none()
    }

    pub fn progress(&self) -> (usize, usize) {
        self.control.progress()
    }

    /// The task ends soon after, without a verdict.
    pub fn cancel(&self) {
        self.control.stop.cancel();
    }
}

impl<T> Drop for Task<T> {
    fn drop(&mut self) {
        self.control.stop.cancel();
    }
}
