//! `bomproof waive` and `bomproof level`: living with findings.

use std::path::PathBuf;

use anyhow::{Result, bail, ensure};
use clap::Args;

use jiff::civil::Date;

use super::common::{self, Common, one_of};
use super::{Status, output, subject};
use crate::analysis::{Analysis, Control, Standing};
use crate::model::{self, Kind, Place, Waiver, parse_date};
use crate::report::finding::brief;
use crate::text::listed;

/// Accept one finding for a reason, and save that in the project
#[derive(Args)]
#[command(
    after_help = "Example:\n  bomproof waive door.toml orphan 424 --reason 'ECR 4510 is under way' --until 2027-03-01"
)]
pub struct Waive {
    /// The project file
    file: PathBuf,
    /// The finding's kind
    #[arg(value_parser = one_of(Kind::ALL.map(|kind| (kind.name(), kind))))]
    kind: Kind,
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
        let (project, control) =
            (document.project().clone(), Control::with_jobs(self.common.jobs()));
        let analysis = output::with_progress("Checking", &control, || {
            Analysis::run(&project, self.common.settings(), None, &control)
        })?;
        let alike = || {
            analysis.findings.iter().filter(|found| {
                found.fault.kind() == self.kind
                    && project.code(found.fault.subject()) == self.ids[0]
            })
        };
        let Some(found) = alike().find(|found| {
            let codes = found.fault.codes(&project);
            codes.len() == self.ids.len()
                && codes.iter().all(|code| self.ids.iter().any(|id| id == code))
        }) else {
            let others = listed(alike().map(|found| brief(&project, found.fault)), 5);
            let help = if others.is_empty() { others } else { format!("; there is {others}") };
            bail!(
                "there is no finding `{} {}` on {}{help}",
                self.kind.name(),
                self.ids.join(" "),
                analysis.settings.date
            );
        };
        let date = analysis.settings.date;
        ensure!(
            self.until.is_none_or(|until| until > date),
            "--until must be after {date}, or the waiver has expired already"
        );
        if let Some((_, id)) =
            Standing::of(&analysis, None).waived.iter().find(|(waived, _)| waived == found)
        {
            bail!("{} is waived already, by {}", brief(&project, found.fault), project.code(*id));
        }
        let waiver =
            Waiver { reason: Some(self.reason), valid_until: self.until, ..found.waiver(&project) };
        output::prose(&[subject::save(&mut document, &project.add(waiver.into(), Place::Last)?)?])?;
        Ok(Status::Done)
    }
}

/// Make one kind of finding an error or a warning, or turn it off, and save that in the project
#[derive(Args)]
#[command(after_help = "Example:\n  bomproof level door.toml ambiguous off")]
pub struct Level {
    /// The project file
    file: PathBuf,
    /// The kind of finding
    #[arg(value_parser = one_of(Kind::ALL.map(|kind| (kind.name(), kind))))]
    kind: Kind,
    /// Its level in this project
    #[arg(value_parser = one_of(model::Level::ALL.map(|level| (level.name(), level))))]
    level: model::Level,
    #[command(flatten)]
    _date: common::UnusedDate,
}

impl Level {
    pub fn run(self) -> Result<Status> {
        let mut document = common::open(&self.file)?;
        let edit = document.project().set_level(self.kind, self.level)?;
        output::prose(&[subject::save(&mut document, &edit)?])?;
        Ok(Status::Done)
    }
}
