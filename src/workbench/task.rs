//! Background work on a thread of its own. The workbench starts a [`Task`], and its owner polls it.
//! Dropping a task cancels it, so work that nobody waits for any more does not go on.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};

use crate::check::Control;
use crate::sat::{SolveResult, Undecided};
use crate::util::threads;

/// A callback that tells the UI, from another thread, that there is something to poll.
pub type Wake = Arc<dyn Fn() + Send + Sync>;

/// Work that is running in the background, or its result.
pub struct Task<T> {
    control: Control,
    receiver: Receiver<SolveResult<T>>,
    result: Option<SolveResult<T>>,
}

impl<T: Send + 'static> Task<T> {
    /// Runs `work` on a new thread, and calls `wake` when it has ended. If the work panics or the
    /// thread cannot be started, the result is undecided.
    pub(super) fn start(
        control: Control,
        wake: Wake,
        work: impl FnOnce(&Control) -> SolveResult<T> + Send + 'static,
    ) -> Self {
        let (sender, receiver) = channel();
        let thread_control = control.clone();
        let spawned = threads::builder().spawn(move || {
            // A bug in the analysis must not end the program and lose unsaved edits.
            let result = catch_unwind(AssertUnwindSafe(|| work(&thread_control)))
                .unwrap_or_else(|panic| Err(Undecided::EngineFailed(panic_message(&*panic))));
            if sender.send(result).is_ok() {
                wake();
            }
        });
        let result = match spawned {
            Ok(_) => None,
            Err(error) => Some(Err(Undecided::EngineFailed(error.to_string()))),
        };
        Self {
            control,
            receiver,
            result,
        }
    }

    /// Takes in the result if it has arrived. Returns true only from the call that takes it in.
    pub fn poll(&mut self) -> bool {
        let Ok(result) = self.receiver.try_recv() else {
            return false;
        };
        self.result = Some(result);
        true
    }

    /// Returns the result, once [`Self::poll`] has taken it in.
    pub fn result(&self) -> Option<&SolveResult<T>> {
        self.result.as_ref()
    }

    /// Returns the result, unless there is none yet or it is undecided.
    pub fn value(&self) -> Option<&T> {
        self.result.as_ref()?.as_ref().ok()
    }

    pub(super) fn take_result(&mut self) -> Option<SolveResult<T>> {
        self.result.take()
    }

    /// Blocks until the work has ended.
    pub(super) fn wait(&mut self) {
        if let Ok(result) = self.receiver.recv() {
            self.result = Some(result);
        }
    }

    /// Returns true until a result has been taken in.
    pub fn is_running(&self) -> bool {
        self.result.is_none()
    }

    /// Returns how many steps of the work are done, and how many there are.
    pub fn progress(&self) -> (usize, usize) {
        self.control.progress()
    }

    /// Asks the work to stop. It ends soon after, with an undecided result.
    pub fn cancel(&self) {
        self.control.stop.cancel();
    }
}

impl<T> Drop for Task<T> {
    fn drop(&mut self) {
        self.control.stop.cancel();
    }
}

fn panic_message(panic: &(dyn Any + Send)) -> String {
    if let Some(message) = panic.downcast_ref::<String>() {
        message.clone()
    } else if let Some(&message) = panic.downcast_ref::<&str>() {
        message.into()
    } else {
        "it panicked".into()
    }
}
