//! Starts the workbench, which is the terminal UI, for `bomproof FILE` and for `bomproof demo`.

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Args;

use crate::cli::args::settings::SettingsArgs;
use crate::cli::args::source::SourceArgs;
use crate::cli::asking::{self, open_console};
use crate::cli::status::Status;
use crate::document::Document;
use crate::import::is_source;
use crate::tui::Console;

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
        let document = Document::from_text("door.toml", DEMO_PROJECT)?;
        run_workbench(open_console()?, document, &self.settings)
    }
}

/// Runs the workbench on a project or on sources. Sources that cannot be imported as they are go
/// through the import screen first, and with `asks` all do.
pub fn open_files(
    paths: &[PathBuf],
    source: &SourceArgs,
    asks: bool,
    settings: &SettingsArgs,
) -> Result<Status> {
    let are_sources = paths.len() > 1 || paths.iter().all(|path| is_source(path));
    match source.open_quietly(paths) {
        Ok(document) if !(asks && are_sources) => {
            run_workbench(open_console()?, document, settings)
        }
        Err(error) if !(are_sources && asking::has_terminal()) => Err(error),
        _ => asking::ask_then(paths, source.import_flags(), |console, flags| {
            run_workbench(console, Document::import(paths, flags)?, settings)
        }),
    }
}

fn run_workbench(mut console: Console, document: Document, args: &SettingsArgs) -> Result<Status> {
    console
        .run_workbench(document, args.settings(), args.jobs())
        .context("the terminal failed")?;
    Ok(Status::Done)
}
