//! Writes the text for the result of a whole check: the list of findings, and the summary below it.
//!
//! The summary also says what was not checked, so that an empty list is never taken for more than
//! it proves. `bomproof check`, the report files and the workbench all show it.

use rustc_hash::FxHashMap;

use super::{cause, finding, unproved};
use crate::advice::suspected_gaps::UnservedVehicles;
use crate::check::{Analysis, AppliedNarrowing, Fault, FilteredFindings, Finding, WhyUnused};
use crate::model::{FindingKind, Level, Project, WaiverId, summed_properties};
use crate::proof::Disagreement;
use crate::queries::orders::{OrdersHit, sorted_by_orders_hit};
use crate::queries::requests::{CheckResult, Verification};
use crate::queries::vehicles::{Share, sorted_by_vehicles_hit};
use crate::report::prose::{Para, Role, number};
use crate::report::text::{limit, order_changes, vehicle};
use crate::util::text::{counted, thousands};

/// Returns the whole text of `bomproof check`. `unserved` has the vehicles that get nothing, for
/// each of the first suspected gaps.
pub fn check(
    analysis: &Analysis,
    result: &CheckResult,
    unserved: &[Vec<UnservedVehicles>],
) -> Vec<Para> {
    let project = analysis.project();
    let filtered = &result.filtered;
    let mut list = unproved::list(project, filtered, unserved);
    if let Some(causes) = &result.causes {
        list.extend(cause::list(project, causes));
    } else if let Some(orders_hit) = &result.orders_hit {
        list.extend(findings_by_orders_hit(project, filtered, orders_hit));
    } else if let Some(vehicles_hit) = &result.vehicles_hit {
        list.extend(findings_by_vehicles_hit(project, filtered, vehicles_hit));
    } else {
        list.extend(findings_by_level(project, filtered));
    }
    let mut text = append_summary(list, analysis, filtered);
    text.extend(assurance(result));
    text
}

/// Lists the findings with the warnings first, so that the errors are what stays on the screen.
fn findings_by_level(project: &Project, filtered: &FilteredFindings) -> Vec<Para> {
    let mut paras = Vec::new();
    for level in [Level::Warning, Level::Error] {
        for listed in filtered
            .listed
            .iter()
            .filter(|listed| listed.level == level)
        {
            let fault = listed.finding.fault;
            let mut heading = Para::of(level.into(), format!("{}: ", level.name()))
                .plain(finding::brief(project, fault));
            // A void type is itself the only type in which the finding holds.
            if fault.kind() != FindingKind::VoidType {
                heading = heading.in_types(project, &listed.finding.types);
            }
            paras.push(Para { hang: 4, ..heading });
            paras.push(finding::statement(project, fault).indented(2));
        }
    }
    paras
}

/// Lists the findings with the orders that each hits, the most vehicles first.
fn findings_by_orders_hit(
    project: &Project,
    filtered: &FilteredFindings,
    orders_hit: &FxHashMap<Fault, OrdersHit>,
) -> Vec<Para> {
    let mut paras = Vec::new();
    for listed in sorted_by_orders_hit(filtered, orders_hit) {
        let fault = listed.finding.fault;
        let level = Para::of(listed.level.into(), format!("{}: ", listed.level.name()));
        paras.push(level.plain(finding::brief(project, fault)));
        let mut hits = orders_hit
            .get(&fault)
            .map(order_changes::hits)
            .unwrap_or_default();
        if hits.is_empty() {
            hits.push(Para::of(Role::Dim, "It hits no order."));
        }
        paras.extend(hits.into_iter().map(|para| para.indented(2)));
    }
    paras
}

