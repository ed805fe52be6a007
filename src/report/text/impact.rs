//! Parts and findings that come and go, by date or by plan, in words and as JSON.

use std::sync::Arc;

use serde_json::{Value, json};

use super::entry;
use super::findings::{explanation, finding};
use crate::check::{Fault, ListedFinding};
use crate::model::{EntryId, Level, Project};
use crate::queries::change::{
    FindingsDelta, Impact, Milestone, PartChange, PartsDelta, Reason, Trigger,
};
use crate::report::prose::tree::{Line, section};
use crate::report::prose::{Para, Role};
use crate::util::text::{counted, listed, thousands};

/// Which changes of parts to list.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Shown {
    #[default]
    All,
    Induced,
}

impl Shown {
    pub fn admits(self, change: &PartChange) -> bool {
        self == Self::All || change.is_induced
    }
}

pub fn impact(impact: &Impact, shown: Shown) -> Vec<Line> {
    let (plan, project) = (&impact.plan, &impact.documented.before.0);
    let mut planned = Vec::new();
    if plan.assumption != crate::formula::Formula::TRUE {
        planned.push(entry::labelled("assumed").formula(project, &plan.assumption));
    }
    if !plan.released.is_empty() {
        planned.push(entry::labelled("released").push(
            Role::Option,
            listed(plan.released.iter().map(|&id| project.code(id)), 20),
        ));
    }
    let titles = [
        (
            format!("As documented, {} to {}", plan.from, plan.to),
            Vec::new(),
        ),
        (format!("By the plan alone, on {}", plan.to), planned),
        ("Both together".into(), Vec::new()),
    ];
    let shifts = titles
        .into_iter()
        .zip(impact.shifts())
        .take(if plan.is_documented() { 1 } else { 3 });
    shifts
        .flat_map(|((title, notes), (_, shift))| {
            Line::new(Para::of(Role::Strong, title))
                .tagged(balance(shift))
                .noting(notes)
                .above(parts(shift, shown))
        })
        .collect()
}

/// "+3 -2 parts, 1 induced"
pub fn balance(shift: &PartsDelta) -> Para {
    let induced = shift.changes().filter(|change| change.is_induced).count();
    match [shift.added.len(), shift.superfluous.len()] {
        [0, 0] => Para::of(Role::Dim, "same parts"),
        [added, superfluous] => Para::of(
            Role::Plain,
            format!("+{} -{} parts", thousands(added), thousands(superfluous)),
        )
        .push(
            Role::Warning,
            if induced > 0 {
                format!(", {} induced", thousands(induced))
            } else {
                String::new()
            },
        ),
    }
}

pub fn parts(shift: &Arc<PartsDelta>, shown: Shown) -> Vec<Line> {
    let lines = |changes: &[PartChange]| {
        let mut changes: Vec<_> = changes
            .iter()
            .filter(|change| shown.admits(change))
            .collect();
        changes.sort_by_key(|change| !change.is_induced);
        changes
            .into_iter()
            .map(|change| part(shift, change))
            .collect()
    };
    [
        section("Parts added", lines(&shift.added)),
        section("Parts made superfluous", lines(&shift.superfluous)),
    ]
    .concat()
}

