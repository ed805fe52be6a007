//! `bomproof cover` finds test vehicles: few valid vehicles that between them have every part.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Args;
use jiff::civil::Date;
use signal_hook::consts::SIGINT;
use signal_hook::flag;

use crate::check::{Settings, ValidVehicles};
use crate::cli::args::destination::{DestinationArgs, OutputFormat, TableFormat};
use crate::cli::args::narrowing::NarrowingArgs;
use crate::cli::args::reporting::ReportingArgs;
use crate::cli::args::{source, values};
use crate::cli::output;
use crate::cli::progress::with_progress;
use crate::cli::status::Status;
use crate::model::parse_date;
use crate::queries::cover::{CoverRequest, CoverSubject, find_cover};
use crate::report::files::vehicle_tables;
use crate::report::json::vehicles::CoverJson;
use crate::report::prose::tree;
use crate::report::text::cover;

/// The status of a program that an interrupt has ended, as shells have it.
const INTERRUPTED: i32 = 130;

/// Find few test vehicles that between them have every part
#[derive(Args)]
#[command(
    after_help = "Examples:\n  bomproof cover door.toml\n  bomproof cover door.toml --added-on 2027-07-01 --out tests.xlsx\n  bomproof cover door.toml --budget 3\n\nWithout --timeout, it looks for fewer vehicles for up to 45 seconds. Ctrl+C ends that with the best result so far."
)]
pub struct CoverCommand {
    /// The project file
    file: PathBuf,
    /// Only the parts at this node and below it
    #[arg(long, value_name = "NODE")]
    node: Option<String>,
    /// Only vehicles of this type; may be repeated
    #[arg(long = "type", value_name = "TYPE")]
    types: Vec<String>,
    /// Cover the options in place of the parts
    #[arg(long, conflicts_with_all = ["node", "added_on"])]
    options: bool,
    /// Only the parts that this date adds, in vehicles of that date
    #[arg(long, value_name = "YYYY-MM-DD", value_parser = parse_date)]
    added_on: Option<Date>,
    /// At most this many vehicles; it lists what is left
    #[arg(long, value_name = "N")]
    budget: Option<NonZeroUsize>,
    #[command(flatten)]
    narrowing: NarrowingArgs,
    #[command(flatten)]
    reporting: ReportingArgs<TableFormat>,
    #[command(flatten)]
    destination: DestinationArgs,
}

impl CoverCommand {
    pub fn run(self) -> Result<Status> {
        let control = self.reporting.control();
        let format = self
            .destination
            .resolve_table_format(self.reporting.format)?;
        let document = source::open(&self.file)?;
        let project = document.project();
        let node = self.node.as_ref().map(|code| project.names().resolve(code));
        let request = CoverRequest {
            subject: match self.options {
                true => CoverSubject::Options,
                false => CoverSubject::Parts {
                    below: node.transpose().context("--node")?,
                    are_new: self.added_on.is_some(),
                },
            },
            types: values::chosen_or_all_types(project, &self.types)?,
            max_vehicles: self.budget.map(NonZeroUsize::get),
        };
        let narrowing = self.narrowing.resolve(project)?;
        let settings = self.reporting.settings();
        let settings = Settings {
            date: self.added_on.unwrap_or(settings.date),
            ..settings
        };

        // The first Ctrl+C only stops the search. The handlers run in this order.
        flag::register_conditional_shutdown(SIGINT, INTERRUPTED, control.stop.flag())?;
        flag::register(SIGINT, control.stop.flag())?;
        let found = with_progress("Packing vehicles", &control, || {
            let vehicles = ValidVehicles::new(project, settings, None, &control)?;
            find_cover(
                &vehicles.narrowed(&narrowing, &control)?,
                &request,
                &control,
            )
        })?;

        let conclusion = cover::conclusion(project, &found, request.subject);
        match format {
            OutputFormat::Text => {
                let lines = cover::lines(project, &found, request.subject);
                output::prose(&[tree::paras(&lines), conclusion].concat())?;
            }
            OutputFormat::Json => output::json(&CoverJson::new(project, &found))?,
            OutputFormat::File(format) => {
                self.destination
                    .write(&vehicle_tables::cover(project, &found, format)?)?;
                if self.destination.out.is_some() {
                    output::prose(&conclusion)?;
                }
            }
        }
        Ok(if found.is_unfinished {
            Status::Undecided
        } else {
            Status::Done
        })
    }
}