/// Lists the findings with the share of vehicles that each hits, the largest first. Those that
/// could not be counted stand at the top, with a "?".
fn findings_by_vehicles_hit(
    project: &Project,
    filtered: &FilteredFindings,
    vehicles_hit: &FxHashMap<Fault, Share>,
) -> Vec<Para> {
    let mut paras = Vec::new();
    for listed in sorted_by_vehicles_hit(filtered, vehicles_hit) {
        let fault = listed.finding.fault;
        let share = vehicles_hit.get(&fault).map_or("?".into(), number::percent);
        let line = Para::of(Role::Strong, format!("{share:>8}  "))
            .push(listed.level.into(), format!("{}: ", listed.level.name()))
            .plain(finding::brief(project, fault));
        paras.push(line);
    }
    paras.push(Para::of(
        Role::Dim,
        "These are shares of the buildable vehicles, not of sales.",
    ));
    paras
}

/// Appends a note on each unused waiver to a list of findings, and then the summary.
pub fn append_summary(
    mut paras: Vec<Para>,
    analysis: &Analysis,
    filtered: &FilteredFindings,
) -> Vec<Para> {
    for &(id, why) in &filtered.unused_waivers {
        let start = Para::of(Role::Warning, "note: ").hanging();
        paras.push(start.then(unused_waiver(analysis.project(), id, why)));
    }
    if !paras.is_empty() {
        paras.push(Para::new());
    }
    paras.extend(summary(analysis, filtered));
    paras
}

/// Says what was checked, how many findings there are, and all that limits what the check proves.
pub fn summary(analysis: &Analysis, filtered: &FilteredFindings) -> Vec<Para> {
    let project = analysis.project();
    let mut paras = vec![scope_and_counts(analysis, filtered)];
    if let Some(applied) = analysis.vehicles.applied_narrowing() {
        paras.extend(narrowing_notes(project, applied));
    }
    if !filtered.has_vehicles {
        paras.push(Para::of(Role::Warning, unproved::NO_VEHICLES));
    }
    paras.push(Para::of(Role::Plain, gaps(project)));
    paras.extend(unproved::summary(project, filtered));
    paras.extend(limit::never_applied(project));
    for property in summed_properties(project) {
        paras.push(limit::lacking(project, property));
    }
    paras
}

/// Returns a sentence such as "Checked 20 materials in all 4 types on 2027-01-01: 2 errors, 0
/// warnings."
fn scope_and_counts(analysis: &Analysis, filtered: &FilteredFindings) -> Para {
    let project = analysis.project();
    let [errors, warnings] =
        [Level::Error, Level::Warning].map(|level| counted(filtered.count(level), level.name()));
    let mut counts = format!("{errors}, {warnings}");
    for (count, what) in [
        (filtered.waived.len(), "waived"),
        (filtered.turned_off, "turned off"),
        (filtered.narrowed_away, "for other vehicles"),
    ] {
        if count > 0 {
            counts += &format!(", {} {what}", thousands(count));
        }
    }
    let materials = counted(project.materials.len(), "material");
    let all_types = project.product_types().iter().copied().collect();
    Para::of(Role::Plain, format!("Checked {materials}"))
        .in_types(project, filtered.types.as_ref().unwrap_or(&all_types))
        .plain(format!(" on {}: ", analysis.settings().date))
        .push(Role::Strong, counts)
        .plain(".")
}

/// Says to which vehicles the check was narrowed, and which statements of a selection were skipped.
fn narrowing_notes(project: &Project, applied: &AppliedNarrowing) -> Vec<Para> {
    let ending = if applied.types.is_empty() {
        ", which leaves no vehicle at all."
    } else {
        "."
    };
    let narrowing = vehicle::narrowing(project, &applied.narrowing);
    let mut paras = vec![
        Para::of(Role::Warning, "Only ")
            .then(narrowing)
            .plain(ending),
    ];
    let lines = vehicle::statements(project, applied);
    for (line, (_, _, skipped_in)) in lines.into_iter().zip(&applied.statements) {
        if !skipped_in.is_empty() {
            paras.push(
                line.label
                    .plain(" was ")
                    .then(line.tag)
                    .plain(".")
                    .indented(2),
            );
        }
    }
    paras
}

