//! Writes the text for the parts and findings that come and go, from one date to another or through
//! a plan.
//!
//! It serves `bomproof impact` and `timeline`, the workbench's views of change, and `diff`. A
//! change of parts is induced if the part's own dates and keys do not account for it, as when a
//! rule starts that rules out the option which the part needs. Such changes are easily overlooked,
//! so they are listed first and can be explained.

use std::sync::Arc;

use super::entry;
use super::findings::{explanation, finding};
use crate::check::{Fault, ListedFinding};
use crate::formula::Formula;
use crate::model::{EntryId, Level, Project};
use crate::queries::change::{
    FindingsDelta, Impact, Milestone, PartChange, PartsDelta, Plan, Reason, Trigger,
};
use crate::report::prose::tree::{Line, section};
use crate::report::prose::{Para, Role};
use crate::util::text::{counted, listed, thousands};

/// Says which changes of parts are listed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ShownChanges {
    #[default]
    All,
    Induced,
}

impl ShownChanges {
    /// Returns whether this change is listed.
    pub fn admits(self, change: &PartChange) -> bool {
        self == Self::All || change.is_induced
    }
}

/// Lists the parts that come and go as the project documents it. If the plan adds anything to the
/// project, two more lists show what it does alone and what both do together.
pub fn impact(impact: &Impact, shown: ShownChanges) -> Vec<Line> {
    let plan = &impact.plan;
    let [(_, documented), (_, planned), (_, overall)] = impact.deltas();
    let list = |title: &str, notes: Vec<Para>, delta: &Arc<PartsDelta>| {
        Line::new(Para::of(Role::Strong, title))
            .tagged(part_counts(delta))
            .with_notes(notes)
            .above(parts(delta, shown))
    };
    let title = format!("As documented, {} to {}", plan.from, plan.to);
    let mut lines = list(&title, Vec::new(), documented);
    if !plan.is_documented() {
        let (project, _) = &documented.before;
        let title = format!("By the plan alone, on {}", plan.to);
        lines.extend(list(&title, plan_notes(project, plan), planned));
        lines.extend(list("Both together", Vec::new(), overall));
    }
    lines.extend(super::order_changes::section(impact.orders.as_ref()));
    lines
}

/// Says what the plan assumes of every vehicle, and which options it frees of their rules.
fn plan_notes(project: &Project, plan: &Plan) -> Vec<Para> {
    let mut notes = Vec::new();
    if plan.assumption != Formula::TRUE {
        notes.push(entry::labelled("assumed").formula(project, &plan.assumption));
    }
    if !plan.released.is_empty() {
        let options = listed(plan.released.iter().map(|&id| project.code(id)), 20);
        notes.push(entry::labelled("released").push(Role::Option, options));
    }
    notes
}

/// Counts the parts that come and go, such as "+3 -2 parts, 1 induced".
pub fn part_counts(delta: &PartsDelta) -> Para {
    if delta.added.is_empty() && delta.superfluous.is_empty() {
        return Para::of(Role::Dim, "same parts");
    }
    let added = thousands(delta.added.len());
    let superfluous = thousands(delta.superfluous.len());
    let induced = match delta.changes().filter(|change| change.is_induced).count() {
        0 => String::new(),
        count => format!(", {} induced", thousands(count)),
    };
    Para::of(Role::Plain, format!("+{added} -{superfluous} parts")).push(Role::Warning, induced)
}

/// Returns a section for the parts that come and one for those that go, with induced ones first.
pub fn parts(delta: &Arc<PartsDelta>, shown: ShownChanges) -> Vec<Line> {
    let lines = |changes: &[PartChange]| {
        let mut changes: Vec<_> = changes
            .iter()
            .filter(|change| shown.admits(change))
            .collect();
        changes.sort_by_key(|change| !change.is_induced);
        changes
            .into_iter()
            .map(|change| part_line(delta, change))
            .collect()
    };
    [
        section("Parts added", lines(&delta.added)),
        section("Parts made superfluous", lines(&delta.superfluous)),
    ]
    .concat()
}

