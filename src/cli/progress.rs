//! Shows on stderr how far long work has come. Nothing is drawn unless stderr is a terminal.

use std::io::{IsTerminal, stderr};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::check::Control;
use crate::queries::requests::{Stage, StageRunner};

/// The time between two updates of a bar. Work that ends sooner gets no bar at all.
const UPDATE_INTERVAL: Duration = Duration::from_millis(100);

/// Does the work on this thread, while a bar with this title shows the progress of `control`.
pub fn with_progress<T>(title: &str, control: &Control, work: impl FnOnce() -> T) -> T {
    if !stderr().is_terminal() {
        return work();
    }
    // Nothing is ever sent. Dropping the sender tells the other thread that the work has ended.
    let (working, finished) = channel();
    thread::scope(|scope| {
        scope.spawn(move || draw_bar_until(&finished, title, control));
        let result = work();
        drop(working);
        result
    })
}

fn draw_bar_until(finished: &Receiver<()>, title: &str, control: &Control) {
    let mut bar = None;
    while finished.recv_timeout(UPDATE_INTERVAL) == Err(RecvTimeoutError::Timeout) {
        let bar = bar.get_or_insert_with(|| new_bar(title));
        let (done, total) = control.progress();
        bar.set_length(total.max(1) as u64);
        bar.set_position(done as u64);
    }
    if let Some(bar) = bar {
        bar.finish_and_clear();
    }
}

fn new_bar(title: &str) -> ProgressBar {
    let style = ProgressStyle::with_template("{msg} [{bar:30}] {percent}% {elapsed}")
        .unwrap_or_else(|_| ProgressStyle::default_bar())
        .progress_chars("=> ");
    ProgressBar::new(1)
        .with_style(style)
        .with_message(title.to_owned())
}

/// Shows a progress bar for each stage of a request that runs under this control.
pub struct StageBars<'a>(pub &'a Control);

impl StageRunner for StageBars<'_> {
    fn run<T>(&self, stage: Stage, work: impl FnOnce() -> T) -> T {
        let title = match stage {
            Stage::ReadingRules => "Reading the rules",
            Stage::Verifying => "Confirming with a second solver",
            Stage::Proving => "Proving",
            Stage::FindingCauses => "Finding causes",
            Stage::Counting => "Counting",
            Stage::TryingRepairs => "Trying repairs",
        };
        with_progress(title, self.0, work)
    }
}

/// Lines that show an interim result. Each update replaces them, and dropping this clears them.
pub struct InterimText(ProgressBar);

impl InterimText {
    pub fn new() -> Self {
        let style = ProgressStyle::with_template("{msg}")
            .unwrap_or_else(|_| ProgressStyle::default_spinner());
        let bar = ProgressBar::no_length().with_style(style);
        Self(bar.with_finish(ProgressFinish::AndClear))
    }

    /// Replaces the lines. It calls `text` only if they can be seen.
    pub fn show(&self, text: impl FnOnce() -> String) {
        if !self.0.is_hidden() {
            self.0.set_message(text());
        }
    }
}
