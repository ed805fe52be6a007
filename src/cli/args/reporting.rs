//! The flags of every command that asks the solver and prints a result, and the first steps that
//! such commands share.

use std::time::Duration;

use anyhow::{Result, bail};
use clap::{Args, ValueEnum};
use serde::Serialize;

use super::narrowing::NarrowingArgs;
use super::settings::SettingsArgs;
use crate::check::{Analysis, Control, Settings, ValidVehicles, narrow_analysis};
use crate::cli::output;
use crate::cli::progress::{StageBars, with_progress};
use crate::model::{Project, TypeSet};
use crate::queries::requests::{Stage, StageRunner, types_emptied_by_narrowing};
use crate::report::prose::Para;
use crate::report::text::vehicle;
use crate::sat::SolveResult;
use crate::util::text::listed;

/// The shared flags, where `F` lists the values of `--format` that the command offers.
#[derive(Args)]
pub struct ReportingArgs<F: ValueEnum + Send + Sync + 'static = TextOrJson> {
    #[command(flatten)]
    settings: SettingsArgs,
    /// How to print the result
    #[arg(long, value_enum, default_value = "text")]
    pub format: F,
    /// Give up after this many seconds, with "undecided" and status 3
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    timeout: Option<Duration>,
}

/// The values of `--format` for a command that writes no report files.
#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum TextOrJson {
    Text,
    Json,
}

impl TextOrJson {
    /// Prints the result in this format. Only the form that is printed gets built.
    pub fn print<J: Serialize>(
        self,
        text: impl FnOnce() -> Vec<Para>,
        json: impl FnOnce() -> J,
    ) -> Result<()> {
        match self {
            Self::Text => output::prose(&text()),
            Self::Json => output::json(&json()),
        }
    }
}

impl<F: ValueEnum + Send + Sync> ReportingArgs<F> {
    pub fn settings(&self) -> Settings {
        self.settings.settings()
    }

    /// Returns the threads and the time limit for the command's work. The time starts to run now.
    pub fn control(&self) -> Control {
        let mut control = Control::with_jobs(self.settings.jobs());
        if let Some(limit) = self.timeout {
            control.stop = control.stop.within(limit);
        }
        control
    }

    /// Prepares the project's rules for questions about vehicles, without checking its materials.
    pub fn valid_vehicles(
        &self,
        project: &Project,
        control: &Control,
    ) -> SolveResult<ValidVehicles> {
        StageBars(control).run(Stage::ReadingRules, || {
            ValidVehicles::new(project, self.settings(), None, control)
        })
    }

    /// Checks the whole project, with a progress bar.
    pub fn analyse(&self, project: &Project, control: &Control) -> SolveResult<Analysis> {
        with_progress("Checking", control, || {
            Analysis::run(project, self.settings(), None, control)
        })
    }

    /// Checks the project, and narrows the result to some of the vehicles.
    ///
    /// It refuses a narrowing that leaves no vehicle in `types` (by default, in any type), since
    /// the result would look like "all clear".
    pub fn analyse_narrowed(
        &self,
        project: &Project,
        narrowing: &NarrowingArgs,
        types: Option<&TypeSet>,
        control: &Control,
    ) -> Result<Analysis> {
        let narrowing = narrowing.resolve(project)?;
        let analysis = narrow_analysis(self.analyse(project, control)?, &narrowing, control)?;
        if let Some(emptied) = types_emptied_by_narrowing(&analysis, types) {
            let types = match types {
                Some(_) => listed(
                    project.types_in_order(&emptied).map(|id| project.code(id)),
                    6,
                ),
                None => "any type".into(),
            };
            let narrowing = vehicle::narrowing(project, &narrowing).text();
            bail!("no vehicle of {types} meets {narrowing}");
        }
        Ok(analysis)
    }
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse().ok();
    let duration = seconds.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.ok_or("expected a number of seconds, such as 30 or 0.5")
}
