//! The flags that narrow a command to some of the vehicles.

use anyhow::{Context, Result};
use clap::Args;

use super::common;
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
    pub fn narrowing(&self, project: &Project) -> Result<Narrowing> {
        let formulas = self
            .assume
            .iter()
            .map(|text| common::formula(project, "--assume", text))
            .collect::<Result<Vec<_>>>()?;
        Ok(Narrowing {
            selection: self
                .selection
                .as_deref()
                .map(|id| project.names().resolve(id))
                .transpose()
                .context("--selection")?,
            assumption: (!formulas.is_empty()).then(|| Formula::all(formulas)),
        })
    }
}
