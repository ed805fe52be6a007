//! Proposed completeness constraints in plain words.

use crate::advice::propose::{Method, Proposal, Proposals};
use crate::check::Literal;
use crate::formula::Formula;
use crate::model::{Project, VirtualNode};
use crate::report::prose::{Para, Role};
use crate::report::text::entry::labelled;
use crate::util::text::listed;

const MOST_EXEMPT_NAMES: usize = 12;

pub fn line(project: &Project, proposal: &Proposal) -> Para {
    Para::of(Role::Strong, proposal.method.name())
        .padded(12)
        .hanging()
        .formula(project, &proposal.formula)
}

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

/// How the proposals came about.
pub fn derivation(project: &Project, proposals: &Proposals) -> Vec<Para> {
    let row = |label: &str, literals: &[Literal]| match literals {
        [] => None,
        _ => Some(labelled(label).literals(project, literals)),
    };
    let eliminated: Vec<_> = proposals
        .eliminated
        .iter()
        .map(|id| (id.atom(), true))
        .collect();
    let rows = [
        row("necessary", &proposals.necessary),
        row("type options", &eliminated).map(|row| row.dim(" are left out")),
        exempt(project, &proposals.exempt),
    ];
    rows.into_iter()
        .flatten()
        .chain([labelled("would reveal").then(revealed(project, proposals))])
        .collect()
}

/// A proposal follows the usage constraints, so it hides a variant that they have forgotten.
fn exempt(project: &Project, vehicles: &Formula) -> Option<Para> {
    let start = labelled("need nothing");
    let row = match vehicles {
        Formula::Const(_) => return None,
        _ if vehicles.size() > MOST_EXEMPT_NAMES => start.plain("all other vehicles"),
        _ => start.formula(project, vehicles),
    };
    Some(row.push(Role::Warning, "  Is that meant?"))
}

/// The gaps that accepting would bring to light.
pub fn revealed(project: &Project, proposals: &Proposals) -> Para {
    let gap = Para::of(Role::Error, "a gap").in_types(project, &proposals.gap_types);
    match &proposals.gap {
        _ if proposals.gap_types.is_empty() => Para::of(Role::Plain, "no gap"),
        None | Some(Formula::Const(_)) => gap,
        Some(vehicles) => gap.plain(", for ").formula(project, vehicles),
    }
}

/// "window-switch  671, 672, 673"
pub fn suggestion(project: &Project, node: &VirtualNode) -> Para {
    let materials = listed(node.materials.iter().map(|&id| project.code(id)), 12);
    Para::of(Role::Strong, &*node.label.id)
        .plain("  ")
        .hanging()
        .plain(materials)
}
