//! Writes the text for a release's checklist: a line for each task, and what stands in its way.
//! `bomproof release`, the workbench's Release view and the report of a release all show it.

use std::path::{MAIN_SEPARATOR, Path, PathBuf};

use jiff::civil::Date;

use super::findings::{finding, summary};
use crate::document::{Release, SignOff, SourceState, Sources};
use crate::model::{Project, Task, TaskKind};
use crate::queries::change::ChangeKind;
use crate::queries::release::{Checklist, Dated, InputChange, Outcome, TaskResult, TaskState};
use crate::report::prose::{Para, Role};
use crate::report::text::diff::change_name;
use crate::util::text::{counted, listed, thousands};

/// The most things that `bomproof release` names below one task.
const MAX_PRINTED_OBSTACLES: usize = 5;

pub const SIGN_OFF_IS_A_NOTE: &str = "A sign-off is a note, not a signature: anyone who can write \
    its file can make one in any name.";

/// Returns the whole text of `bomproof release`, up to its last line.
pub fn checklist(checklist: &Checklist) -> Vec<Para> {
    let mut paras = Vec::new();
    for (depth, result) in checklist.preorder() {
        let state = Para::of(role(result.state), format!("{:8}", result.state.name()));
        let line = (state.plain("  ".repeat(depth)).hanging())
            .then(title(&checklist.project, &result.task))
            .dim(format!(" ({})", result.task.label.id))
            .plain(": ")
            .then(gist(result));
        let indent = line.hang + 2;
        paras.push(line);
        let details = details(&checklist.project, result, MAX_PRINTED_OBSTACLES);
        paras.extend(details.into_iter().map(|para| para.indented(indent)));
    }
    paras.push(Para::new());
    paras.push(Para::of(Role::Plain, summary::gaps(&checklist.project)));
    paras
}

/// Says how many tasks have passed, such as "3 of 5 tasks have passed".
pub fn progress(checklist: &Checklist) -> String {
    let total = checklist.tasks.len();
    let passed = checklist
        .tasks
        .iter()
        .filter(|it| it.state == TaskState::Passed);
    match passed.count() {
        count if count == total => format!("All {total} tasks have passed"),
        1 => format!("1 of {total} tasks has passed"),
        count => format!("{count} of {total} tasks have passed"),
    }
}

pub fn recorded(release: &Release) -> Para {
    Para::of(Role::Good, format!("Recorded release {}.", release.name)).plain(format!(
        " Its report is {}.",
        release.report_path().display()
    ))
}

/// Says with which release a comparison starts.
pub fn starting_from(release: &Release) -> Para {
    Para::of(
        Role::Dim,
        format!("Since release {} of {}:", release.name, release.date),
    )
}

pub fn role(state: TaskState) -> Role {
    match state {
        TaskState::Passed => Role::Good,
        TaskState::Open => Role::Key,
        TaskState::Stale => Role::Warning,
        TaskState::Failed => Role::Error,
    }
}

pub fn sign(state: TaskState) -> &'static str {
    match state {
        TaskState::Passed => "✓",
        TaskState::Open => "○",
        TaskState::Stale => "▲",
        TaskState::Failed => "✖",
    }
}

