//! `bomproof waive` adds a waiver to the project, so that one finding is no longer listed. It
//! checks the project first, since only a finding that exists can be waived.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use jiff::civil::Date;

use crate::check::{Analysis, Control, add_waiver, finding_to_waive, waiver_for};
use crate::cli::args::settings::SettingsArgs;
use crate::cli::args::source;
use crate::cli::args::values::one_of;
use crate::cli::progress::with_progress;
use crate::cli::status::Status;
use crate::cli::{output, saving};
use crate::model::{FindingKind, Waiver, parse_date};

/// Accept one finding for a reason, and save that in the project
#[derive(Args)]
#[command(
    after_help = "Example:\n  bomproof waive door.toml orphan 424 --reason 'ECR 4510 is under way' --until 2027-03-01"
)]
pub struct WaiveCommand {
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
    settings: SettingsArgs,
}

impl WaiveCommand {
    pub fn run(self) -> Result<Status> {
        let mut document = source::open(&self.file)?;
        let project = document.project();
        let settings = self.settings.settings();
        let control = Control::with_jobs(self.settings.jobs());
        let analysis = with_progress("Checking", &control, || {
            Analysis::run(project, settings, None, &control)
        })?;
        let finding = finding_to_waive(&analysis, self.kind, &self.ids)?;
        let waiver = Waiver {
            reason: Some(self.reason),
            valid_until: self.until,
            ..waiver_for(finding, project)
        };
        let edit = add_waiver(project, waiver.into(), settings.date)?;
        output::prose(&[saving::save(&mut document, &edit)?])?;
        Ok(Status::Done)
    }
}