/// Returns the line for one part. If the change is induced, the line carries it along, so that
/// whoever shows the line can have it explained.
fn part_line(delta: &Arc<PartsDelta>, change: &PartChange) -> Line {
    let [(project, _), _] = delta.sides(change);
    Line {
        details: part_details(project, change),
        induced: change.is_induced.then(|| (delta.clone(), change.clone())),
        ..Line::new(part_label(project, change)).tagged(part_tag(delta, change))
    }
}

/// Names the part, then its material if that has another id, and then the material's node.
fn part_label(project: &Project, change: &PartChange) -> Para {
    let material = &project[change.material];
    let mut label = Para::of(Role::Strong, &change.part).plain("  ");
    if let Some(name) = &material.label.name {
        label = label.plain(name).plain("  ");
    }
    if change.part != *material.label.id {
        label = label.dim(format!("{} ", material.label.id));
    }
    label
        .dim(format!("in {}", project.code(material.node)))
        .linked(change.material)
}

/// Says in a word or two why the part comes or goes.
fn part_tag(delta: &PartsDelta, change: &PartChange) -> Para {
    let [(with_part, date_with), (without_part, date_without)] = delta.sides(change);
    let id = EntryId::from(change.material);
    if change.is_induced {
        Para::of(Role::Warning, "induced")
    } else if date_with != date_without
        && let Some(dates) = entry::absence(with_part, id, *date_without, None)
    {
        Para::of(Role::Dim, dates.replace("ended", "ends"))
    } else if without_part.contains(id) {
        Para::of(Role::Dim, "edited")
    } else {
        Para::of(Role::Dim, if change.is_added { "new" } else { "removed" })
    }
}

fn part_details(project: &Project, change: &PartChange) -> Vec<Para> {
    let what = if change.is_added {
        "Needed from now on"
    } else {
        "No longer needed"
    };
    let why = if change.is_induced {
        ". Its own dates and keys do not say so."
    } else {
        ", by its own dates or keys."
    };
    let sentence = Para::of(Role::Plain, what)
        .in_types(project, &change.types)
        .plain(why);
    let mut details = vec![sentence, Para::new()];
    details.extend(entry::formula(project, change.material.into(), None));
    details.extend(entry::keys(project, change.material.into()));
    details
}

/// Explains an induced change: which rules or assemblies start or end, and why no vehicle selects
/// the part on the side that lacks it. The rules that the explanation cites are added to `rules`.
pub fn reason(
    delta: &PartsDelta,
    change: &PartChange,
    reason: &Reason,
    rules: &mut Vec<EntryId>,
) -> Vec<Para> {
    let [(with_part, _), (without_part, date)] = delta.sides(change);
    let mut paras = Vec::new();
    for &(id, trigger) in &reason.triggers {
        let project = if without_part.contains(id) {
            without_part
        } else {
            with_part
        };
        paras.push(trigger_line(project, id, trigger));
    }
    match &reason.explanation {
        Some(why) => {
            let side = if change.is_added { "Before" } else { "After" };
            let start = Para::of(
                Role::Plain,
                format!("{side} that, on {date}, no vehicle selects "),
            );
            paras.push(start.mention(without_part, change.material).plain("."));
            let fault = Fault::Unconstructible(change.material);
            paras.extend(explanation::explanation(without_part, fault, why, rules));
        }
        None => {
            let start = Para::of(Role::Plain, "Only one of the versions has the types ");
            paras.push(start.types(with_part, &change.types).plain("."));
        }
    }
    paras
}

