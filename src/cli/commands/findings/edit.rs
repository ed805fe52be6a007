//! `bomproof edit` tries out a new formula for one entry, and saves it with `--apply`.

use anyhow::{Context, Result};
use clap::Args;

use crate::cli::args::entry::{CheckedEntry, EntryArgs};
use crate::cli::args::narrowing::NarrowingArgs;
use crate::cli::args::reporting::ReportingArgs;
use crate::cli::saving;
use crate::cli::status::Status;
use crate::model::edits;

/// Show what a new formula for an entry would mend and cause
#[derive(Args)]
#[command(
    after_help = "Examples:\n  bomproof edit door.toml 413 '!SEAT'\n  bomproof edit door.toml 680 AMB --apply"
)]
pub struct EditCommand {
    #[command(flatten)]
    entry: EntryArgs,
    /// The usage constraint, completeness constraint or rule, in the notation of its file
    #[arg(allow_hyphen_values = true)]
    formula: String,
    /// Also make the change, and save
    #[arg(long)]
    apply: bool,
    #[command(flatten)]
    reporting: ReportingArgs,
}

impl EditCommand {
    pub fn run(self) -> Result<Status> {
        let control = self.reporting.control();
        let all_vehicles = NarrowingArgs::default();
        let CheckedEntry {
            mut document,
            analysis,
            findings: named,
        } = self
            .entry
            .open_and_check(&all_vehicles, &self.reporting, &control)?;
        // An option and a node, say, may have the same id, so there can be several entries. The
        // first that can have a formula is the one to edit.
        let ids = named.ids;
        let (id, key) = ids
            .iter()
            .find_map(|&id| Some((id, id.kind().formula_key()?)))
            .with_context(|| format!("{} has no formula", ids[0].kind().a_noun()))?;
        let formula = id.kind().shape(key).parse(&self.formula)?;
        let edit = edits::set_keys(analysis.project(), id, &[(key, formula)])?;
        let save_to = self.apply.then_some(&mut document);
        saving::preview_or_apply(&analysis, &edit, save_to, &self.reporting, &control)?;
        Ok(Status::Done)
    }
}
