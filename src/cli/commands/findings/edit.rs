//! `bomproof edit`

use anyhow::{Context, Result};
use clap::Args;

use crate::cli::Status;
use crate::cli::args::common::Reporting;
use crate::cli::args::narrowing::NarrowingArgs;
use crate::cli::args::subject::{self, Subject};
use crate::model::edits;

/// Show what a new formula for an entry would mend and cause
#[derive(Args)]
#[command(
    after_help = "Examples:\n  bomproof edit door.toml 413 '!SEAT'\n  bomproof edit door.toml 680 AMB --apply"
)]
pub struct Edit {
    #[command(flatten)]
    subject: Subject,
    /// The usage constraint, completeness constraint or rule, in the notation of its file
    #[arg(allow_hyphen_values = true)]
    formula: String,
    /// Also make the change, and save
    #[arg(long)]
    apply: bool,
    #[command(flatten)]
    reporting: Reporting,
}

impl Edit {
    pub fn run(self) -> Result<Status> {
        let control = self.reporting.control();
        let mut opened = self
            .subject
            .open(&NarrowingArgs::default(), &self.reporting, &control)?;
        let project = opened.analysis.project();
        let with_formula = opened
            .ids
            .iter()
            .find_map(|&id| Some((id, id.kind().formula_key()?)));
        let (id, key) = with_formula
            .with_context(|| format!("{} has no formula", opened.ids[0].kind().a_noun()))?;
        let edit = edits::set_keys(
            project,
            id,
            &[(key, id.kind().shape(key).parse(&self.formula)?)],
        )?;
        subject::try_out(
            &mut opened.document,
            &opened.analysis,
            &edit,
            self.apply,
            &self.reporting,
            &control,
        )?;
        Ok(Status::Done)
    }
}
