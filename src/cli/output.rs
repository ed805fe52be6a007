//! Writes a command's result to stdout and its messages to stderr.
//!
//! On a terminal, text is wrapped and coloured. In a pipe, each paragraph is one plain line.

use std::io::{ErrorKind, IsTerminal, Write, stderr, stdout};

use anyhow::{Context, Result};
use ratatui::crossterm::terminal;
use serde::Serialize;

use crate::report::prose::look::{wants_colour, with_ascii_symbols, with_escapes};
use crate::report::prose::{Para, plain_text, wrap};

/// Text is not wrapped for a terminal that claims to have fewer columns than this.
const MIN_WRAP_WIDTH: usize = 20;

pub fn stderr_has_colour() -> bool {
    stderr().is_terminal() && wants_colour()
}

/// Prints a message, ending in exactly one line break.
pub fn to_stderr(text: &str) {
    // There is nowhere left to report a failure to.
    let _ = writeln!(stderr(), "{}", text.trim_end());
}

/// Writes to stdout. It is no error if the reader has gone because it has seen enough, as `head`
/// does.
pub fn bytes(bytes: &[u8]) -> Result<()> {
    match stdout().write_all(bytes).and_then(|()| stdout().flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write the output"),
    }
}

/// Prints the value as one line of JSON.
pub fn json(value: &impl Serialize) -> Result<()> {
    let mut text = escape_controls(serde_json::to_string(value)?);
    text.push('\n');
    bytes(text.as_bytes())
}

/// Escapes the control characters that are left in a JSON text. JSON itself escapes only the C0
/// controls, but a terminal obeys the C1 controls too.
fn escape_controls(json: String) -> String {
    if !json.contains(char::is_control) {
        return json;
    }
    let mut escaped = String::with_capacity(json.len());
    for c in json.chars() {
        if c.is_control() {
            escaped += &format!("\\u{:04x}", u32::from(c));
        } else {
            escaped.push(c);
        }
    }
    escaped
}

/// Prints paragraphs to stdout.
pub fn prose(paras: &[Para]) -> Result<()> {
    let text = match wrap_width() {
        Some(width) if wants_colour() => {
            let lines = paras.iter().flat_map(|para| wrap(para, width));
            lines.map(|line| with_escapes(&line) + "\n").collect()
        }
        width => plain_text(paras, width),
    };
    bytes(with_ascii_symbols(&text).as_bytes())
}

/// Returns the width of the terminal, or `None` if stdout is no terminal with a usable width.
fn wrap_width() -> Option<usize> {
    if !stdout().is_terminal() {
        return None;
    }
    let (columns, _) = terminal::size().ok()?;
    let columns = usize::from(columns);
    (columns >= MIN_WRAP_WIDTH).then_some(columns)
}
