//! A common cause of findings, in plain words.

use super::explanation::law_codes;
use super::{Para, Role, entry, finding};
use crate::analysis::{Cause, Fault, Law, Origin};
use crate::model::{EntryId, Project};
use crate::text::counted;

/// "R10 and R11 rule out DCAM (camera mirrors)"
pub fn title(project: &Project, cause: &Cause) -> Para {
    match (&cause.origin, cause.effects.first()) {
        (Origin::Laws(laws), first) => {
            let one = laws.iter().flat_map(Law::entries).count() == 1;
            let start =
                law_codes(project, laws).plain(if one { " rules out " } else { " rule out " });
            first.into_iter().fold(start, |start, first| {
                start.mention(project, first.subject())
            })
        }
        (Origin::Entry(id @ (EntryId::Option(_) | EntryId::Type(_))), _) => {
            Para::of(Role::Plain, "The types' own options rule out ").mention(project, *id)
        }
        (Origin::Entry(id @ EntryId::Limit(_)), _) => {
            Para::of(Role::Plain, "The limit ").mention(project, *id)
        }
        (Origin::Entry(id), _) => {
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
        Origin::Laws(laws) => laws.iter().flat_map(Law::entries).collect(),
        Origin::Entry(id) => vec![*id],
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
