//! `bomproof propose`

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use serde_json::{Value, json};

use crate::advice::propose::{NoProposal, propose, propose_for_unchecked};
use crate::advice::suspected_gaps::accept_harmless;
use crate::check::Control;
use crate::cli::args::common::{self, Reporting};
use crate::cli::args::subject;
use crate::cli::{Status, output};
use crate::document::Document;
use crate::model::Project;
use crate::report::json as report;
use crate::report::prose::{Para, Role};
use crate::report::text::findings::{change, proposal, summary};

/// Propose a completeness constraint for a node, or for every node that has none
#[derive(Args)]
#[command(after_help = "Examples:\n  bomproof propose door.toml 680\n  bomproof propose door.toml")]
pub struct Propose {
    /// The project file
    file: PathBuf,
    /// The id of a node or virtual node. Without it, virtual nodes are suggested too
    node: Option<String>,
    /// Accept the best proposal for the node, and save. Without a node, accept `true` wherever every vehicle gets a material
    #[arg(long)]
    apply: bool,
    #[command(flatten)]
    reporting: Reporting,
}

impl Propose {
    pub fn run(self) -> Result<Status> {
        let control = self.reporting.control();
        let mut document = common::open(&self.file)?;
        let project = &document.project().clone();
        let Some(node) = &self.node else {
            return if self.apply {
                self.accept_harmless(&mut document, &control)
            } else {
                self.review(project, &control)
            };
        };
        let position = project.names().resolve(node)?;
        let proposals = match propose(
            project,
            position,
            self.reporting.common.settings(),
            None,
            &control,
        ) {
            Ok(proposals) => proposals,
            Err(NoProposal::Undecided(why)) => return Err(why.into()),
            Err(too_large) => {
                output::to_stderr(&format!("error: {too_large}"));
                return Ok(Status::Undecided);
            }
        };
        let mut text = vec![
            Para::of(Role::Plain, "Proposals for ")
                .mention(project, position)
                .plain(", best first:"),
        ];
        text.extend(
            proposals
                .list
                .iter()
                .map(|each| proposal::line(project, each).indented(2)),
        );
        text.push(Para::new());
        text.extend(proposal::derivation(project, &proposals));
        if self.apply {
            let edit = proposals.list[0].edit(project, position)?;
            text.push(subject::save(&mut document, &edit)?);
        }
        self.reporting
            .print(&text, &report::proposals(project, &proposals))?;
        Ok(Status::Done)
    }

    fn accept_harmless(&self, document: &mut Document, control: &Control) -> Result<Status> {
        let project = &document.project().clone();
        let analysis = self.reporting.check(project, control)?;
        let Some(offer) =
            output::with_progress("Proposing", control, || accept_harmless(&analysis, control))?
        else {
            let text = Para::of(
                Role::Plain,
                "Nothing changed: every unchecked node leaves some vehicles without a part.",
            );
            self.reporting.print(
                &[text],
                &json!({ "changes": [], "mends": [], "causes": [] }),
            )?;
            return Ok(Status::Done);
        };
        let after = project.after(&offer.edit);
        let mut text = change::effects(project, &after, &offer.effect);
        text.push(subject::save(document, &offer.edit)?);
        text.push(Para::of(Role::Plain, summary::gaps(&after)));
        self.reporting
            .print(&text, &report::outcome(project, &offer.edit, &offer.effect))?;
        Ok(Status::Done)
    }

    fn review(&self, project: &Project, control: &Control) -> Result<Status> {
        let analysis = self.reporting.check(project, control)?;
        let all = output::with_progress("Proposing", control, || {
            propose_for_unchecked(&analysis, control)
        })?;
        let (mut text, mut nodes) = (Vec::new(), Vec::new());
        for (position, proposals) in &all {
            let start = Para::new().mention(project, *position).plain(": ");
            let (line, mut value) = match proposals {
                Ok(proposals) => {
                    let best = start
                        .formula(project, &proposals.list[0].formula)
                        .dim("  reveals ")
                        .then(proposal::revealed(project, proposals));
                    (best, report::proposals(project, proposals))
                }
                Err(why) => (
                    start.push(Role::Warning, why.to_string()),
                    json!({ "proposals": [] }),
                ),
            };
            value["id"] = project.code(*position).into();
            text.push(Para { hang: 4, ..line });
            nodes.push(value);
        }
        text.push(Para::of(Role::Plain, summary::gaps(project)));
        let suggested = project.suggested_virtual_nodes();
        if !suggested.is_empty() {
            text.extend([
                Para::new(),
                Para::of(
                    Role::Plain,
                    "Materials that share a category and could be a virtual node:",
                ),
            ]);
            text.extend(
                suggested
                    .iter()
                    .map(|node| proposal::suggestion(project, node).indented(2)),
            );
        }
        let suggested = suggested.iter().map(|node| {
            json!({
                "category": node.label.name,
                "materials": node.materials.iter().map(|&id| project.code(id)).collect::<Value>(),
            })
        });
        self.reporting.print(
            &text,
            &json!({ "nodes": nodes, "virtual_nodes": suggested.collect::<Value>() }),
        )?;
        Ok(Status::Done)
    }
}
