//! Writes the text for proposed completeness constraints, for `bomproof propose` and for the
//! workbench.
//!
//! A completeness constraint says which vehicles need a material at a position. Without one, the
//! position cannot be checked for gaps, which are vehicles that need a material and get none. So
//! bomproof proposes one from the usage constraints of the position's materials, which say which
//! vehicles get each.

use super::summary;
use crate::advice::propose::{Method, NoProposal, Proposal, Proposals};
use crate::formula::Formula;
use crate::model::{PositionId, Project, VirtualNode};
use crate::report::prose::{Para, Role};
use crate::report::text::entry::labelled;
use crate::util::text::listed;

const METHOD_WIDTH: usize = 12;
/// The most names in a formula that is shown for the vehicles that need no material.
const MAX_EXEMPT_NAMES: usize = 12;
/// The most materials that are named for a suggested virtual node.
const MAX_MATERIALS: usize = 12;

/// Lists the proposals for one position, and says how they came about.
pub fn for_position(project: &Project, position: PositionId, proposals: &Proposals) -> Vec<Para> {
    let title = Para::of(Role::Plain, "Proposals for ").mention(project, position);
    let mut text = vec![title.plain(", best first:")];
    for proposal in &proposals.list {
        text.push(line(project, proposal).indented(2));
    }
    text.push(Para::new());
    text.extend(derivation(project, proposals));
    text
}

/// Lists the best proposal for each position, and then the suggested virtual nodes.
pub fn review(
    project: &Project,
    by_position: &[(PositionId, Result<Proposals, NoProposal>)],
    suggested: &[VirtualNode],
) -> Vec<Para> {
    let mut text = Vec::new();
    for (position, proposals) in by_position {
        let start = Para::new().mention(project, *position).plain(": ");
        let line = match proposals {
            Ok(proposals) => start
                .formula(project, &proposals.list[0].formula)
                .dim("  reveals ")
                .then(revealed_gap(project, proposals)),
            Err(why) => start.push(Role::Warning, why.to_string()),
        };
        text.push(Para { hang: 4, ..line });
    }
    text.push(Para::of(Role::Plain, summary::gaps(project)));
    if !suggested.is_empty() {
        let title = "Materials that share a category and could be a virtual node:";
        text.extend([Para::new(), Para::of(Role::Plain, title)]);
        text.extend(
            suggested
                .iter()
                .map(|node| suggestion(project, node).indented(2)),
        );
    }
    text
}

/// Returns the proposed formula behind a label for its method. The label is meant for people; the
/// JSON has [`Method::name`] instead.
pub fn line(project: &Project, proposal: &Proposal) -> Para {
    let label = match proposal.method {
        Method::FromConstraints => "from usage",
        Method::InContext => "simplified",
    };
    let start = Para::of(Role::Strong, label).padded(METHOD_WIDTH).hanging();
    start.formula(project, &proposal.formula)
}

/// Says in one sentence how a method arrives at its formula.
pub fn method(method: Method) -> &'static str {
    match method {
        Method::FromConstraints => {
            "From the usage constraints alone, without the type-determining options."
        }
        Method::InContext => {
            "The same on every valid vehicle, but leaves out what the rules ensure."
        }
    }
}

/// Says how the proposals came about, which vehicles they exempt, and which gap they would reveal.
pub fn derivation(project: &Project, proposals: &Proposals) -> Vec<Para> {
    let mut rows = Vec::new();
    if !proposals.necessary.is_empty() {
        rows.push(labelled("necessary").literals(project, &proposals.necessary));
    }
    if !proposals.eliminated.is_empty() {
        let options: Vec<_> = proposals
            .eliminated
            .iter()
            .map(|id| (id.atom(), true))
            .collect();
        rows.push(
            labelled("type options")
                .literals(project, &options)
                .dim(" are left out"),
        );
    }
    rows.extend(exempt_vehicles(project, &proposals.exempt));
    rows.push(labelled("would reveal").then(revealed_gap(project, proposals)));
    rows
}

/// Asks whether these vehicles really need no material. A proposal follows the usage constraints,
/// so it would hide a variant that they have forgotten.
fn exempt_vehicles(project: &Project, vehicles: &Formula) -> Option<Para> {
    if matches!(vehicles, Formula::Const(_)) {
        return None;
    }
    let start = labelled("need nothing");
    let row = if vehicles.size() > MAX_EXEMPT_NAMES {
        start.plain("all other vehicles")
    } else {
        start.formula(project, vehicles)
    };
    Some(row.push(Role::Warning, "  Is that meant?"))
}

/// Names the gap that accepting a proposal would reveal, or says "no gap".
fn revealed_gap(project: &Project, proposals: &Proposals) -> Para {
    if proposals.gap_types.is_empty() {
        return Para::of(Role::Plain, "no gap");
    }
    let gap = Para::of(Role::Error, "a gap").in_types(project, &proposals.gap_types);
    match &proposals.gap {
        None | Some(Formula::Const(_)) => gap,
        Some(vehicles) => gap.plain(", for ").formula(project, vehicles),
    }
}

/// Names a suggested virtual node and its materials, such as "window-switch  671, 672, 673".
pub fn suggestion(project: &Project, node: &VirtualNode) -> Para {
    let materials = listed(
        node.materials.iter().map(|&id| project.code(id)),
        MAX_MATERIALS,
    );
    Para::of(Role::Strong, &*node.label.id)
        .plain("  ")
        .hanging()
        .plain(materials)
}
