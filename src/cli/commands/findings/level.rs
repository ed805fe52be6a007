//! `bomproof level`

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use crate::cli::args::common::{self, one_of};
use crate::cli::args::subject;
use crate::cli::{Status, output};
use crate::model::{self, FindingKind, edits};

/// Make one kind of finding an error or a warning, or turn it off, and save that in the project
#[derive(Args)]
#[command(after_help = "Example:\n  bomproof level door.toml ambiguous off")]
pub struct Level {
    /// The project file
    file: PathBuf,
    /// The kind of finding
    #[arg(value_parser = one_of(FindingKind::ALL.map(|kind| (kind.name(), kind))))]
    kind: FindingKind,
    /// Its level in this project
    #[arg(value_parser = one_of(model::Level::ALL.map(|level| (level.name(), level))))]
    level: model::Level,
    #[command(flatten)]
    _date: common::UnusedDate,
}

impl Level {
    pub fn run(self) -> Result<Status> {
        let mut document = common::open(&self.file)?;
        let edit = edits::set_level(document.project(), self.kind, self.level)?;
        output::prose(&[subject::save(&mut document, &edit)?])?;
        Ok(Status::Done)
    }
}
