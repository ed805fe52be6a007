//! Puts the causes of findings into words, for `check --by-cause`, the reports and the workbench.

use super::explanation::rule_codes;
use super::finding;
use crate::advice::causes::{Cause, CauseOrigin};
use crate::check::{Symptom, ValidityRule};
use crate::model::{EntryId, Project};
use crate::report::prose::{Para, Role};
use crate::report::text::entry;
use crate::util::text::counted;

/// Returns the heading of a cause, such as "R10 and R11 rule out DCAM (camera mirrors)".
pub fn title(project: &Project, cause: &Cause) -> Para {
    match &cause.origin {
        CauseOrigin::Rules(rules) => {
            let is_one = rules.iter().flat_map(ValidityRule::entries).count() == 1;
            let verb = if is_one { " rules out " } else { " rule out " };
            let start = rule_codes(project, rules).plain(verb);
            match cause.effects.first() {
                Some(first) => start.mention(project, first.subject()),
                None => start,
            }
        }
        CauseOrigin::Entry(id @ (EntryId::Option(_) | EntryId::Type(_))) => {
            Para::of(Role::Plain, "The types' own options rule out ").mention(project, *id)
        }
        CauseOrigin::Entry(id) => {
            let entry = Para::new().mention(project, *id);
            match cause.symptom {
                Symptom::VehiclesLeftOut => entry.plain(" leaves vehicles out"),
                Symptom::TwoParts => entry.plain(" gives vehicles two parts"),
                Symptom::VaryingPart => entry.plain(" varies within one assembly variant"),
                Symptom::StepsDoNotMatch => {
                    Para::of(Role::Plain, "Parts and steps do not match at ").then(entry)
                }
                Symptom::NeverMet => entry.plain(" has a constraint that no vehicle meets"),
                Symptom::ListNotUsed => entry.plain(" is in a parts list that nothing uses"),
                Symptom::LimitNotMet => Para::of(Role::Plain, "The limit ").then(entry),
            }
        }
    }
}

/// Lists the rules behind a cause, or the entry at which it lies, each with its formula.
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

/// Lists each cause with its effects below it.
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