/// Returns a kind's title, and a sentence that says what it asks.
fn wording(kind: Option<TaskKind>) -> (&'static str, &'static str) {
    let Some(kind) = kind else {
        return ("Subtasks", "All of its subtasks must pass.");
    };
    match kind {
        TaskKind::NoErrors => (
            "No errors",
            "No error may be listed, now or on any later date on which something starts or ends.",
        ),
        TaskKind::NoDoubts => (
            "No open doubts",
            "Someone must have settled all that the import was unsure of.",
        ),
        TaskKind::NoSuspectedGaps => (
            "No suspected gaps",
            "Wherever a material seems to be missing, someone must have said whether it is.",
        ),
        TaskKind::HasVehicles => (
            "Has vehicles",
            "The rules must leave vehicles, since nothing is checked without any.",
        ),
        TaskKind::WaiversInUse => (
            "Waivers in use",
            "No waiver may have expired, and each must waive a finding, now or on a later date.",
        ),
        TaskKind::SourcesUnchanged => (
            "Sources unchanged",
            "The files that were imported must still be as the import read them.",
        ),
        TaskKind::OrdersBuildable => (
            "Orders buildable",
            "Each order in the files that the project names must be buildable.",
        ),
        TaskKind::NoNewErrors => (
            "No new errors",
            "No error may be listed that the last release does not have on the same date.",
        ),
        TaskKind::NoUncheckedNodes => (
            "No unchecked nodes",
            "Each node needs a completeness constraint, so that it is checked for gaps.",
        ),
        TaskKind::Proved => (
            "Proved",
            "An independent checker must confirm every finding, and that there is no other.",
        ),
        TaskKind::SignOff => (
            "Sign-off",
            "Someone notes that they have looked at it. That goes stale when it changes.",
        ),
        TaskKind::Alternatives => ("Alternatives", "One of its subtasks must pass."),
    }
}

/// Says in a sentence what the task asks.
pub fn about(task: &Task) -> &'static str {
    wording(task.kind).1
}

/// Returns the task's name, or else the title of its kind with what it is held to.
pub fn title(project: &Project, task: &Task) -> Para {
    match &task.label.name {
        Some(name) => Para::of(Role::Strong, name),
        None => definition(project, task).with_role(Role::Strong),
    }
}

/// Returns words such as "No errors at 40 Door in EU-LH before 2028-01-01".
pub fn definition(project: &Project, task: &Task) -> Para {
    let mut text = Para::of(Role::Plain, wording(task.kind).0);
    if let Some(node) = task.node {
        text = text.plain(" at ").entry(project, node);
    }
    if let Some(types) = &task.types {
        text = text.in_types(project, &types.iter().copied().collect());
    }
    for (word, date) in [("from", task.valid_from), ("before", task.valid_until)] {
        if let Some(date) = date {
            text = text.plain(format!(" {word} {date}"));
        }
    }
    text
}

/// Says in a few words why the task is in its state.
pub fn gist(result: &TaskResult) -> Para {
    if result.state == TaskState::Open && !result.waiting_for.is_empty() {
        return Para::of(
            Role::Plain,
            format!("waits for {}", listed(&result.waiting_for, 3)),
        );
    }
    let count_or = |count, noun, otherwise: &str| match count {
        0 => otherwise.to_owned(),
        _ => counted(count, noun),
    };
    let text = match &result.outcome {
        Outcome::Subtasks => {
            let passed = result
                .subtasks
                .iter()
                .filter(|it| it.state == TaskState::Passed);
            let suffices = if result.task.kind.is_some() {
                ", and one suffices"
            } else {
                ""
            };
            format!(
                "{} of {} passed{suffices}",
                passed.count(),
                result.subtasks.len()
            )
        }
        Outcome::Refused(problem) => problem.message.clone(),
        Outcome::Errors(errors) => over_time(errors, "error"),
        Outcome::NewErrors(Some(last), errors) => {
            format!("since release {last}, {}", over_time(errors, "error"))
        }
        Outcome::NewErrors(None, errors) => {
            format!("no release yet, {}", over_time(errors, "error"))
        }
        Outcome::SuspectedGaps(gaps) => over_time(gaps, "suspected gap"),
        Outcome::WithoutVehicles(types) => match types.found.first() {
            Some((date, _)) => format!("none on {date}"),
            None => on_dates(&types.dates),
        },
        Outcome::Doubts(doubts) => count_or(doubts.len(), "doubt", "none"),
        Outcome::Waivers(unused) if unused.is_empty() => "none expired or unused".into(),
        Outcome::Waivers(unused) => format!("{} expired or unused", thousands(unused.len())),
        Outcome::UncheckedNodes(nodes) => count_or(nodes.len(), "node", "none"),
        Outcome::Sources(Sources::None) => "the project comes from no import".into(),
        Outcome::Sources(Sources::Unknown) => "the import has not noted them".into(),
        Outcome::Sources(Sources::Known(_, sources)) => {
            let others = sources
                .iter()
                .filter(|(_, it)| *it != SourceState::Unchanged);
            match others.count() {
                0 => counted(sources.len(), "file"),
                count => format!("{count} changed or missing"),
            }
        }
        Outcome::Orders(total, names) if names.is_empty() => counted(*total, "order"),
        Outcome::Orders(total, names) => {
            format!(
                "{} of {} cannot be built",
                thousands(names.len()),
                thousands(*total)
            )
        }
        Outcome::Proved(dates) => on_dates(dates),
        Outcome::NotProved(changes) | Outcome::Signed(_, changes) if !changes.is_empty() => {
            format!("{} since", counted(changes.len(), "change"))
        }
        Outcome::NotProved(_) => "not proved yet".into(),
        Outcome::NotSigned => "not signed off yet".into(),
        Outcome::Signed(sign_off, _) => format!("by {}", sign_off.by),
    };
    Para::of(Role::Plain, text)
}

