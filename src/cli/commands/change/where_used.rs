//! `bomproof where-used`

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use crate::cli::args::common::{self, Reporting};
use crate::cli::{Status, output};
use crate::queries::where_used::{WhereUsedTarget, find_where_used};
use crate::report::prose::{Para, Role, tree};
use crate::report::text::where_used;

/// Where a part or an option is used, for which vehicles, and what an assembly variant consists of
#[derive(Args)]
#[command(
    after_help = "Examples:\n  bomproof where-used door.toml 421\n  bomproof where-used door.toml MEM"
)]
pub struct WhereUsed {
    /// The project file
    file: PathBuf,
    /// A part number, a material's id or an option
    #[arg(value_name = "PART|OPTION")]
    name: String,
    #[command(flatten)]
    reporting: Reporting,
}

impl WhereUsed {
    pub fn run(self) -> Result<Status> {
        let control = self.reporting.control();
        let document = common::open(&self.file)?;
        let project = document.project();
        let traced = WhereUsedTarget::named(project, &self.name)?;
        let vehicles = self.reporting.vehicles(project, &control)?;
        let found = output::with_progress("Tracing", &control, || {
            find_where_used(&vehicles, &traced, &control)
        })?;
        let mut text = tree::paras(&where_used::lines(project, &found));
        text.extend(
            text.is_empty()
                .then(|| Para::of(Role::Plain, format!("Nothing uses {}.", self.name))),
        );
        self.reporting
            .print(&text, &where_used::json(project, &found))?;
        Ok(Status::Done)
    }
}
