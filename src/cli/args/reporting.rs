//! Flags and steps that the commands share.

use std::io::IsTerminal;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result, anyhow, ensure};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ValueEnum};
use jiff::civil::Date;

use super::narrowing::NarrowingArgs;
use crate::check::{Analysis, Control, Settings, ValidVehicles, narrow_analysis};
use crate::cli::output;
use crate::document::Document;
use crate::formula::Formula;
use crate::model::{Project, TypeId, TypeSet, parse_date};
use crate::project_file;
use crate::report::files::data::FileFormat;
use crate::report::prose::Para;
use crate::sat::{EngineKind, SolveResult};
use crate::util::text::listed;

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
        Settings {
            date: self.date.unwrap_or_else(crate::workbench::today),
            engine,
        }
    }

    pub fn jobs(&self) -> usize {
        self.jobs
            .map_or(Control::default().jobs, |jobs| jobs.get().min(256))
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
pub struct Reporting<F: ValueEnum + Send + Sync + 'static = Format> {
    #[command(flatten)]
    pub common: Common,
    /// How to print the result
    #[arg(long, value_enum, default_value = "text")]
    pub format: F,
    /// Give up after this many seconds, with "undecided" and status 3
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    timeout: Option<Duration>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
}

impl Format {
    pub fn print(self, text: &[Para], json: &serde_json::Value) -> Result<()> {
        if self == Self::Text {
            output::prose(text)
        } else {
            output::json(json)
        }
    }
}

impl Reporting {
    pub fn print(&self, text: &[Para], json: &serde_json::Value) -> Result<()> {
        self.format.print(text, json)
    }
}

/// Where a report goes that is a file by nature.
#[derive(Args)]
pub struct Destination {
    /// Write the report into this file; without --format, its name says which
    #[arg(long, value_name = "FILE")]
    pub out: Option<PathBuf>,
    /// Replace that file if it exists
    #[arg(long, requires = "out")]
    force: bool,
}

impl Destination {
    /// The format of the file to write, if any. It refuses before the work is done.
    pub fn format(&self, asked: Option<FileFormat>, is_json: bool) -> Result<Option<FileFormat>> {
        let Some(path) = &self.out else {
            ensure!(
                asked != Some(FileFormat::Xlsx) || !std::io::stdout().is_terminal(),
                "a workbook cannot be shown on a terminal; give --out FILE"
            );
            return Ok(asked);
        };
        may_write(path, self.force)?;
        let format = asked.or(FileFormat::of_path(path).filter(|_| !is_json));
        format.map(Some).context("--out is for .html, .xlsx, .csv and .xml reports; send text or JSON to a file with `>`")
    }

    pub fn write(&self, bytes: &[u8]) -> Result<()> {
        match &self.out {
            Some(path) => Ok(project_file::write(path, bytes, self.force)?),
            None => output::bytes(bytes),
        }
    }
}

pub fn may_write(path: &Path, force: bool) -> Result<()> {
    ensure!(
        force || !path.exists(),
        "{} exists already; --force replaces it",
        path.display()
    );
    Ok(())
}

/// Reads one of a few words, and lists them in the help.
pub fn one_of<T: Copy + Send + Sync + 'static, const N: usize>(
    choices: [(&'static str, T); N],
) -> impl TypedValueParser<Value = T> {
    let choose = move |word: String| {
        choices
            .iter()
            .find(|(own, _)| *own == word)
            .map(|&(_, choice)| choice)
            .ok_or("unknown word")
    };
    PossibleValuesParser::new(choices.map(|(word, _)| word)).try_map(choose)
}

/// The type that `--type` names, which may be left out if there is only one.
pub fn one_type(project: &Project, code: Option<&str>) -> Result<TypeId> {
    match (code, project.product_types()) {
        (Some(code), _) => project.names().resolve(code).context("--type"),
        (None, &[only]) => Ok(only),
        (None, all) => Err(anyhow!(
            "say which type with --type: {}",
            listed(all.iter().map(|&id| project.code(id)), 12)
        )),
    }
}

impl<F: ValueEnum + Send + Sync> Reporting<F> {
    pub fn check(&self, project: &Project, control: &Control) -> SolveResult<Analysis> {
        output::with_progress("Checking", control, || {
            Analysis::run(project, self.common.settings(), None, control)
        })
    }

    /// A narrowing that leaves no vehicle is refused, since it would pass for "all clear".
    pub fn check_only(
        &self,
        project: &Project,
        only: &NarrowingArgs,
        types: Option<&TypeSet>,
        control: &Control,
    ) -> Result<Analysis> {
        let narrowing = only.narrowing(project)?;
        let analysis = narrow_analysis(self.check(project, control)?, &narrowing, control)?;
        let asked = types.map_or(analysis.vehicles.live_types().clone(), |types| {
            types & analysis.vehicles.live_types()
        });
        ensure!(
            asked.is_empty() || !(&asked & analysis.vehicles.narrowed_types()).is_empty(),
            "no vehicle of {} meets {}",
            if types.is_some() {
                listed(project.types_in_order(&asked).map(|id| project.code(id)), 6)
            } else {
                "any type".into()
            },
            crate::report::text::vehicle::narrowing(project, &narrowing).text()
        );
        Ok(analysis)
    }

    pub fn vehicles(&self, project: &Project, control: &Control) -> SolveResult<ValidVehicles> {
        output::with_progress("Reading the rules", control, || {
            ValidVehicles::new(project, self.common.settings(), None, control)
        })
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
    let seconds = text
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("expected a number of seconds, such as 30 or 0.5")
}

/// Opens a project, or a source that needs no flags, and prints its warnings.
pub fn open(path: &Path) -> Result<Document> {
    crate::cli::commands::files::import::Reading::default().open(&[path.into()])
}

/// The types that `--type` names; `None` if it was not given.
pub fn chosen_types(project: &Project, codes: &[String]) -> Result<Option<TypeSet>> {
    let resolve = |code: &String| {
        project
            .names()
            .resolve::<TypeId>(code)
            .map_err(|problem| anyhow!("--type: {problem}"))
    };
    (!codes.is_empty())
        .then(|| codes.iter().map(resolve).collect())
        .transpose()
}

/// The formula that a flag was given.
pub fn formula(project: &Project, flag: &str, text: &str) -> Result<Formula> {
    project
        .parse(text)
        .map_err(|problem| anyhow!("{flag} `{text}`: {problem}"))
}
