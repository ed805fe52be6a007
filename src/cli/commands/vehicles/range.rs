//! `bomproof range`

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result};
use clap::Args;

use crate::cli::args::common::{self, Reporting};
use crate::cli::args::narrowing::NarrowingArgs;
use crate::cli::{Status, output};
use crate::model::known_property;
use crate::queries::limits::{self, find_ranges};
use crate::report::prose::plain_text;
use crate::report::text::limit;

const TIME: Duration = Duration::from_secs(60);

/// The least and the most that a property sums to in any vehicle: the lightest, the dearest
#[derive(Args)]
#[command(
    after_help = "Example:\n  bomproof range mirror.toml weight --node 010\n\nWithout --timeout, it stops after 60 seconds with the bounds that it has."
)]
pub struct Range {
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
    only: NarrowingArgs,
    #[command(flatten)]
    reporting: Reporting,
}

impl Range {
    pub fn run(self) -> Result<Status> {
        let control = self.reporting.control().at_most(TIME);
        let document = common::open(&self.file)?;
        let project = document.project();
        known_property(project, &self.property)?;
        let node = self
            .node
            .as_deref()
            .map(|id| project.names().resolve(id))
            .transpose()
            .context("--node")?;
        let types = common::chosen_types(project, &self.types)?
            .map_or(project.product_types().to_vec(), |types| {
                project.types_in_order(&types).collect()
            });
        let narrowing = self.only.narrowing(project)?;
        let vehicles = self
            .reporting
            .vehicles(project, &control)?
            .narrowed(&narrowing, &control)?;
        let live = output::Live::default();
        let ranges = find_ranges(
            &vehicles,
            &self.property,
            node,
            &types,
            &|so_far| live.show(|| plain_text(&limit::ranges(project, so_far, false), None)),
            &control,
        )?;
        drop(live);
        let mut text = limit::ranges(project, &ranges, true);
        text.push(limit::lacking(project, &self.property));
        self.reporting
            .print(&text, &limit::ranges_json(project, &self.property, &ranges))?;
        if ranges.iter().all(limits::Range::is_proven) {
            return Ok(Status::Done);
        }
        output::to_stderr(
            "error: undecided: the time ran out before all ends were proven; --timeout gives it longer",
        );
        Ok(Status::Undecided)
    }
}
