//! `bomproof where-used` lists the places in which a part or an option is used, each with the
//! vehicles that get it there.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use crate::cli::args::reporting::ReportingArgs;
use crate::cli::args::source;
use crate::cli::progress::with_progress;
use crate::cli::status::Status;
use crate::queries::where_used::{WhereUsedTarget, find_where_used};
use crate::report::json::where_used::WhereUsedJson;
use crate::report::prose::{Para, Role, tree};
use crate::report::text::where_used;

/// Where a part or an option is used, for which vehicles, and what an assembly variant consists of
#[derive(Args)]
#[command(
    after_help = "Examples:\n  bomproof where-used door.toml 421\n  bomproof where-used door.toml MEM"
)]
pub struct WhereUsedCommand {
    /// The project file
    file: PathBuf,
    /// A part number, a material's id or an option
    #[arg(value_name = "PART|OPTION")]
    name: String,
    #[command(flatten)]
    reporting: ReportingArgs,
}

impl WhereUsedCommand {
    pub fn run(self) -> Result<Status> {
        let control = self.reporting.control();
        let document = source::open(&self.file)?;
        let project = document.project();
        let target = WhereUsedTarget::named(project, &self.name)?;
        let vehicles = self.reporting.valid_vehicles(project, &control)?;
        let found = with_progress("Tracing", &control, || {
            find_where_used(&vehicles, &target, &control)
        })?;
        let text = || {
            let lines = where_used::lines(project, &found);
            if lines.is_empty() {
                vec![Para::of(
                    Role::Plain,
                    format!("Nothing uses {}.", self.name),
                )]
            } else {
                tree::paras(&lines)
            }
        };
        self.reporting
            .format
            .print(text, || WhereUsedJson::new(project, &found))?;
        Ok(Status::Done)
    }
}
