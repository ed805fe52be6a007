//! Starts the workbench, which is the terminal UI, for `bomproof FILE` and for `bomproof demo`.

use std::io::{IsTerminal, stdin, stdout};

use anyhow::{Context, Result, ensure};
use clap::Args;

use crate::cli::args::settings::SettingsArgs;
use crate::cli::status::Status;
use crate::document::Document;
use crate::tui;

const DEMO_PROJECT: &str = include_str!("../../../../sample-data/door.toml");

/// Open a made-up car door in the workbench
#[derive(Args)]
#[command(after_help = "Example:\n  bomproof demo --date 2027-07-01")]
pub struct DemoCommand {
    #[command(flatten)]
    settings: SettingsArgs,
}

impl DemoCommand {
    pub fn run(self) -> Result<Status> {
        open_workbench(
            Document::from_text("door.toml", DEMO_PROJECT)?,
            &self.settings,
        )
    }
}

/// Runs the workbench on the document until the user quits.
pub fn open_workbench(document: Document, args: &SettingsArgs) -> Result<Status> {
    ensure!(
        stdin().is_terminal() && stdout().is_terminal(),
        "the workbench needs a terminal; `bomproof check FILE` works without one"
    );
    tui::run(document, args.settings(), args.jobs()).context("the terminal failed")?;
    Ok(Status::Done)
}
