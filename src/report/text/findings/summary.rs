//! The result of a whole check in plain words.

use rustc_hash::FxHashMap;

use super::{finding, unproved};
use crate::check::{Analysis, Fault, FilteredFindings, ListedFinding, WhyUnused};
use crate::model::{FindingKind, Level, Project, WaiverId, summed_properties};
use crate::queries::vehicles::Share;
use crate::report::prose::{Para, Role, number};
use crate::report::text::{limit, vehicle};
use crate::util::text::{counted, thousands};

/// Warnings first, so that errors are what stays on the screen.
pub fn findings(project: &Project, filtered: &FilteredFindings) -> Vec<Para> {
    let mut paras = Vec::new();
    for level in [Level::Warning, Level::Error] {
        for listed in filtered
            .listed
            .iter()
            .filter(|listed| listed.level == level)
        {
            let fault = listed.finding.fault;
            let start = Para::of(level.into(), format!("{}: ", level.name()))
                .plain(finding::brief(project, fault));
            let start = if fault.kind() == FindingKind::VoidType {
                start
            } else {
                start.in_types(project, &listed.finding.types)
            };
            paras.extend([
                Para { hang: 4, ..start },
                finding::statement(project, fault).indented(2),
            ]);
        }
    }
    paras
}

/// Those that hit the most vehicles first.
pub fn by_vehicles_hit(
    project: &Project,
    filtered: &FilteredFindings,
    vehicles_hit: &FxHashMap<Fault, Share>,
) -> Vec<Para> {
    let line = |listed: &ListedFinding| {
        let share = vehicles_hit
            .get(&listed.finding.fault)
            .map_or("?".into(), number::percent);
        Para::of(Role::Strong, format!("{share:>8}  "))
            .push(listed.level.into(), format!("{}: ", listed.level.name()))
            .plain(finding::brief(project, listed.finding.fault))
    };
    let note = Para::of(
        Role::Dim,
        "These are shares of the buildable vehicles, not of sales.",
    );
    filtered
        .by_vehicles_hit(vehicles_hit)
        .into_iter()
        .map(line)
        .chain([note])
        .collect()
}

/// A list of the findings, followed by the notes and the summary.
pub fn check(mut paras: Vec<Para>, analysis: &Analysis, filtered: &FilteredFindings) -> Vec<Para> {
    let project = analysis.project();
    for &(id, idle) in &filtered.unused_waivers {
        paras.push(
            Para::of(Role::Warning, "note: ")
                .hanging()
                .then(unused_waiver(project, id, idle)),
        );
    }
    paras.extend((!paras.is_empty()).then(Para::new));
    paras.extend(summary(analysis, filtered));
    paras
}

pub fn summary(analysis: &Analysis, filtered: &FilteredFindings) -> Vec<Para> {
    let project = analysis.project();
    let all = project.product_types().iter().copied().collect();
    let scope = Para::of(
        Role::Plain,
        format!("Checked {}", counted(project.materials.len(), "material")),
    )
    .in_types(project, filtered.types.as_ref().unwrap_or(&all))
    .plain(format!(" on {}: ", analysis.settings().date));
    let [errors, warnings] =
        [Level::Error, Level::Warning].map(|level| counted(filtered.count(level), level.name()));
    let mut counts = format!("{errors}, {warnings}");
    for (count, what) in [
        (filtered.waived.len(), "waived"),
        (filtered.turned_off, "turned off"),
        (filtered.narrowed_away, "for other vehicles"),
    ] {
        counts.extend((count > 0).then(|| format!(", {} {what}", thousands(count))));
    }
    let mut paras = vec![scope.push(Role::Strong, counts).plain(".")];
    if let Some(applied_narrowing) = analysis.vehicles.applied_narrowing() {
        let only = Para::of(Role::Warning, "Only ")
            .then(vehicle::narrowing(project, &applied_narrowing.narrowing));
        paras.push(only.plain(if applied_narrowing.types.is_empty() {
            ", which leaves no vehicle at all."
        } else {
            "."
        }));
        let skipped = vehicle::statements(project, applied_narrowing)
            .into_iter()
            .zip(&applied_narrowing.statements)
            .filter(|(_, (.., skipped))| !skipped.is_empty());
        paras.extend(skipped.map(|(line, _)| {
            line.label
                .plain(" was ")
                .then(line.tag)
                .plain(".")
                .indented(2)
        }));
    }
    if !filtered.has_vehicles {
        paras.push(Para::of(Role::Warning, unproved::NO_VEHICLES));
    }
    paras.push(Para::of(Role::Plain, gaps(project)));
    paras.extend(unproved::summary(project, filtered));
    paras.extend(limit::idle(project));
    paras.extend(
        summed_properties(project)
            .into_iter()
            .map(|property| limit::lacking(project, property)),
    );
    paras
}

/// What `--verify` has shown, and what it has not.
pub fn confirmation(engine: &str, findings: usize) -> Para {
    let done = match findings {
        0 => Para::of(
            Role::Warning,
            format!("There was no finding for {engine} to confirm."),
        ),
        _ => Para::of(
            Role::Good,
            format!("{engine} confirms {}.", counted(findings, "finding")),
        ),
    };
    done.plain(format!(
        " That there are no others was not verified; `--solver {engine}` checks that."
    ))
}

/// Said in every summary, since a node without a completeness constraint can hide a gap.
pub fn gaps(project: &Project) -> String {
    match project.unchecked_positions().count() {
        _ if project.level(FindingKind::Gap) == Level::Off => {
            "Gaps are turned off, so none is listed.".into()
        }
        0 => "0 nodes lack a completeness constraint, so all were checked for gaps.".into(),
        1 => "1 node has no completeness constraint and was not checked for gaps.".into(),
        count => format!(
            "{} have no completeness constraint and were not checked for gaps.",
            counted(count, "node")
        ),
    }
}

pub fn unused_waiver(project: &Project, id: WaiverId, idle: WhyUnused) -> Para {
    let waiver = &project[id];
    let why = match idle {
        WhyUnused::NoSuchFinding => "there is no such finding",
        WhyUnused::Expired => "it has expired",
        WhyUnused::Outgrown => "the finding now holds in types that it does not name",
    };
    let finding = format!(
        "{} {}",
        waiver.kind.map_or("", FindingKind::name),
        waiver.ids.join(" ")
    );
    Para::of(Role::Plain, "Waiver ")
        .entry(project, id)
        .plain(format!(" of {finding} no longer applies: {why}."))
}

/// What each kind of finding means, with the level that `level` gives it.
pub fn kinds(level: impl Fn(FindingKind) -> Level) -> Vec<Para> {
    let line = |kind: FindingKind| {
        let start = Para::of(Role::Strong, kind.name())
            .padded(17)
            .push(level(kind).into(), level(kind).name());
        start.padded(26).hanging().plain(kind.description())
    };
    FindingKind::ALL.map(line).to_vec()
}
