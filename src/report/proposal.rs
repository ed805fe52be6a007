//! Proposed completeness constraints in plain words.

use super::entry::labelled;
use super::{Para, Role};
use crate::analysis::{Method, Proposal, Proposals};
use crate::model::Project;

pub fn line(project: &Project, proposal: &Proposal) -> Para {
    Para::of(Role::Strong, proposal.method.name())
        .padded(12)
        .hanging()
        .formula(project, &proposal.formula)
}

pub fn method(method: Method) -> &'static str {
    match method {
        Method::Susi => "From the usage constraints alone, without the type-determining options.",
        Method::InContext => {
            "The same on every valid vehicle, but leaves out what the rules ensure."
        }
    }
}

/// How the proposals came about.
pub fn derivation(project: &Project, proposals: &Proposals) -> Vec<Para> {
    let row = |label: &str, literals: Vec<_>| match literals.as_slice() {
        [] => labelled(label).dim("nothing"),
        _ => labelled(label).literals(project, literals),
    };
    vec![
        row("necessary", proposals.necessary.clone()),
        row("TDOs left out", proposals.eliminated.iter().map(|&id| (id, true)).collect()),
    ]
}