fn part(shift: &Arc<PartsDelta>, change: &PartChange) -> Line {
    let [(project, date), (other, other_date)] = shift.sides(change);
    let (id, material) = (EntryId::from(change.material), &project[change.material]);
    let label = Para::of(Role::Strong, &change.part).plain("  ");
    let label = match &material.label.name {
        Some(name) => label.plain(name).plain("  "),
        None => label,
    };
    let own = if change.part == *material.label.id {
        String::new()
    } else {
        format!("{} ", material.label.id)
    };
    let tag = match entry::absence(project, id, *other_date, None) {
        _ if change.is_induced => Para::of(Role::Warning, "induced"),
        Some(dates) if date != other_date => Para::of(Role::Dim, dates.replace("ended", "ends")),
        _ if other.contains(id) => Para::of(Role::Dim, "edited"),
        _ => Para::of(Role::Dim, if change.is_added { "new" } else { "removed" }),
    };
    let (verb, why) = (
        if change.is_added {
            "Needed from now on"
        } else {
            "No longer needed"
        },
        match change.is_induced {
            true => ". Its own dates and keys do not say so.",
            false => ", by its own dates or keys.",
        },
    );
    let details = [
        Para::of(Role::Plain, verb)
            .in_types(project, &change.types)
            .plain(why),
        Para::new(),
    ];
    Line {
        details: details
            .into_iter()
            .chain(entry::formula(project, id, None))
            .chain(entry::keys(project, id))
            .collect(),
        induced: change.is_induced.then(|| (shift.clone(), change.clone())),
        ..Line::new(
            label
                .dim(format!("{own}in {}", project.code(material.node)))
                .linked(id),
        )
        .tagged(tag)
    }
}

/// Which rule or assembly starts or ends, and how that reaches the part.
pub fn reason(
    shift: &PartsDelta,
    change: &PartChange,
    reason: &Reason,
    rules: &mut Vec<EntryId>,
) -> Vec<Para> {
    let [(with, _), (without, date)] = shift.sides(change);
    let trigger = |&(id, trigger): &(_, Trigger)| {
        let project = if without.contains(id) { without } else { with };
        let noun = if matches!(id, EntryId::Rule(_)) {
            "Rule "
        } else {
            "Assembly "
        };
        let words = match trigger {
            Trigger::Starts(date) => format!(" starts on {date}:  "),
            Trigger::Ends(date) => format!(" ends on {date}:  "),
            Trigger::Added => " is new:  ".into(),
            Trigger::Removed => " is dropped:  ".into(),
            Trigger::Changed => " is changed:  ".into(),
        };
        let para = Para::of(Role::Plain, noun)
            .mention(project, id)
            .plain(words);
        Para {
            hang: 4,
            ..para.then(entry::gist(project, id)).linked(id)
        }
    };
    let mut paras: Vec<_> = reason.triggers.iter().map(trigger).collect();
    let side = if change.is_added { "Before" } else { "After" };
    match &reason.explanation {
        Some(why) => {
            let start = Para::of(
                Role::Plain,
                format!("{side} that, on {date}, no vehicle selects "),
            );
            paras.push(start.mention(without, change.material).plain("."));
            paras.extend(explanation::explanation(
                without,
                Fault::Unconstructible(change.material),
                why,
                rules,
            ));
        }
        None => paras.push(
            Para::of(Role::Plain, "Only one of the versions has the types ")
                .types(with, &change.types)
                .plain("."),
        ),
    }
    paras
}

/// `words` head the findings that come and those that go.
pub fn turnover(turnover: &FindingsDelta, shift: &PartsDelta, words: [&str; 2]) -> Vec<Line> {
    let line = |project: &Project,
                ListedFinding {
                    finding: found,
                    level,
                }: &ListedFinding,
                role| {
        let sign = Para::of(role, finding::sign(found.fault.kind(), *level))
            .plain(" ")
            .dim(found.fault.kind().name());
        let types = if project.types.is_empty() {
            Para::new()
        } else {
            Para::new().types(project, &found.types).recast(Role::Dim)
        };
        Line {
            details: vec![
                finding::headline(project, found),
                finding::statement(project, found.fault),
            ],
            ..Line::new(
                sign.plain(" ")
                    .then(finding::about(project, found.fault))
                    .linked(found.fault.subject()),
            )
            .tagged(types)
        }
    };
    let new = turnover
        .new
        .iter()
        .map(|listed| line(&shift.after.0, listed, listed.level.into()));
    let gone = turnover
        .gone
        .iter()
        .map(|listed| line(&shift.before.0, listed, Role::Dim));
    [
        section(words[0], new.collect()),
        section(words[1], gone.collect()),
    ]
    .concat()
}

