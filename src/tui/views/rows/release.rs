//! The lines of the Release view: one for each task, then the proof of the check, and last the line
//! that records the release.

use crate::document::Release;
use crate::model::{Project, TaskKind};
use crate::queries::release::{Outcome, TaskResult, TaskState};
use crate::report::prose::tree::Line;
use crate::report::prose::{Para, Role};
use crate::report::text::findings::summary;
use crate::report::text::release;
use crate::tui::views::state::ViewState;
use crate::tui::widgets::draw::error_line;
use crate::workbench::{ReleaseStatus, ReleaseStep};

/// The most things that the details name below one task.
const MAX_OBSTACLES: usize = 200;

/// What a line of the view stands for.
pub enum ReleaseRow<'a> {
    Task(usize, &'a TaskResult),
    Proof(&'a ReleaseStatus),
    Record(&'a ReleaseStatus),
}

/// Returns what each line stands for, in the order of the lines.
pub fn release_rows(state: &ViewState) -> Vec<ReleaseRow<'_>> {
    let Some(status) = state.release.status() else {
        return Vec::new();
    };
    let tasks = status.checklist.preorder();
    let has_proof = tasks
        .iter()
        .any(|(_, it)| it.task.kind == Some(TaskKind::Proved));
    let tasks = tasks
        .into_iter()
        .map(|(depth, it)| ReleaseRow::Task(depth, it));
    let proof = (!has_proof).then_some(ReleaseRow::Proof(status));
    tasks
        .chain(proof)
        .chain([ReleaseRow::Record(status)])
        .collect()
}

pub fn lines(state: &ViewState) -> Vec<Line> {
    let Some(status) = state.release.status() else {
        return Vec::new();
    };
    let line = |row| match row {
        ReleaseRow::Task(depth, result) => Line {
            depth,
            ..task_line(&status.checklist.project, result)
        },
        ReleaseRow::Proof(status) => proof_line(status),
        ReleaseRow::Record(status) => record_line(state, status),
    };
    let mut lines: Vec<_> = release_rows(state).into_iter().map(line).collect();
    // A tick of an earlier state must not pass for one of the project as it is now.
    if !state.release.is_current() {
        for line in &mut lines {
            line.label = line.label.clone().with_role(Role::Dim);
            line.tag = Para::of(Role::Dim, "…");
        }
    }
    lines
}

fn label_with_state(state: TaskState, title: Para) -> Para {
    Para::of(release::role(state), release::sign(state))
        .plain(" ")
        .then(title)
}

fn task_line(project: &Project, result: &TaskResult) -> Line {
    let (task, state) = (&result.task, result.state);
    let mut label = label_with_state(state, release::title(project, task));
    label.link = result.entry.map(Into::into);
    let gist = release::gist(result);
    let tag = match state {
        TaskState::Passed => gist.clone().with_role(Role::Dim),
        TaskState::Stale => Para::of(Role::Warning, format!("stale: {}", gist.text())),
        TaskState::Open | TaskState::Failed => gist.clone().with_role(release::role(state)),
    };
    let mut details = release::details(project, result, MAX_OBSTACLES);
    if !details.is_empty() {
        details.push(Para::new());
    }
    if task.label.name.is_some() {
        details.push(release::definition(project, task).plain("."));
    }
    details.push(Para::of(Role::Plain, release::about(task)));
    details.extend(
        task.label
            .note
            .as_ref()
            .map(|note| Para::of(Role::Dim, note)),
    );
    if task.kind == Some(TaskKind::SignOff) {
        details.push(Para::of(Role::Dim, release::SIGN_OFF_IS_A_NOTE));
    }
    // The tag is cut short, and a reason that names a file is long.
    let is_long = matches!(result.outcome, Outcome::Refused(_));
    Line {
        details,
        notes: Vec::from_iter(is_long.then_some(gist)),
        ..Line::new(label).tagged(tag)
    }
}

fn proof_line(status: &ReleaseStatus) -> Line {
    let (task_state, tag) = match status.verdict {
        Some(true) => (
            TaskState::Passed,
            Para::of(Role::Dim, format!("on {}", status.checklist.date)),
        ),
        Some(false) => (
            TaskState::Failed,
            Para::of(Role::Error, "it contradicts the check"),
        ),
        None => (TaskState::Open, Para::of(Role::Dim, "optional")),
    };
    let about = "An independent checker works out the findings again, and confirms each one and that \
                 there is no other. That takes much longer than the check, and you can go on working.";
    let how = "To demand it for every release, press a and add a task of the kind proved.";
    Line {
        details: vec![Para::of(Role::Plain, about), Para::of(Role::Dim, how)],
        ..Line::new(label_with_state(
            task_state,
            Para::of(Role::Plain, "Proof of the check"),
        ))
        .tagged(tag)
    }
}

fn record_line(state: &ViewState, status: &ReleaseStatus) -> Line {
    let checklist = &status.checklist;
    let tag = match &status.last {
        Ok(Some(last)) if status.is_released && checklist.has_passed() => {
            Para::of(Role::Good, format!("recorded as {}", last.name))
        }
        _ if !checklist.has_passed() => Para::of(Role::Dim, release::progress(checklist)),
        _ if needs_saving(state) => Para::of(Role::Warning, "ready, once it is saved"),
        _ => Para::of(Role::Good, "ready"),
    };
    let about = format!(
        "Once all tasks have passed from {} on, this keeps the project as it is in a folder beside \
         it, with a report of the tasks, the waivers, and the parts that came and went.",
        checklist.date
    );
    let mut details = vec![Para::of(Role::Plain, about)];
    details.push(Para::of(Role::Plain, summary::gaps(&checklist.project)));
    details.push(match &status.last {
        Ok(Some(last)) => last_release(last),
        Ok(None) => Para::of(Role::Dim, "No release has been recorded yet."),
        Err(problem) => error_line(problem),
    });
    Line {
        details,
        ..Line::new(Para::of(Role::Strong, "→ Record the release")).tagged(tag)
    }
}

fn last_release(last: &Release) -> Para {
    let (name, date, report) = (&last.name, last.date, last.report_path());
    let text = format!(
        "The last release is {name}, of {date}. Its report is {}.",
        report.display()
    );
    Para::of(Role::Plain, text)
}

pub fn needs_saving(state: &ViewState) -> bool {
    state.workbench.has_unsaved_edits() || !state.workbench.document().has_files()
}

/// Says what the running step is doing, if there is one.
pub fn step_progress(state: &ViewState) -> Option<Para> {
    let text = match state.release.running_step()? {
        (ReleaseStep::ProveCheck | ReleaseStep::ProveTasks, percent) => {
            format!("proving… {percent}%")
        }
        (ReleaseStep::SignOff { .. }, _) => "signing off…".into(),
        (ReleaseStep::Record(_), _) => "recording…".into(),
    };
    Some(Para::of(Role::Warning, text))
}
