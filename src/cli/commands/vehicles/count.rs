//! `bomproof count` prints the exact number of valid vehicles of each type.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use crate::cli::args::narrowing::NarrowingArgs;
use crate::cli::args::reporting::ReportingArgs;
use crate::cli::args::{source, values};
use crate::cli::progress::with_progress;
use crate::cli::status::Status;
use crate::queries::vehicles::VehicleCounts;
use crate::report::json::vehicles::CountsJson;
use crate::report::text::vehicle;

/// Count the valid vehicles of each type, exactly
#[derive(Args)]
#[command(
    after_help = "Examples:\n  bomproof count door.toml\n  bomproof count door.toml --assume 'RH & SEAT' --type EU-RH\n\nWithout --timeout, it gives up after 60 seconds."
)]
pub struct CountCommand {
    /// The project file
    file: PathBuf,
    /// Only this type; may be repeated
    #[arg(long = "type", value_name = "TYPE")]
    types: Vec<String>,
    #[command(flatten)]
    narrowing: NarrowingArgs,
    #[command(flatten)]
    reporting: ReportingArgs,
}

impl CountCommand {
    pub fn run(self) -> Result<Status> {
        let control = self.reporting.control();
        let document = source::open(&self.file)?;
        let project = document.project();
        let types = values::chosen_or_all_types(project, &self.types)?;
        let narrowing = self.narrowing.resolve(project)?;
        let vehicles = self.reporting.valid_vehicles(project, &control)?;
        let vehicles = vehicles.narrowed(&narrowing, &control)?;
        let counts = with_progress("Counting", &control, || {
            VehicleCounts::of(&vehicles, &types, &control)
        })?;
        self.reporting.format.print(
            || vehicle::counts(&vehicles, &types, &counts),
            || CountsJson::new(&vehicles, &types, &counts),
        )?;
        Ok(Status::Done)
    }
}
