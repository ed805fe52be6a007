//! `bomproof range` finds, for each type, the least and the greatest sum of a property over the
//! parts of one vehicle. If the time runs out, it prints the bounds that it has reached.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result};
use clap::Args;

use crate::cli::args::narrowing::NarrowingArgs;
use crate::cli::args::reporting::ReportingArgs;
use crate::cli::args::{source, values};
use crate::cli::output;
use crate::cli::progress::InterimText;
use crate::cli::status::Status;
use crate::model::known_property;
use crate::queries::limits::{Range, find_ranges};
use crate::report::json::vehicles::RangesJson;
use crate::report::prose::plain_text;
use crate::report::text::limit;

/// The time limit without `--timeout`. The help below names it.
const DEFAULT_TIMEOUT: Duration = Duration::from_secs(60);

/// The least and the most that a property sums to in any vehicle: the lightest, the dearest
#[derive(Args)]
#[command(
    after_help = "Example:\n  bomproof range mirror.toml weight --node 010\n\nWithout --timeout, it stops after 60 seconds with the bounds that it has."
)]
pub struct RangeCommand {
    /// The project file
    file: PathBuf,
    /// A property of materials, such as weight
    property: String,
    /// Only the materials at and below this node
    #[arg(long, value_name = "ID")]
    node: Option<String>,
    /// Only this type; may be repeated
    #[arg(long = "type", value_name = "TYPE")]
    types: Vec<String>,
    #[command(flatten)]
    narrowing: NarrowingArgs,
    #[command(flatten)]
    reporting: ReportingArgs,
}

impl RangeCommand {
    pub fn run(self) -> Result<Status> {
        let control = self
            .reporting
            .control()
            .with_default_time_limit(DEFAULT_TIMEOUT);
        let document = source::open(&self.file)?;
        let project = document.project();
        let property = &self.property;
        known_property(project, property)?;
        let node = match &self.node {
            Some(id) => Some(project.names().resolve(id).context("--node")?),
            None => None,
        };
        let types = match values::chosen_types(project, &self.types)? {
            Some(types) => project.types_in_order(&types).collect(),
            None => project.product_types().to_vec(),
        };
        let narrowing = self.narrowing.resolve(project)?;
        let vehicles = self.reporting.valid_vehicles(project, &control)?;
        let vehicles = vehicles.narrowed(&narrowing, &control)?;

        let interim = InterimText::new();
        let show_interim = |so_far: &[Range]| {
            interim.show(|| plain_text(&limit::ranges(project, so_far, false), None));
        };
        let ranges = find_ranges(&vehicles, property, node, &types, &show_interim, &control)?;
        drop(interim);

        let mut text = limit::ranges(project, &ranges, true);
        text.push(limit::lacking(project, property));
        self.reporting
            .format
            .print(|| text, || RangesJson::new(project, property, &ranges))?;
        if ranges.iter().all(Range::is_proven) {
            return Ok(Status::Done);
        }
        output::to_stderr(
            "error: undecided: the time ran out before all ends were proven; --timeout gives it longer",
        );
        Ok(Status::Undecided)
    }
}
