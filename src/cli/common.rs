//! Flags and steps that the commands share.

use std::num::NonZeroUsize;
use std::path::Path;
use std::time::Duration;

use anyhow::{Result, anyhow};
use clap::{Args, ValueEnum};
use jiff::civil::Date;

use super::output;
use crate::analysis::{Analysis, Control, Fleet, Settings};
use crate::formula::Formula;
use crate::model::{Project, TypeId, TypeSet, parse_date};
use crate::report::Para;
use crate::sat::{EngineKind, Verdict};
use crate::store::Document;

#[derive(Args)]
pub struct Common {
    /// The day on which the project is looked at [default: today]
    #[arg(long, value_name = "YYYY-MM-DD", value_parser = parse_date)]
    date: Option<Date>,
    /// The engine that answers the questions; splr is much slower
    #[arg(long, value_enum, default_value_t = Solver::Batsat)]
    solver: Solver,
    /// How many threads to use [default: all cores]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Solver {
    Batsat,
    Splr,
}

impl Common {
    pub fn settings(&self) -> Settings {
        let engine = match self.solver {
            Solver::Batsat => EngineKind::Batsat,
            Solver::Splr => EngineKind::Splr,
        };
        Settings { date: self.date.unwrap_or_else(crate::workbench::today), engine }
    }

    pub fn jobs(&self) -> usize {
        self.jobs.map_or(Control::default().jobs, |jobs| jobs.get().min(256))
    }
}

/// Every command takes `--date`, also those to which it makes no difference.
#[derive(Args)]
pub struct UnusedDate {
    #[arg(long, hide = true, value_parser = parse_date)]
    date: Option<Date>,
}

/// The flags of a command that works something out and reports it.
#[derive(Args)]
pub struct Reporting {
    #[command(flatten)]
    pub common: Common,
    /// How to print the result
    #[arg(long, value_enum, default_value_t = Format::Text)]
    pub format: Format,
    /// Give up after this many seconds, with "undecided" and status 3
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    timeout: Option<Duration>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
}

impl Reporting {
    pub fn check(&self, project: &Project, control: &Control) -> Verdict<Analysis> {
        output::with_progress("Checking", control, || {
            Analysis::run(project, self.common.settings(), None, control)
        })
    }

    pub fn fleet(&self, project: &Project, control: &Control) -> Verdict<Fleet> {
        output::with_progress("Reading the rules", control, || {
            Fleet::new(project, self.common.settings(), None, control)
        })
    }

    pub fn is_text(&self) -> bool {
        self.format == Format::Text
    }

    /// Prints the result in the chosen format.
    pub fn print(&self, text: &[Para], json: &serde_json::Value) -> Result<()> {
        if self.is_text() { output::prose(text) } else { output::json(json) }
    }

    pub fn control(&self) -> Control {
        let mut control = Control::with_jobs(self.common.jobs());
        if let Some(limit) = self.timeout {
            control.stop = control.stop.within(limit);
        }
        control
    }
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("expected a number of seconds, such as 30 or 0.5")
}

/// Opens a project and prints its warnings.
pub fn open(path: &Path) -> Result<Document> {
    let document = Document::open(path)?;
    for warning in &document.warnings {
        output::to_stderr(&warning.render_warning(output::stderr_has_colour()));
    }
    Ok(document)
}

/// The types that `--type` names; `None` if it was not given.
pub fn chosen_types(project: &Project, codes: &[String]) -> Result<Option<TypeSet>> {
    let resolve = |code: &String| {
        project.names().resolve::<TypeId>(code).map_err(|problem| anyhow!("--type: {problem}"))
    };
    (!codes.is_empty()).then(|| codes.iter().map(resolve).collect()).transpose()
}

/// The formula that a flag was given.
pub fn formula(project: &Project, flag: &str, text: &str) -> Result<Formula> {
    project.parse(text).map_err(|problem| anyhow!("{flag} `{text}`: {problem}"))
}
