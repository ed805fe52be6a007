//! `bomproof combinations` lists which values of a few families go together.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use crate::cli::args::destination::{DestinationArgs, OutputFormat, TableFormat};
use crate::cli::args::narrowing::NarrowingArgs;
use crate::cli::args::reporting::ReportingArgs;
use crate::cli::args::{source, values};
use crate::cli::output;
use crate::cli::progress::with_progress;
use crate::cli::status::Status;
use crate::queries::vehicles::Combinations;
use crate::report::files::vehicle_tables;
use crate::report::json::vehicles::CombinationsJson;
use crate::report::text::combinations;

/// List which combinations of some families can be built, and why the others cannot
#[derive(Args)]
#[command(
    after_help = "Examples:\n  bomproof combinations door.toml SEAT MEM\n  bomproof combinations door.toml sound LUX --type EU-LH --out sound.xlsx"
)]
pub struct CombinationsCommand {
    /// The project file
    file: PathBuf,
    /// The groups, variables or options to combine
    #[arg(required = true, value_name = "FAMILY")]
    families: Vec<String>,
    /// Only this type; may be repeated
    #[arg(long = "type", value_name = "TYPE")]
    types: Vec<String>,
    #[command(flatten)]
    narrowing: NarrowingArgs,
    #[command(flatten)]
    reporting: ReportingArgs<TableFormat>,
    #[command(flatten)]
    destination: DestinationArgs,
}

impl CombinationsCommand {
    pub fn run(self) -> Result<Status> {
        let control = self.reporting.control();
        let format = self
            .destination
            .resolve_table_format(self.reporting.format)?;
        let document = source::open(&self.file)?;
        let project = document.project();
        let columns = self.families.iter().map(|code| project.family_named(code));
        let columns = columns.collect::<Result<Vec<_>, _>>()?;
        Combinations::check_columns(&columns)?;
        let types = values::chosen_or_all_types(project, &self.types)?;
        let narrowing = self.narrowing.resolve(project)?;
        let vehicles = self.reporting.valid_vehicles(project, &control)?;
        let vehicles = vehicles.narrowed(&narrowing, &control)?;
        let found = with_progress("Combining", &control, || {
            Combinations::of(&vehicles, columns, &types, &control)
        })?;
        match format {
            OutputFormat::Text => output::prose(&combinations::paras(project, &found))?,
            OutputFormat::Json => output::json(&CombinationsJson::new(project, &found))?,
            OutputFormat::File(format) => self
                .destination
                .write(&vehicle_tables::combinations(project, &found, format)?)?,
        }
        Ok(Status::Done)
    }
}
