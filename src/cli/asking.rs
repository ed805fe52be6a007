//! Takes over the terminal, and runs the import screen for the commands that offer it.

use std::io::{IsTerminal, stdin, stdout};
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};

use super::output;
use super::status::Status;
use crate::import::{self, Flags};
use crate::tui::{Console, Outcome};
use crate::util::text::printable;
use crate::workbench::ImportDraft;

pub fn has_terminal() -> bool {
    stdin().is_terminal() && stdout().is_terminal()
}

pub fn open_console() -> Result<Console> {
    ensure!(
        has_terminal(),
        "the workbench needs a terminal; `bomproof check FILE` works without one"
    );
    Console::open().context("the terminal failed")
}

/// Runs the import screen, and then `proceed` with the user's answers. However that ends, the answers
/// are printed as flags, so that they are not lost.
pub fn ask_then(
    paths: &[PathBuf],
    flags: Flags,
    proceed: impl FnOnce(Console, &Flags) -> Result<Status>,
) -> Result<Status> {
    let draft = ImportDraft::open(paths, flags)?;
    if draft.preview().tables.is_empty() {
        import::import(paths, &draft.flags().hints())?;
        bail!("the sources have no table to ask about");
    }
    ensure!(has_terminal(), "--ask needs a terminal");
    let mut console = open_console()?;
    let (draft, outcome) = console.run_import(draft).context("the terminal failed")?;
    let result = match outcome {
        Outcome::Import => proceed(console, draft.flags()),
        Outcome::Cancelled => {
            drop(console);
            output::to_stderr("Nothing was imported.");
            Ok(Status::BadInput)
        }
    };
    if draft.has_answers() {
        let flags = draft.flags().command_line();
        output::to_stderr(&format!("Your answers as flags: {}", printable(&flags)));
    }
    result
}
