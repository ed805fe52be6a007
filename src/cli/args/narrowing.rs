//! The flags that narrow a command to some of the vehicles.

use anyhow::{Context, Result};
use clap::Args;

use super::values;
use crate::check::Narrowing;
use crate::formula::Formula;
use crate::model::Project;

#[derive(Args, Default)]
pub struct NarrowingArgs {
    /// Only the vehicles of this selection
    #[arg(long, value_name = "ID")]
    selection: Option<String>,
    /// Only the vehicles that meet this formula; it applies after the selection
    #[arg(long, value_name = "FORMULA", allow_hyphen_values = true)]
    assume: Vec<String>,
}

impl NarrowingArgs {
    /// Looks up the selection in the project, and parses the formulas, which must all hold.
    pub fn resolve(&self, project: &Project) -> Result<Narrowing> {
        let mut formulas = Vec::new();
        for text in &self.assume {
            formulas.push(values::formula(project, "--assume", text)?);
        }
        let selection = match &self.selection {
            Some(id) => Some(project.names().resolve(id).context("--selection")?),
            None => None,
        };
        Ok(Narrowing {
            selection,
            assumption: (!formulas.is_empty()).then(|| Formula::all(formulas)),
        })
    }
}
