//! The flags that say for which date, with which solver and on how many threads a command works.

use std::num::NonZeroUsize;

use clap::{Args, ValueEnum};
use jiff::civil::Date;

use crate::check::{Control, Settings};
use crate::model::parse_date;
use crate::release::today;
use crate::sat::EngineKind;

/// The most threads that `--jobs` starts, whatever it asks for.
const MAX_JOBS: usize = 256;

#[derive(Args)]
pub struct SettingsArgs {
    /// The day on which the project is looked at [default: today]
    #[arg(long, value_name = "YYYY-MM-DD", value_parser = parse_date)]
    date: Option<Date>,
    /// The engine that answers the questions; splr is much slower
    #[arg(long, value_enum, default_value_t = SolverName::Batsat)]
    solver: SolverName,
    /// How many threads to use [default: all cores]
    #[arg(long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
}

#[derive(Clone, Copy, ValueEnum)]
enum SolverName {
    Batsat,
    Splr,
}

impl SettingsArgs {
    pub fn settings(&self) -> Settings {
        Settings {
            date: self.date.unwrap_or_else(today),
            engine: match self.solver {
                SolverName::Batsat => EngineKind::Batsat,
                SolverName::Splr => EngineKind::Splr,
            },
        }
    }

    /// Returns the number of threads to use.
    pub fn jobs(&self) -> usize {
        self.jobs
            .map_or(Control::default().jobs, |jobs| jobs.get().min(MAX_JOBS))
    }
}

/// Accepts and ignores `--date`, so that a script can pass it to every command alike.
#[derive(Args)]
pub struct UnusedDate {
    #[arg(long, hide = true, value_parser = parse_date)]
    date: Option<Date>,
}
