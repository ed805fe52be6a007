//! `bomproof init`

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use crate::cli::{Status, output};
use crate::project_file;
use crate::report::prose::{Para, Role};

const STARTER: &str = include_str!("../../../../assets/starter.toml");

/// Write a small, commented project to start from
#[derive(Args)]
#[command(after_help = "Example:\n  bomproof init seat.toml")]
pub struct Init {
    /// The file to create; one that exists is never overwritten
    #[arg(default_value = "project.toml")]
    file: PathBuf,
    #[command(flatten)]
    _date: crate::cli::args::common::UnusedDate,
}

impl Init {
    pub fn run(self) -> Result<Status> {
        project_file::write(&self.file, STARTER.as_bytes(), false)?;
        let file = self.file.display();
        output::prose(&[Para::of(
            Role::Plain,
            format!("Wrote {file}. Open it with: bomproof {file}"),
        )])?;
        Ok(Status::Done)
    }
}
