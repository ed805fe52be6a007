//! `bomproof select` works out which vehicles must get which variants at some nodes so that all
//! limits are met, and can save the result as usage constraints.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use crate::advice::effect::effect_of;
use crate::cli::args::reporting::ReportingArgs;
use crate::cli::args::source;
use crate::cli::progress::with_progress;
use crate::cli::status::Status;
use crate::cli::{output, saving};
use crate::queries::limits::{VariantSelectionRequest, select_variants};
use crate::report::json::vehicles::VariantSelectionJson;
use crate::report::text::findings::change;
use crate::report::text::variant_selection;

/// Work out the usage constraints of candidate parts from the limits
#[derive(Args)]
#[command(
    after_help = "Example:\n  bomproof select cylinder-head.toml barrel head plug --minimize cost"
)]
pub struct SelectCommand {
    /// The project file
    file: PathBuf,
    /// The nodes whose variants are the candidates
    #[arg(required = true, value_name = "NODE")]
    nodes: Vec<String>,
    /// Where several fit, take those with the least sum of this property
    #[arg(long, value_name = "PROPERTY")]
    minimize: Option<String>,
    /// Also set the usage constraints, and save
    #[arg(long)]
    apply: bool,
    /// With --apply, add a rule against the vehicles that nothing fits
    #[arg(long, requires = "apply")]
    forbid: bool,
    #[command(flatten)]
    reporting: ReportingArgs,
}

impl SelectCommand {
    pub fn run(self) -> Result<Status> {
        let control = self.reporting.control();
        let mut document = source::open(&self.file)?;
        let project = &document.project().clone();
        let mut nodes = Vec::new();
        for id in &self.nodes {
            nodes.push(project.names().resolve(id)?);
        }
        let request = VariantSelectionRequest::new(project, &nodes, self.minimize.as_deref())?;
        let vehicles = self.reporting.valid_vehicles(project, &control)?;
        let selection = with_progress("Selecting", &control, || {
            select_variants(&vehicles, &request, &control)
        })??;
        let counts = with_progress("Counting", &control, || {
            selection.counts(&vehicles, &control)
        });
        if counts.contains(&None) {
            output::to_stderr(
                "warning: these rules are too entangled to count their vehicles; the formulas are exact all the same",
            );
        }

        let mut text = variant_selection::table(project, &selection, &counts);
        if self.apply {
            let edit = selection.edit(project, self.forbid)?;
            let analysis = self.reporting.analyse(project, &control)?;
            let effect = effect_of(&analysis, &edit, &control)?;
            text.extend(change::effects(project, &project.after(&edit), &effect));
            text.push(saving::save(&mut document, &edit)?);
        }
        let json = || VariantSelectionJson::new(project, &selection, &counts);
        self.reporting.format.print(|| text, json)?;
        Ok(Status::Done)
    }
}
