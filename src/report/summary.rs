//! The result of a whole check in plain words.

use super::{Para, Role, finding};
use crate::analysis::{Analysis, Idle, Standing};
use crate::model::{Kind, Level, Project, WaiverId};
use crate::text::{counted, thousands};

/// Warnings first, so that errors are what stays on the screen.
pub fn findings(project: &Project, standing: &Standing) -> Vec<Para> {
    let mut paras = Vec::new();
    for level in [Level::Warning, Level::Error] {
        for listed in standing.listed.iter().filter(|listed| listed.level == level) {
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

/// A list of the findings, followed by the notes and the summary.
pub fn check(mut paras: Vec<Para>, analysis: &Analysis, standing: &Standing) -> Vec<Para> {
    let project = &analysis.project;
    for &(id, idle) in &standing.idle_waivers {
        paras
            .push(Para::of(Role::Warning, "note: ").hanging().then(idle_waiver(project, id, idle)));
    }
    paras.extend((!paras.is_empty()).then(Para::new));
    paras.extend(summary(analysis, standing));
    paras
}

pub fn summary(analysis: &Analysis, standing: &Standing) -> Vec<Para> {
    let project = &analysis.project;
    let all = project.product_types().iter().copied().collect();
    let scope =
        Para::of(Role::Plain, format!("Checked {}", counted(project.materials.len(), "material")))
            .in_types(project, standing.types.as_ref().unwrap_or(&all))
            .plain(format!(" on {}: ", analysis.settings.date));
    let [errors, warnings] =
        [Level::Error, Level::Warning].map(|level| counted(standing.count(level), level.name()));
    let mut counts = format!("{errors}, {warnings}");
    for (count, what) in [(standing.waived.len(), "waived"), (standing.turned_off, "turned off")] {
        counts.extend((count > 0).then(|| format!(", {} {what}", thousands(count))));
    }
    vec![
        scope.push(Role::Strong, counts).plain("."),
        Para::of(Role::Plain, unchecked(standing.unchecked)),
    ]
}

/// Said in every summary, since a node without a completeness constraint can hide a gap.
pub fn unchecked(count: usize) -> String {
    match count {
        0 => "0 nodes lack a completeness constraint, so all were checked for gaps.".into(),
        1 => "1 node has no completeness constraint and was not checked for gaps.".into(),
        _ => format!(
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
    let finding = format!("{} {}", waiver.kind.map_or("", Kind::name), waiver.ids.join(" "));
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
