//! `bomproof select`

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use crate::advice::effect::effect_of;
use crate::cli::args::common::{self, Reporting};
use crate::cli::args::subject;
use crate::cli::{Status, output};
use crate::queries::limits::{VariantSelectionRequest, select_variants};
use crate::report::text::findings::change;
use crate::report::text::limit;

/// Work out the usage constraints of candidate parts from the limits
#[derive(Args)]
#[command(
    after_help = "Example:\n  bomproof select cylinder-head.toml barrel head plug --minimize cost"
)]
pub struct Select {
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
    reporting: Reporting,
}

impl Select {
    pub fn run(self) -> Result<Status> {
        let control = self.reporting.control();
        let mut document = common::open(&self.file)?;
        let project = &document.project().clone();
        let nodes = self
            .nodes
            .iter()
            .map(|id| project.names().resolve(id))
            .collect::<Result<Vec<_>, _>>()?;
        let selecting = VariantSelectionRequest::new(project, &nodes, self.minimize.as_deref())?;
        let vehicles = self.reporting.vehicles(project, &control)?;
        let selected = output::with_progress("Selecting", &control, || {
            select_variants(&vehicles, &selecting, &control)
        })??;
        let counts = output::with_progress("Counting", &control, || {
            selected.counts(&vehicles, &control)
        });
        if counts.contains(&None) {
            output::to_stderr(
                "warning: these rules are too entangled to count their vehicles; the formulas are exact all the same",
            );
        }
        let mut text = limit::selected(project, &selected, &counts);
        if self.apply {
            let edit = selected.edit(project, self.forbid)?;
            let effect = effect_of(&self.reporting.check(project, &control)?, &edit, &control)?;
            text.extend(change::effects(project, &project.after(&edit), &effect));
            text.push(subject::save(&mut document, &edit)?);
        }
        self.reporting
            .print(&text, &limit::selected_json(project, &selected, &counts))?;
        Ok(Status::Done)
    }
}