/// Returns words such as "on 2027-01-01 and 2 later dates".
fn on_dates(dates: &[Date]) -> String {
    match dates {
        [] => String::new(),
        [only] => format!("on {only}"),
        [first, later @ ..] => format!("on {first} and {}", counted(later.len(), "later date")),
    }
}

/// Returns words such as "3 errors, and 1 more from 2027-07-01 on".
fn over_time<T>(dated: &Dated<T>, noun: &str) -> String {
    let is_first = |(date, _): &(Date, T)| Some(date) == dated.dates.first();
    let (now, later) = dated.found.split_at(dated.found.partition_point(is_first));
    match (now.len(), later) {
        (0, []) => format!("none {}", on_dates(&dated.dates)),
        (count, []) => counted(count, noun),
        (0, [(date, _), ..]) => format!("{} from {date} on", counted(later.len(), noun)),
        (count, [(date, _), ..]) => {
            let more = thousands(later.len());
            format!("{}, and {more} more from {date} on", counted(count, noun))
        }
    }
}

/// Returns a sign-off's note, and at most `limit` things that stand in the task's way with what to
/// do about them. Each of those links to its entry.
pub fn details(project: &Project, result: &TaskResult, limit: usize) -> Vec<Para> {
    let mut paras = Vec::new();
    if let Outcome::Signed(sign_off, _) = &result.outcome {
        paras.push(signed(sign_off));
    }
    let mut obstacles = obstacles(project, &result.outcome);
    let more = obstacles.len().saturating_sub(limit);
    obstacles.truncate(limit);
    paras.extend(obstacles);
    if more > 0 {
        paras.push(Para::of(Role::Dim, format!("and {} more", thousands(more))));
    }
    paras.extend(advice(&result.outcome).map(|text| Para::of(Role::Dim, text)));
    paras
}

/// Says what to do about an outcome, where that lies outside the project's entries.
fn advice(outcome: &Outcome) -> Option<String> {
    let update = |sources: String, project: String| {
        format!(
            "This reads them again, and keeps your edits: bomproof import {sources} --out {project} --update"
        )
    };
    match outcome {
        Outcome::Refused(problem) => problem.help.clone(),
        Outcome::Sources(Sources::Unknown) => Some(update("SOURCE...".into(), "FILE".into())),
        Outcome::Sources(Sources::Known(project, sources))
            if outcome.state() != TaskState::Passed =>
        {
            let sources: Vec<_> = sources.iter().map(|(path, _)| as_argument(path)).collect();
            Some(update(sources.join(" "), as_argument(project)))
        }
        Outcome::Orders(_, names) if !names.is_empty() => {
            Some("`bomproof explode FILE --orders TABLE` says why.".into())
        }
        _ => None,
    }
}

