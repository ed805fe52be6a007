//! `bomproof init` writes the commented starter project that is built into the program.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use crate::cli::args::settings::UnusedDate;
use crate::cli::output;
use crate::cli::status::Status;
use crate::project_file;
use crate::report::prose::{Para, Role};

const STARTER_PROJECT: &str = include_str!("../../../../assets/starter.toml");

/// Write a small, commented project to start from
#[derive(Args)]
#[command(after_help = "Example:\n  bomproof init seat.toml")]
pub struct InitCommand {
    /// The file to create; one that exists is never overwritten
    #[arg(default_value = "project.toml")]
    file: PathBuf,
    #[command(flatten)]
    _date: UnusedDate,
}

impl InitCommand {
    pub fn run(self) -> Result<Status> {
        let overwrite = false;
        project_file::write(&self.file, STARTER_PROJECT.as_bytes(), overwrite)?;
        let file = self.file.display();
        let text = format!("Wrote {file}. Open it with: bomproof {file}");
        output::prose(&[Para::of(Role::Plain, text)])?;
        Ok(Status::Done)
    }
}
