//! `bomproof waive`

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use jiff::civil::Date;

use crate::check::{Analysis, Control, add_waiver, finding_to_waive, waiver_for};
use crate::cli::args::common::{self, Common, one_of};
use crate::cli::args::subject;
use crate::cli::{Status, output};
use crate::model::{FindingKind, Waiver, parse_date};

/// Accept one finding for a reason, and save that in the project
#[derive(Args)]
#[command(
    after_help = "Example:\n  bomproof waive door.toml orphan 424 --reason 'ECR 4510 is under way' --until 2027-03-01"
)]
pub struct Waive {
    /// The project file
    file: PathBuf,
    /// The finding's kind
    #[arg(value_parser = one_of(FindingKind::ALL.map(|kind| (kind.name(), kind))))]
    kind: FindingKind,
    /// The finding's ids, as `check` lists them
    #[arg(required = true)]
    ids: Vec<String>,
    /// Why it is accepted
    #[arg(long)]
    reason: String,
    /// The first day on which the finding is listed again
    #[arg(long, value_name = "YYYY-MM-DD", value_parser = parse_date)]
    until: Option<Date>,
    #[command(flatten)]
    common: Common,
}

impl Waive {
    pub fn run(self) -> Result<Status> {
        let mut document = common::open(&self.file)?;
        let (project, control) = (
            document.project().clone(),
            Control::with_jobs(self.common.jobs()),
        );
        let analysis = output::with_progress("Checking", &control, || {
            Analysis::run(&project, self.common.settings(), None, &control)
        })?;
        let found = finding_to_waive(&analysis, self.kind, &self.ids)?;
        let waiver = Waiver {
            reason: Some(self.reason),
            valid_until: self.until,
            ..waiver_for(found, &project)
        };
        let edit = add_waiver(&project, waiver.into(), analysis.settings().date)?;
        output::prose(&[subject::save(&mut document, &edit)?])?;
        Ok(Status::Done)
    }
}