/// Spells a path for a command that may be pasted into any shell. One that a shell could take for
/// more than text is left for the user to fill in.
fn as_argument(path: &Path) -> String {
    let text = path.to_string_lossy();
    let is_plain = |c: char| c.is_alphanumeric() || "._-/:".contains(c) || c == MAIN_SEPARATOR;
    if text.chars().all(is_plain) {
        text.into()
    } else if text.chars().all(|c| is_plain(c) || " ()+,".contains(c)) {
        format!("\"{text}\"")
    } else {
        "FILE".into()
    }
}

fn signed(sign_off: &SignOff) -> Para {
    let start = format!("Signed off by {} on {}", sign_off.by, sign_off.on);
    match &sign_off.note {
        Some(note) => Para::of(Role::Dim, start + ": ").plain(note),
        None => Para::of(Role::Dim, start + "."),
    }
}

fn obstacles(project: &Project, outcome: &Outcome) -> Vec<Para> {
    match outcome {
        Outcome::Errors(errors) | Outcome::NewErrors(_, errors) => dated_lines(errors, |error| {
            let line = Para::of(Role::Plain, finding::brief(project, error.fault));
            line.linked(error.fault.subject())
        }),
        Outcome::SuspectedGaps(gaps) => {
            dated_lines(gaps, |&id| Para::new().entry(project, id).linked(id))
        }
        Outcome::WithoutVehicles(types) => dated_lines(types, |types| {
            Para::of(Role::Plain, "The rules leave no vehicle").in_types(project, types)
        }),
        Outcome::Doubts(doubts) => (doubts.iter())
            .map(|&id| super::entry::one_line(project, id).linked(id))
            .collect(),
        Outcome::Waivers(unused) => (unused.iter())
            .map(|&(id, why)| summary::unused_waiver(project, id, why).linked(id))
            .collect(),
        Outcome::UncheckedNodes(nodes) => (nodes.iter())
            .map(|&id| Para::new().entry(project, id).linked(id))
            .collect(),
        Outcome::Sources(Sources::Known(_, sources)) => {
            let line = |(path, state): &(PathBuf, SourceState)| {
                let what = match state {
                    SourceState::Unchanged => return None,
                    SourceState::Changed => "has changed since its import",
                    SourceState::Unreadable => "is missing or cannot be read",
                };
                Some(Para::of(Role::Plain, format!("{} {what}.", path.display())))
            };
            sources.iter().filter_map(line).collect()
        }
        Outcome::Orders(_, names) => (names.iter())
            .map(|name| Para::of(Role::Plain, format!("order {name}")))
            .collect(),
        Outcome::NotProved(changes) | Outcome::Signed(_, changes) => changes
            .iter()
            .map(|change| change_line(project, change))
            .collect(),
        Outcome::Subtasks
        | Outcome::Refused(_)
        | Outcome::Sources(_)
        | Outcome::Proved(_)
        | Outcome::NotSigned => Vec::new(),
    }
}

fn dated_lines<T>(dated: &Dated<T>, line: impl Fn(&T) -> Para) -> Vec<Para> {
    let with_date = |(date, found): &(Date, T)| match dated.dates.first() == Some(date) {
        true => line(found),
        false => line(found).dim(format!("  from {date} on")),
    };
    dated.found.iter().map(with_date).collect()
}

/// Returns words such as "changed: rule R11 Camera mirrors".
pub fn change_line(project: &Project, change: &InputChange) -> Para {
    let what = match (&change.kind, change.entry) {
        (ChangeKind::Removed, Some(_)) => "no longer concerns it",
        (kind, _) => change_name(kind),
    };
    let start =
        Para::of(Role::Dim, format!("{what}: ")).plain(format!("{} ", change.of_kind.noun()));
    match change.entry {
        Some(id) => start.entry(project, id).linked(id),
        None => start.push(Role::Strong, &change.code),
    }
}
