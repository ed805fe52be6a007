//! A common cause of findings, in plain words.

use super::explanation::rule_codes;
use super::finding;
use crate::advice::causes::{Cause, CauseOrigin};
use crate::check::{Fault, ValidityRule};
use crate::model::{EntryId, Project};
use crate::report::prose::{Para, Role};
use crate::report::text::entry;
use crate::util::text::counted;

/// "R10 and R11 rule out DCAM (camera mirrors)"
pub fn title(project: &Project, cause: &Cause) -> Para {
    match (&cause.origin, cause.effects.first()) {
        (CauseOrigin::Rules(validity_rules), first) => {
            let one = validity_rules
                .iter()
                .flat_map(ValidityRule::entries)
                .count()
                == 1;
            let start = rule_codes(project, validity_rules).plain(if one {
                " rules out "
            } else {
                " rule out "
            });
            first.into_iter().fold(start, |start, first| {
                start.mention(project, first.subject())
            })
        }
        (CauseOrigin::Entry(id @ (EntryId::Option(_) | EntryId::Type(_))), _) => {
            Para::of(Role::Plain, "The types' own options rule out ").mention(project, *id)
        }
        (CauseOrigin::Entry(id @ EntryId::Limit(_)), _) => {
            Para::of(Role::Plain, "The limit ").mention(project, *id)
        }
        (CauseOrigin::Entry(id), _) => {
            let lacks = |fault: &Fault| {
                matches!(
                    fault,
                    Fault::Orphan(_) | Fault::Unreachable(_) | Fault::Gap(_)
                )
            };
            let words = match &cause.effects {
                effects if effects.iter().any(lacks) => " leaves vehicles out",
                effects
                    if effects
                        .iter()
                        .any(|fault| matches!(fault, Fault::Overlap(..))) =>
                {
                    " gives vehicles two parts"
                }
                effects
                    if effects
                        .iter()
                        .any(|fault| matches!(fault, Fault::Ambiguous { .. })) =>
                {
                    " is not settled by the variants above it"
                }
                _ => " has formulas that do not fit",
            };
            Para::new().mention(project, *id).plain(words)
        }
    }
}

/// The rules behind it, or the entry that it is at.
pub fn entries(project: &Project, cause: &Cause) -> Vec<Para> {
    let ids = match &cause.origin {
        CauseOrigin::Rules(validity_rules) => validity_rules
            .iter()
            .flat_map(ValidityRule::entries)
            .collect(),
        CauseOrigin::Entry(id) => vec![*id],
    };
    entry::with_formulas(project, &ids, 12)
}

/// Each cause with its effects.
pub fn list(project: &Project, causes: &[Cause]) -> Vec<Para> {
    let mut paras = Vec::new();
    for cause in causes {
        paras.push(
            Para::of(
                Role::Strong,
                format!("{}: ", counted(cause.effects.len(), "finding")),
            )
            .then(title(project, cause)),
        );
        for &fault in &cause.effects {
            let level = project.level(fault.kind());
            paras.push(
                Para::of(level.into(), format!("{}: ", level.name()))
                    .plain(finding::brief(project, fault))
                    .indented(2),
            );
        }
    }
    paras
}
