//! `bomproof level` saves in the project whether one kind of finding is an error, a warning or off.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use crate::cli::args::settings::UnusedDate;
use crate::cli::args::source;
use crate::cli::args::values::one_of;
use crate::cli::status::Status;
use crate::cli::{output, saving};
use crate::model::{FindingKind, Level, edits};

/// Make one kind of finding an error or a warning, or turn it off, and save that in the project
#[derive(Args)]
#[command(after_help = "Example:\n  bomproof level door.toml ambiguous off")]
pub struct LevelCommand {
    /// The project file
    file: PathBuf,
    /// The kind of finding
    #[arg(value_parser = one_of(FindingKind::ALL.map(|kind| (kind.name(), kind))))]
    kind: FindingKind,
    /// Its level in this project
    #[arg(value_parser = one_of(Level::ALL.map(|level| (level.name(), level))))]
    level: Level,
    #[command(flatten)]
    _date: UnusedDate,
}

impl LevelCommand {
    pub fn run(self) -> Result<Status> {
        let mut document = source::open(&self.file)?;
        let edit = edits::set_level(document.project(), self.kind, self.level)?;
        output::prose(&[saving::save(&mut document, &edit)?])?;
        Ok(Status::Done)
    }
}