/// "2 new errors, "
pub fn new_findings(turnover: &FindingsDelta) -> Para {
    [Level::Error, Level::Warning]
        .into_iter()
        .fold(Para::new(), |para, level| {
            match turnover
                .new
                .iter()
                .filter(|listed| listed.level == level)
                .count()
            {
                0 => para,
                count => para
                    .push(
                        level.into(),
                        counted(count, &format!("new {}", level.name())),
                    )
                    .plain(", "),
            }
        })
}

pub fn timeline(milestones: &[Milestone], shown: Shown) -> Vec<Line> {
    let milestone = |each: &Milestone| {
        let project = &each.parts.after.0;
        let entry = |&id: &EntryId| {
            let label = Para::of(Role::Dim, format!("{} ", id.kind().noun())).entry(project, id);
            Line::new(label.plain("  ").then(entry::gist(project, id)).linked(id))
        };
        let entries = |title, ids: &[EntryId]| {
            // A material's own dates are the obvious changes.
            let is_shown =
                |id: &&EntryId| shown == Shown::All || !matches!(id, EntryId::Material(_));
            section(title, ids.iter().filter(is_shown).map(entry).collect())
        };
        let below = [
            turnover(
                &each.findings,
                &each.parts,
                ["Findings that appear", "Findings that go"],
            ),
            parts(&each.parts, shown),
            entries("Starting", &each.starting),
            entries("Ending", &each.ending),
        ];
        let head = Line::new(Para::of(Role::Strong, each.date.to_string()));
        Line {
            date: Some(each.date),
            ..head.tagged(new_findings(&each.findings).then(balance(&each.parts)))
        }
        .above(below.concat())
    };
    milestones.iter().flat_map(milestone).collect()
}

pub fn shift_json(shift: &PartsDelta, shown: Shown) -> Value {
    let numbers = |changes: &[PartChange]| -> Value {
        changes
            .iter()
            .filter(|change| shown.admits(change))
            .map(|change| change.part.as_str())
            .collect()
    };
    let mut induced: Vec<_> = shift
        .changes()
        .filter(|change| change.is_induced)
        .map(|change| &change.part)
        .collect();
    induced.sort_unstable();
    json!({
        "added": numbers(&shift.added),
        "superfluous": numbers(&shift.superfluous),
        "induced": induced,
    })
}

pub fn reason_json(shift: &PartsDelta, change: &PartChange, why: &Reason) -> Value {
    let [(with, _), (without, _)] = shift.sides(change);
    let rules = why
        .triggers
        .iter()
        .filter(|(id, _)| matches!(id, EntryId::Rule(_)))
        .map(|&(id, _)| if without.contains(id) { without } else { with }.code(id));
    let text = reason(shift, change, why, &mut Vec::new())
        .into_iter()
        .map(|para| para.text().trim().to_owned());
    json!({
        "part": change.part,
        "material": with.code(change.material),
        "rules": rules.collect::<Value>(),
        "text": text.collect::<Value>(),
    })
}

pub fn turnover_json(turnover: &FindingsDelta, shift: &PartsDelta) -> [Value; 2] {
    [
        (&turnover.new, &shift.after.0),
        (&turnover.gone, &shift.before.0),
    ]
    .map(|(all, project)| {
        all.iter()
            .map(|listed| crate::report::json::finding(project, &listed.finding))
            .collect()
    })
}

pub fn timeline_json(milestones: &[Milestone], shown: Shown) -> Value {
    let milestone = |each: &Milestone| {
        let codes =
            |ids: &[EntryId]| crate::report::json::codes(&each.parts.after.0, ids.iter().copied());
        let [new, gone] = turnover_json(&each.findings, &each.parts);
        json!({
            "date": each.date.to_string(),
            "starting": codes(&each.starting),
            "ending": codes(&each.ending),
            "parts": shift_json(&each.parts, shown),
            "findings": { "new": new, "gone": gone },
        })
    };
    json!({ "dates": milestones.iter().map(milestone).collect::<Value>() })
}
