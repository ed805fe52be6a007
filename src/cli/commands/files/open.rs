//! `bomproof FILE` and `bomproof demo`: the terminal UI.

use std::io::{IsTerminal, stdin, stdout};

use anyhow::{Context, Result, ensure};
use clap::Args;

use crate::cli::Status;
use crate::cli::args::common::Common;
use crate::document::Document;
use crate::tui;

const DOOR: &str = include_str!("../../../sample-data/door.toml");

/// Open a made-up car door in the workbench
#[derive(Args)]
#[command(after_help = "Example:\n  bomproof demo --date 2027-07-01")]
pub struct Demo {
    #[command(flatten)]
    common: Common,
}

impl Demo {
    pub fn run(self) -> Result<Status> {
        workbench(Document::from_text("door.toml", DOOR)?, &self.common)
    }
}

pub fn workbench(document: Document, common: &Common) -> Result<Status> {
    ensure!(
        stdin().is_terminal() && stdout().is_terminal(),
        "the workbench needs a terminal; `bomproof check FILE` works without one"
    );
    tui::run(document, common.settings(), common.jobs()).context("the terminal failed")?;
    Ok(Status::Done)
}