/// Says what has happened to a rule or an assembly variant, and quotes its formula.
fn trigger_line(project: &Project, id: EntryId, trigger: Trigger) -> Para {
    let noun = if matches!(id, EntryId::Rule(_)) {
        "Rule "
    } else {
        "Assembly "
    };
    let event = match trigger {
        Trigger::Starts(date) => format!(" starts on {date}:  "),
        Trigger::Ends(date) => format!(" ends on {date}:  "),
        Trigger::Added => " is new:  ".into(),
        Trigger::Removed => " is dropped:  ".into(),
        Trigger::Changed => " is changed:  ".into(),
    };
    let start = Para::of(Role::Plain, noun)
        .mention(project, id)
        .plain(event);
    Para {
        hang: 4,
        ..start.then(entry::one_line(project, id)).linked(id)
    }
}

/// Returns a line for each finding that only the later project, `after`, has.
pub fn new_findings(after: &Project, delta: &FindingsDelta) -> Vec<Line> {
    let line = |listed: &ListedFinding| finding_line(after, listed, listed.level.into());
    delta.new.iter().map(line).collect()
}

/// Returns a line for each finding that only the earlier project, `before`, has.
pub fn gone_findings(before: &Project, delta: &FindingsDelta) -> Vec<Line> {
    let line = |listed: &ListedFinding| finding_line(before, listed, Role::Dim);
    delta.gone.iter().map(line).collect()
}

fn finding_line(project: &Project, listed: &ListedFinding, sign_role: Role) -> Line {
    let fault = listed.finding.fault;
    let label = Para::of(sign_role, finding::sign(fault.kind(), listed.level))
        .plain(" ")
        .dim(fault.kind().name())
        .plain(" ")
        .then(finding::about(project, fault))
        .linked(fault.subject());
    let types = if project.types.is_empty() {
        Para::new()
    } else {
        Para::new()
            .types(project, &listed.finding.types)
            .with_role(Role::Dim)
    };
    Line {
        details: vec![
            finding::headline(project, &listed.finding),
            finding::statement(project, fault),
        ],
        ..Line::new(label).tagged(types)
    }
}

/// Counts the new findings as the start of a series, such as "2 new errors, 1 new warning, ". The
/// result is empty if there are none.
pub fn new_finding_counts(delta: &FindingsDelta) -> Para {
    let mut para = Para::new();
    for level in [Level::Error, Level::Warning] {
        let count = delta
            .new
            .iter()
            .filter(|listed| listed.level == level)
            .count();
        if count > 0 {
            let words = counted(count, &format!("new {}", level.name()));
            para = para.push(level.into(), words).plain(", ");
        }
    }
    para
}

/// Returns a line for each date, and below it the findings, parts and entries that come and go.
pub fn timeline(milestones: &[Milestone], shown: ShownChanges) -> Vec<Line> {
    milestones
        .iter()
        .flat_map(|milestone| milestone_lines(milestone, shown))
        .collect()
}

fn milestone_lines(milestone: &Milestone, shown: ShownChanges) -> Vec<Line> {
    let (before, _) = &milestone.parts.before;
    let (after, _) = &milestone.parts.after;
    let findings = &milestone.findings;
    let entries = |ids: &[EntryId]| {
        // A material that starts or ends by its own dates is no induced change.
        let is_shown =
            |id: &&EntryId| shown == ShownChanges::All || !matches!(id, EntryId::Material(_));
        let ids = ids.iter().filter(is_shown);
        ids.map(|&id| Line::new(entry::with_kind(after, id)))
            .collect()
    };
    let below = [
        section("Findings that appear", new_findings(after, findings)),
        section("Findings that go", gone_findings(before, findings)),
        parts(&milestone.parts, shown),
        section("Starting", entries(&milestone.starting)),
        section("Ending", entries(&milestone.ending)),
    ];
    let heading = Line {
        date: Some(milestone.date),
        tag: new_finding_counts(findings).then(part_counts(&milestone.parts)),
        ..Line::new(Para::of(Role::Strong, milestone.date.to_string()))
    };
    heading.above(below.concat())
}
