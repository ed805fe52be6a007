//! `bomproof explain` says why the findings under one id hold. For a position it also shows which
//! vehicles get what, and for a limit how many vehicles pass.

use anyhow::Result;
use clap::Args;

use crate::cli::args::entry::{CheckedEntry, EntryArgs};
use crate::cli::args::narrowing::NarrowingArgs;
use crate::cli::args::reporting::{ReportingArgs, TextOrJson};
use crate::cli::output;
use crate::cli::status::Status;
use crate::queries::requests::explain_entry;
use crate::report::json::mend::ExplainJson;
use crate::report::text::findings::for_entry;

/// Say why an entry has its findings
#[derive(Args)]
#[command(after_help = "Example:\n  bomproof explain door.toml 424")]
pub struct ExplainCommand {
    #[command(flatten)]
    entry: EntryArgs,
    /// Explain for this type, where the finding holds in it
    #[arg(long = "type", value_name = "TYPE")]
    product_type: Option<String>,
    #[command(flatten)]
    narrowing: NarrowingArgs,
    #[command(flatten)]
    reporting: ReportingArgs,
}

impl ExplainCommand {
    pub fn run(self) -> Result<Status> {
        let control = self.reporting.control();
        let CheckedEntry {
            analysis, findings, ..
        } = self
            .entry
            .open_and_check(&self.narrowing, &self.reporting, &control)?;
        let project = analysis.project();
        let product_type = match &self.product_type {
            Some(code) => Some(project.names().resolve(code)?),
            None => None,
        };
        let explained = explain_entry(&analysis, &findings, product_type, &control)?;
        match self.reporting.format {
            TextOrJson::Text => {
                let unserved = findings.unserved_vehicles(&analysis, &control)?;
                output::prose(&for_entry::explanations(
                    &analysis, &findings, &explained, &unserved,
                ))?;
            }
            TextOrJson::Json => output::json(&ExplainJson::new(project, &findings, &explained))?,
        }
        Ok(Status::Done)
    }
}
