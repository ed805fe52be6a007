//! Printing for people and for pipes.

use std::io::{ErrorKind, IsTerminal, Write, stderr, stdout};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};

use crate::check::Control;
use crate::report::prose::look::{plain_signs, wants_colour, with_escapes};
use crate::report::prose::{Para, plain_text, wrap};

pub fn stderr_has_colour() -> bool {
    stderr().is_terminal() && wants_colour()
}

pub fn to_stderr(text: &str) {
    // There is nowhere left to report a failure to.
    let _ = writeln!(stderr(), "{}", text.trim_end());
}

fn to_stdout(text: &str) -> Result<()> {
    bytes(text.as_bytes())
}

/// A reader that has seen enough, such as `head`, is no error.
pub fn bytes(bytes: &[u8]) -> Result<()> {
    match stdout().write_all(bytes).and_then(|()| stdout().flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write the output"),
    }
}

pub fn json(value: &serde_json::Value) -> Result<()> {
    let text = value.to_string();
    // JSON escapes the C0 controls only, but a terminal obeys the C1 controls too.
    let escaped = |c: char| {
        if c.is_control() {
            format!("\\u{:04x}", u32::from(c))
        } else {
            c.into()
        }
    };
    let text = if text.contains(char::is_control) {
        text.chars().map(escaped).collect()
    } else {
        text
    };
    to_stdout(&(text + "\n"))
}

pub fn prose(paras: &[Para]) -> Result<()> {
    let size = stdout()
        .is_terminal()
        .then(ratatui::crossterm::terminal::size)
        .and_then(Result::ok);
    let width = size
        .map(|(columns, _)| usize::from(columns))
        .filter(|&columns| columns >= 20);
    match width {
        Some(width) if wants_colour() => {
            let lines = paras.iter().flat_map(|para| wrap(para, width));
            to_stdout(&plain_signs(
                &lines
                    .map(|line| with_escapes(&line) + "\n")
                    .collect::<String>(),
            ))
        }
        _ => to_stdout(&plain_signs(&plain_text(paras, width))),
    }
}

/// Does the work, with a progress bar if it takes a while and someone is watching.
pub fn with_progress<T>(what: &str, control: &Control, work: impl FnOnce() -> T) -> T {
    if !stderr().is_terminal() {
        return work();
    }
    let (working, finished) = channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let style = ProgressStyle::with_template("{msg} [{bar:30}] {percent}% {elapsed}");
            let style = style
                .unwrap_or_else(|_| ProgressStyle::default_bar())
                .progress_chars("=> ");
            let mut bar = None;
            while finished.recv_timeout(Duration::from_millis(100))
                == Err(RecvTimeoutError::Timeout)
            {
                let bar = bar.get_or_insert_with(|| {
                    ProgressBar::new(1)
                        .with_style(style.clone())
                        .with_message(what.to_owned())
                });
                let (done, total) = control.progress();
                bar.set_length(total.max(1) as u64);
                bar.set_position(done as u64);
            }
            if let Some(bar) = bar {
                bar.finish_and_clear();
            }
        });
        let result = work();
        drop(working);
        result
    })
}

/// Lines on stderr that are replaced as work goes on, if someone is watching.
pub struct Live(ProgressBar);

impl Default for Live {
    fn default() -> Self {
        Self(
            ProgressBar::no_length()
                .with_style(
                    ProgressStyle::with_template("{msg}")
                        .unwrap_or_else(|_| ProgressStyle::default_spinner()),
                )
                .with_finish(indicatif::ProgressFinish::AndClear),
        )
    }
}

impl Live {
    pub fn show(&self, text: impl FnOnce() -> String) {
        if !self.0.is_hidden() {
            self.0.set_message(text());
        }
    }
}
