//! `bomproof propose` proposes completeness constraints, without which a node cannot be checked for
//! gaps. It works on one node, or on all nodes that have none. With `--tidy` it proposes what to tidy.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use crate::advice::propose::{NoProposal, propose, propose_for_unchecked};
use crate::advice::suspected_gaps::accept_harmless;
use crate::advice::tidy::Tidying;
use crate::check::{Control, ValidVehicles};
use crate::cli::args::reporting::ReportingArgs;
use crate::cli::args::source;
use crate::cli::progress::with_progress;
use crate::cli::status::Status;
use crate::cli::{output, saving};
use crate::document::Document;
use crate::model::Project;
use crate::report::json::mend::{EditJson, ProposalReviewJson, ProposalsJson};
use crate::report::json::tidying::TidyingJson;
use crate::report::prose::{Para, Role, tree};
use crate::report::text::findings::{change, proposal, summary};
use crate::report::text::tidying;

/// Propose a completeness constraint for a node, or for every node that has none
#[derive(Args)]
#[command(after_help = "Examples:\n  bomproof propose door.toml 680\n  bomproof propose door.toml")]
pub struct ProposeCommand {
    /// The project file
    file: PathBuf,
    /// The id of a node or virtual node. Without it, virtual nodes are suggested too
    node: Option<String>,
    /// Accept the best proposal for the node, and save. Without a node, accept `true` wherever every vehicle gets a material
    #[arg(long)]
    apply: bool,
    /// List what could be tidied instead: rules that follow from others, options that every vehicle has, and options that always go together
    #[arg(long, conflicts_with_all = ["node", "apply"])]
    tidy: bool,
    #[command(flatten)]
    reporting: ReportingArgs,
}

impl ProposeCommand {
    pub fn run(self) -> Result<Status> {
        let control = self.reporting.control();
        let mut document = source::open(&self.file)?;
        if self.tidy {
            self.list_tidying(document.project(), &control)
        } else if let Some(node) = &self.node {
            self.propose_for_node(&mut document, node, &control)
        } else if self.apply {
            self.accept_harmless(&mut document, &control)
        } else {
            self.review_all(document.project(), &control)
        }
    }

    /// Lists the proposals for one node, and with `--apply` saves the best.
    fn propose_for_node(
        &self,
        document: &mut Document,
        node: &str,
        control: &Control,
    ) -> Result<Status> {
        let project = &document.project().clone();
        let position = project.names().resolve(node)?;
        let proposals = match propose(project, position, self.reporting.settings(), None, control) {
            Ok(proposals) => proposals,
            Err(NoProposal::Undecided(why)) => return Err(why.into()),
            Err(too_large @ NoProposal::TooLarge) => {
                output::to_stderr(&format!("error: {too_large}"));
                return Ok(Status::Undecided);
            }
        };
        let mut text = proposal::for_position(project, position, &proposals);
        if self.apply {
            let edit = proposals.list[0].edit(project, position)?;
            text.push(saving::save(document, &edit)?);
        }
        self.reporting
            .format
            .print(|| text, || ProposalsJson::new(project, &proposals))?;
        Ok(Status::Done)
    }

    /// Saves the constraint `true` at each unchecked node where every vehicle gets a material. That
    /// is harmless, because it cannot hide a gap.
    fn accept_harmless(&self, document: &mut Document, control: &Control) -> Result<Status> {
        let project = &document.project().clone();
        let analysis = self.reporting.analyse(project, control)?;
        let offer = with_progress("Proposing", control, || accept_harmless(&analysis, control))?;
        let Some(offer) = offer else {
            let text = "Nothing changed: every unchecked node leaves some vehicles without a part.";
            self.reporting
                .format
                .print(|| vec![Para::of(Role::Plain, text)], EditJson::default)?;
            return Ok(Status::Done);
        };
        let after = project.after(&offer.edit);
        let mut text = change::effects(project, &after, &offer.effect);
        text.push(saving::save(document, &offer.edit)?);
        text.push(Para::of(Role::Plain, summary::gaps(&after)));
        let json = || EditJson::new(project, &offer.edit, &offer.effect);
        self.reporting.format.print(|| text, json)?;
        Ok(Status::Done)
    }

    fn list_tidying(&self, project: &Project, control: &Control) -> Result<Status> {
        let found = with_progress("Comparing the rules", control, || {
            let vehicles = ValidVehicles::new(project, self.reporting.settings(), None, control)?;
            Tidying::of(&vehicles, control)
        })?;
        let found = found.as_ref();
        self.reporting.format.print(
            || tree::paras(&tidying::lines(project, found)),
            || {
                found.map_or_else(TidyingJson::default, |found| {
                    TidyingJson::new(project, found)
                })
            },
        )?;
        Ok(Status::Done)
    }

    /// Lists proposals for all unchecked nodes, and suggests virtual nodes. It saves nothing.
    fn review_all(&self, project: &Project, control: &Control) -> Result<Status> {
        let analysis = self.reporting.analyse(project, control)?;
        let by_position = with_progress("Proposing", control, || {
            propose_for_unchecked(&analysis, control)
        })?;
        let suggested = project.suggested_virtual_nodes();
        self.reporting.format.print(
            || proposal::review(project, &by_position, &suggested),
            || ProposalReviewJson::new(project, &by_position, &suggested),
        )?;
        Ok(Status::Done)
    }
}
