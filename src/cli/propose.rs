//! `bomproof propose`

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use super::common::{self, Format, Reporting};
use super::{Status, output};
use crate::analysis::{NoProposal, propose};
use crate::report::{Para, Role, json, proposal};

/// Propose a completeness constraint for a node
#[derive(Args)]
#[command(after_help = "Example:\n  bomproof propose door.toml speaker")]
pub struct Propose {
    /// The project file
    file: PathBuf,
    /// The id of a node or virtual node
    node: String,
    #[command(flatten)]
    reporting: Reporting,
}

impl Propose {
    pub fn run(self) -> Result<Status> {
        let control = self.reporting.control();
        let document = common::open(&self.file)?;
        let project = document.project();
        let position = project.names().resolve(&self.node)?;
        let proposals =
            match propose(project, position, self.reporting.common.settings(), None, &control) {
                Ok(proposals) => proposals,
                Err(NoProposal::Undecided(why)) => return Err(why.into()),
                Err(too_large) => {
                    output::to_stderr(&format!("error: {too_large}"));
                    return Ok(Status::NoVerdict);
                }
            };
        match self.reporting.format {
            Format::Json => output::json(&json::proposals(project, &proposals))?,
            Format::Text => {
                let mut text = vec![
                    Para::of(Role::Plain, "Proposals for ")
                        .entry(project, position)
                        .plain(", best first:"),
                ];
                text.extend(
                    proposals.list.iter().map(|each| proposal::line(project, each).indented(2)),
                );
                text.push(Para::new());
                text.extend(proposal::derivation(project, &proposals));
                output::prose(&text)?;
            }
        }
        Ok(Status::Done)
    }
}
