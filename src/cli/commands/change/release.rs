//! `bomproof release` shows the checklist of a release, signs a task off, or records the release.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use crate::check::Control;
use crate::cli::args::reporting::ReportingArgs;
use crate::cli::args::source;
use crate::cli::progress::with_progress;
use crate::cli::status::Status;
use crate::document::Release;
use crate::queries::release::{Checklist, ProofLog, Proving};
use crate::release::{Candidate, NotRecorded, sign_off};
use crate::report::json::release::ReleaseJson;
use crate::report::prose::{Para, Role};
use crate::report::text::release;

/// Go through the checklist of a release, and record the release once all tasks have passed
#[derive(Args)]
#[command(
    after_help = "Examples:\n  bomproof release door.toml\n  bomproof release door.toml --sign-off door --by 'Door team' --note 'ECR 4510'\n  bomproof release door.toml --record --name 'MY 2027'"
)]
pub struct ReleaseCommand {
    /// The project file
    file: PathBuf,
    /// If all tasks have passed, keep the project as it is and a report in a folder beside it
    #[arg(long)]
    record: bool,
    /// What to call the release [default: its number]
    #[arg(long, requires = "record")]
    name: Option<String>,
    /// Note that someone has looked at what this task covers
    #[arg(long, value_name = "TASK", requires = "by", conflicts_with = "record")]
    sign_off: Option<String>,
    /// Who signs off
    #[arg(long, value_name = "NAME", requires = "sign_off")]
    by: Option<String>,
    /// What they want to say with it
    #[arg(
        long,
        value_name = "TEXT",
        requires = "sign_off",
        allow_hyphen_values = true
    )]
    note: Option<String>,
    #[command(flatten)]
    reporting: ReportingArgs,
}

impl ReleaseCommand {
    pub fn run(self) -> Result<Status> {
        let control = self.reporting.control();
        let document = source::open(&self.file)?;
        let candidate = Candidate {
            document: &document,
            analysis: &self.reporting.analyse(document.project(), &control)?,
            date: self.reporting.settings().date,
            proofs: &ProofLog::default(),
        };
        let (checklist, recorded) = with_progress("Going through the tasks", &control, || {
            self.carry_out(&candidate, &control)
        })?;
        let text = || {
            let mut text = release::checklist(&checklist);
            text.push(self.conclusion(&checklist));
            text.extend(recorded.as_ref().map(release::recorded));
            text
        };
        let json = || ReleaseJson::new(&checklist, recorded.as_ref());
        self.reporting.format.print(text, json)?;
        Ok(if checklist.has_passed() {
            Status::Done
        } else {
            Status::FoundErrors
        })
    }

    fn carry_out(
        &self,
        candidate: &Candidate,
        control: &Control,
    ) -> Result<(Checklist, Option<Release>)> {
        if self.record {
            return match candidate.record(self.name.as_deref(), control) {
                Ok((checklist, release)) => Ok((checklist, Some(release))),
                Err(NotRecorded::Unfinished(checklist)) => Ok((*checklist, None)),
                Err(NotRecorded::Refused(problem)) => Err(problem.into()),
                Err(NotRecorded::Undecided(why)) => Err(why.into()),
            };
        }
        let (Some(task), Some(by)) = (&self.sign_off, &self.by) else {
            return Ok((candidate.checklist(Proving::Now, control)?, None));
        };
        // A proof can take minutes, so signing starts one only if the task may be waiting for it.
        let mut before = candidate.checklist(Proving::NotNow, control)?;
        if before
            .task(task)
            .is_some_and(|it| !it.waiting_for.is_empty())
        {
            before = candidate.checklist(Proving::Now, control)?;
        }
        sign_off(candidate.document, &before, task, by, self.note.as_deref())?;
        Ok((candidate.checklist(Proving::NotNow, control)?, None))
    }

    fn conclusion(&self, checklist: &Checklist) -> Para {
        let progress = release::progress(checklist);
        match (checklist.has_passed(), self.record) {
            (true, true) => Para::of(Role::Plain, format!("{progress}.")),
            (true, false) => {
                Para::of(Role::Good, format!("{progress}.")).plain(" --record records the release.")
            }
            (false, true) => Para::of(Role::Error, format!("Nothing was recorded: {progress}.")),
            (false, false) => Para::of(Role::Warning, format!("Not ready: {progress}.")),
        }
    }
}
