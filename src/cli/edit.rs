//! `bomproof edit`

use anyhow::{Context, Result};
use clap::Args;

use super::common::Reporting;
use super::subject::{self, Subject};
use super::{Status, output};
use crate::report::{Para, Role, change, json};

/// Show what a new formula for an entry would mend and cause
#[derive(Args)]
#[command(
    after_help = "Examples:\n  bomproof edit door.toml 413 '!SEAT'\n  bomproof edit door.toml 680 AMB --apply"
)]
pub struct Edit {
    #[command(flatten)]
    subject: Subject,
    /// The usage constraint, completeness constraint or rule, in the standard notation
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
        let mut opened = self.subject.open(&self.reporting, &control)?;
        let project = &opened.analysis.project;
        let with_formula = opened.ids.iter().find_map(|&id| Some((id, id.kind().formula_key()?)));
        let (id, key) = with_formula
            .with_context(|| format!("{} has no formula", opened.ids[0].kind().a_noun()))?;
        let edit = project.set_keys(id, &[(key, id.kind().shape(key).parse(&self.formula)?)])?;
        let effect = output::with_progress("Trying it", &control, || {
            opened.analysis.effect_of(&edit, &control)
        })?;
        let mut text = change::outcome(project, &edit, &effect);
        text.push(match self.apply {
            true => subject::save(&mut opened.document, &edit)?,
            false => Para::of(Role::Dim, "Nothing was saved; --apply does that."),
        });
        subject::print(&self.reporting, &text, &json::outcome(project, &edit, &effect))?;
        Ok(Status::Done)
    }
}
