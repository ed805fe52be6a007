//! Puts together the text of `bomproof explain` and `bomproof repair`, which are both about the
//! findings that are listed under one id.

use super::{change, explanation, finding, position_table, unproved};
use crate::advice::suspected_gaps::UnservedVehicles;
use crate::check::{Analysis, Finding, SuspectedGap};
use crate::model::Project;
use crate::queries::requests::{
    EntryExplanation, EntryFindings, LimitCount, RepairGroup, RepairSubject,
};
use crate::report::prose::{Para, Role};
use crate::report::text::action::describe_edit;
use crate::report::text::{entry, limit, parts_list};
use crate::util::text::listed;

/// Shows the entry, and says why it has each of its findings. `unserved` are the vehicles that get
/// nothing at its suspected gap, if it has one.
pub fn explanations(
    analysis: &Analysis,
    findings: &EntryFindings,
    explained: &EntryExplanation,
    unserved: &[UnservedVehicles],
) -> Vec<Para> {
    let project = analysis.project();
    let mut text = Vec::new();
    let first_explanation = explained.findings.first().map(|(_, why)| why);
    for &id in &findings.ids {
        text.push(entry::heading(project, id));
        text.extend(entry::formula(project, id, first_explanation));
        text.extend(parts_list::sharing(project, id));
    }

    let mut cited_rules = Vec::new();
    for (found, why) in &explained.findings {
        text.push(Para::new());
        text.extend(finding_heading(project, found));
        text.extend(explanation::explanation(
            project,
            found.fault,
            why,
            &mut cited_rules,
        ));
    }
    for (found, waiver) in &findings.waived {
        text.push(finding::waived(project, found, *waiver));
    }
    if findings.listed.is_empty() && findings.waived.is_empty() {
        text.push(nothing_listed(analysis, findings));
    }

    if let Some(gap) = &findings.suspected_gap {
        text.extend(gap_heading(project, gap, unserved));
    }
    if let Some(table) = &explained.table {
        text.push(Para::new());
        text.extend(position_table::table(project, table));
    }
    match &explained.limit_count {
        Some(LimitCount::Counted(shares)) => text.push(limit::passing(shares)),
        Some(LimitCount::Undecided) => {
            let remark = "Counting the vehicles that pass and fail takes too long.";
            text.push(Para::of(Role::Dim, remark));
        }
        None => {}
    }
    text
}

/// Lists the repairs below what they are meant to mend. They are numbered from 1 through all
/// groups, and `--apply` takes these numbers.
pub fn repairs(analysis: &Analysis, findings: &EntryFindings, groups: &[RepairGroup]) -> Vec<Para> {
    if groups.is_empty() {
        return vec![nothing_listed(analysis, findings)];
    }
    let project = analysis.project();
    let mut text = Vec::new();
    let mut number = 0;
    for group in groups {
        text.extend(match &group.subject {
            RepairSubject::Finding(found) => finding_heading(project, found),
            RepairSubject::SuspectedGap(gap, unserved) => gap_heading(project, gap, unserved),
        });
        text.push(Para::new());
        if group.repairs.is_empty() {
            text.push(Para::of(Role::Plain, finding::NO_REPAIR));
        }
        for repair in &group.repairs {
            number += 1;
            let start = Para::of(Role::Key, format!("{number:>2} ")).hanging();
            text.push(start.push(Role::Strong, describe_edit(&repair.edit)));
            let outcome = change::outcome(project, &repair.edit, &repair.effect);
            text.extend(outcome.into_iter().map(|para| para.indented(5)));
            text.push(Para::new());
        }
    }
    text
}

fn finding_heading(project: &Project, found: &Finding) -> Vec<Para> {
    vec![
        finding::headline(project, found),
        finding::statement(project, found.fault),
    ]
}

fn gap_heading(project: &Project, gap: &SuspectedGap, unserved: &[UnservedVehicles]) -> Vec<Para> {
    let mut paras = vec![unproved::headline(project, gap)];
    paras.extend(unproved::statements(project, gap, Some(unserved)));
    paras
}

/// Says that no finding is listed under the entry, and names those of other entries in which it
/// takes part.
fn nothing_listed(analysis: &Analysis, findings: &EntryFindings) -> Para {
    if analysis.vehicles.narrowed_types().is_empty() {
        return Para::of(
            Role::Warning,
            "There are no vehicles, so this entry was not checked.",
        );
    }
    let project = analysis.project();
    let takes_part = |found: &&Finding| {
        let further_entries = &found.fault.entries(project)[1..];
        further_entries.iter().any(|id| findings.ids.contains(id))
    };
    let others = analysis.findings.iter().filter(takes_part);
    let others = listed(others.map(|found| finding::brief(project, found.fault)), 3);
    let mut text = String::from("No finding is listed under this entry.");
    if !others.is_empty() {
        text += &format!(" It takes part in {others}; ask for the first id there.");
    }
    Para::of(Role::Plain, text)
}