/// Says how far the result has been confirmed. A proof says all that a second solver does.
pub fn assurance(result: &CheckResult) -> Option<Para> {
    match result.is_proved {
        true => Some(proved()),
        false => result.verification.map(confirmation),
    }
}

/// Says what `--verify` has shown, and what it has not.
fn confirmation(verification: Verification) -> Para {
    let confirmed = match verification.findings {
        0 => Para::of(
            Role::Warning,
            "There was no finding for a second solver to confirm.",
        ),
        count => {
            let findings = counted(count, "finding");
            Para::of(Role::Good, format!("A second solver confirms {findings}."))
        }
    };
    confirmed.plain(" That there are no others was not verified; `--prove` checks that.")
}

/// Says which findings the second solver of `--verify` denies, and that nothing is proved then.
pub fn disagreement(project: &Project, disputed: &[Finding]) -> Vec<Para> {
    let mut paras = Vec::new();
    for denied in disputed {
        let line = Para::of(Role::Plain, "error: a second solver does not confirm ")
            .plain(finding::brief(project, denied.fault))
            .in_types(project, &denied.types);
        paras.push(line);
    }
    let verdict = "There is no verdict. This is a fault in bomproof or in one of the solvers.";
    paras.push(Para::of(Role::Plain, verdict));
    paras
}

/// Says what a proof has shown.
pub fn proved() -> Para {
    Para::of(Role::Good, "Proved:")
        .plain(" an independent checker confirms every finding, and that there is no other.")
}

/// Says where a proof contradicts the check, and that there is no verdict then.
pub fn disproof(project: &Project, disagreement: &Disagreement) -> Vec<Para> {
    let denied = disagreement.denied.iter().map(|it| ("denies", it));
    let missed = disagreement.missed.iter().map(|it| ("also finds", it));
    let line = |(verb, finding): (&str, &Finding)| {
        Para::of(Role::Plain, format!("error: the proof {verb} "))
            .plain(finding::brief(project, finding.fault))
            .in_types(project, &finding.types)
    };
    let verdict = "There is no verdict. This is a fault in bomproof, and not in your project.";
    let verdict = Para::of(Role::Plain, verdict);
    denied.chain(missed).map(line).chain([verdict]).collect()
}

/// Says how many nodes were not checked for gaps. Every summary has this sentence, since a node
/// without a completeness constraint can hide a gap.
pub fn gaps(project: &Project) -> String {
    if project.level(FindingKind::Gap) == Level::Off {
        return "Gaps are turned off, so none is listed.".into();
    }
    match project.unchecked_positions().count() {
        0 => "0 nodes lack a completeness constraint, so all were checked for gaps.".into(),
        1 => "1 node has no completeness constraint and was not checked for gaps.".into(),
        count => format!(
            "{} have no completeness constraint and were not checked for gaps.",
            counted(count, "node")
        ),
    }
}

/// Says that a waiver no longer applies, and why.
pub fn unused_waiver(project: &Project, id: WaiverId, why: WhyUnused) -> Para {
    let waiver = &project[id];
    let why = match why {
        WhyUnused::NoSuchFinding => "there is no such finding",
        WhyUnused::Expired => "it has expired",
        WhyUnused::Outgrown => "the finding now holds in types that it does not name",
    };
    let kind = waiver.kind.map_or("", FindingKind::name);
    let ids = waiver.ids.join(" ");
    Para::of(Role::Plain, "Waiver ")
        .entry(project, id)
        .plain(format!(" of {kind} {ids} no longer applies: {why}."))
}

/// Returns a table of the kinds of finding, each with the level that `level_of` gives it and with
/// what it means.
pub fn kinds(level_of: impl Fn(FindingKind) -> Level) -> Vec<Para> {
    let line = |kind: FindingKind| {
        let level = level_of(kind);
        let start = Para::of(Role::Strong, kind.name())
            .padded(17)
            .push(level.into(), level.name());
        start.padded(26).hanging().plain(kind.description())
    };
    FindingKind::ALL.map(line).to_vec()
}
