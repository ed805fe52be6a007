//! The result of a whole check in plain words.

use rustc_hash::FxHashMap;

use super::{Para, Role, finding, limit, number, unproved, vehicle};
use crate::analysis::{Analysis, Fault, Idle, Listed, Share, Standing};
use crate::model::{Kind, Level, Project, WaiverId};
use crate::text::{counted, thousands};

/// Warnings first, so that errors are what stays on the screen.
pub fn findings(project: &Project, standing: &Standing) -> Vec<Para> {
    let mut paras = Vec::new();
    for level in [Level::Warning, Level::Error] {
        for listed in standing
            .listed
            .iter()
            .filter(|listed| listed.level == level)
        {
            let fault = listed.finding.fault;
            let start = Para::of(level.into(), format!("{}: ", level.name()))
                .plain(finding::brief(project, fault));
            let start = if fault.kind() == Kind::VoidType {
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
pub fn by_reach(
    project: &Project,
    standing: &Standing,
    reach: &FxHashMap<Fault, Share>,
) -> Vec<Para> {
    let line = |listed: &Listed| {
        let share = reach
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
    standing
        .by_reach(reach)
        .into_iter()
        .map(line)
        .chain([note])
        .collect()
}

/// A list of the findings, followed by the notes and the summary.
pub fn check(mut paras: Vec<Para>, analysis: &Analysis, standing: &Standing) -> Vec<Para> {
    let project = &analysis.project;
    for &(id, idle) in &standing.idle_waivers {
        paras.push(
            Para::of(Role::Warning, "note: ")
                .hanging()
                .then(idle_waiver(project, id, idle)),
        );
    }
    paras.extend((!paras.is_empty()).then(Para::new));
    paras.extend(summary(analysis, standing));
    paras
}

pub fn summary(analysis: &Analysis, standing: &Standing) -> Vec<Para> {
    let project = &analysis.project;
    let all = project.product_types().iter().copied().collect();
    let scope = Para::of(
        Role::Plain,
        format!("Checked {}", counted(project.materials.len(), "material")),
    )
    .in_types(project, standing.types.as_ref().unwrap_or(&all))
    .plain(format!(" on {}: ", analysis.settings.date));
    let [errors, warnings] =
        [Level::Error, Level::Warning].map(|level| counted(standing.count(level), level.name()));
    let mut counts = format!("{errors}, {warnings}");
    for (count, what) in [
        (standing.waived.len(), "waived"),
        (standing.turned_off, "turned off"),
        (standing.out_of_focus, "for other vehicles"),
    ] {
        counts.extend((count > 0).then(|| format!(", {} {what}", thousands(count))));
    }
    let mut paras = vec![scope.push(Role::Strong, counts).plain(".")];
    if let Some(focus) = analysis.focus() {
        let only =
            Para::of(Role::Warning, "Only ").then(vehicle::narrowing(project, &focus.narrowing));
        paras.push(only.plain(if focus.types.is_empty() {
            ", which leaves no vehicle at all."
        } else {
            "."
        }));
        let skipped = vehicle::statements(project, focus)
            .into_iter()
            .zip(&focus.statements)
            .filter(|(_, (.., skipped))| !skipped.is_empty());
        paras.extend(skipped.map(|(line, _)| {
            line.label
                .plain(" was ")
                .then(line.tag)
                .plain(".")
                .indented(2)
        }));
    }
    if !standing.has_vehicles {
        paras.push(Para::of(Role::Warning, unproved::NO_VEHICLES));
    }
    paras.push(Para::of(Role::Plain, gaps(project)));
    paras.extend(unproved::summary(project, standing));
    paras.extend(limit::idle(project));
    paras.extend(
        project
            .summed_properties()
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
        _ if project.level(Kind::Gap) == Level::Off => {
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

pub fn idle_waiver(project: &Project, id: WaiverId, idle: Idle) -> Para {
    let waiver = &project[id];
    let why = match idle {
        Idle::NoSuchFinding => "there is no such finding",
        Idle::Expired => "it has expired",
        Idle::Outgrown => "the finding now holds in types that it does not name",
    };
    let finding = format!(
        "{} {}",
        waiver.kind.map_or("", Kind::name),
        waiver.ids.join(" ")
    );
    Para::of(Role::Plain, "Waiver ")
        .entry(project, id)
        .plain(format!(" of {finding} no longer applies: {why}."))
}

/// What each kind of finding means, with the level that `level` gives it.
pub fn kinds(level: impl Fn(Kind) -> Level) -> Vec<Para> {
    let line = |kind: Kind| {
        let start = Para::of(Role::Strong, kind.name())
            .padded(17)
            .push(level(kind).into(), level(kind).name());
        start.padded(26).hanging().plain(kind.description())
    };
    Kind::ALL.map(line).to_vec()
}
