//! What Enter does in the Release view: it leads to what a task has found, or proves, signs off or
//! records.

use jiff::civil::Date;

use super::{changes, findings, navigation, saving, vehicles};
use crate::model::{EntryId, Level, Problem, Project, TaskKind};
use crate::queries::release::{Outcome, TaskResult, TaskState};
use crate::report::text::release;
use crate::tui::app::App;
use crate::tui::popups::forms;
use crate::tui::popups::popup::SaveRequest;
use crate::tui::views::filter::{Filter, TaskFindings};
use crate::tui::views::rows::release::{ReleaseRow, needs_saving, release_rows};
use crate::tui::views::view::View;
use crate::tui::widgets::row::RowKey;
use crate::workbench::ReleaseStep;

/// What Enter does on a line of the Release view.
pub enum ReleaseAction {
    /// Shows the findings that pass the filter, on this date and with the cursor on this row.
    ShowFindings(Filter, Date, RowKey),
    GoTo(EntryId),
    /// Gives the details the focus, since what the task has found is no entry.
    ShowDetails,
    Prove(ReleaseStep),
    StopProving,
    /// Asks who signs off the task with this id and this title.
    SignOff(String, String),
    Save,
    Record,
    Refuse(Problem),
}

impl ReleaseAction {
    /// Returns the words for the hint line, unless Enter only refuses.
    pub fn hint(&self) -> Option<&'static str> {
        Some(match self {
            Self::ShowFindings(..) => "its findings",
            Self::GoTo(_) => "go there",
            Self::ShowDetails => "details",
            Self::Prove(_) => "prove",
            Self::StopProving => "stop",
            Self::SignOff(..) => "sign off",
            Self::Save => "save",
            Self::Record => "record",
            Self::Refuse(_) => return None,
        })
    }
}

/// Returns what Enter does on the selected line, unless that is just what it does anywhere else.
pub fn selected_action(app: &App) -> Option<ReleaseAction> {
    let state = &app.state;
    if app.view != View::Release || app.detail.has_focus {
        return None;
    }
    let prove = |step| match state.release.running_step() {
        Some((running, _)) if *running == step => ReleaseAction::StopProving,
        _ => ReleaseAction::Prove(step),
    };
    let refuse = |message: String| ReleaseAction::Refuse(Problem::new(message));
    let project = &state.release.status()?.checklist.project;
    Some(
        match release_rows(state).get(app.outline().selected_index()?)? {
            ReleaseRow::Proof(status)
                if status.verdict.and(state.release.verdict()) == Some(true) =>
            {
                return None;
            }
            ReleaseRow::Proof(_) => prove(ReleaseStep::ProveCheck),
            ReleaseRow::Record(status) if !status.checklist.has_passed() => refuse(format!(
                "not ready: {}",
                release::progress(&status.checklist)
            )),
            ReleaseRow::Record(_) if needs_saving(state) => ReleaseAction::Save,
            ReleaseRow::Record(_) => ReleaseAction::Record,
            ReleaseRow::Task(_, result) => match &result.outcome {
                Outcome::NotProved(_) | Outcome::NotSigned | Outcome::Signed(..)
                    if !result.waiting_for.is_empty() =>
                {
                    refuse(format!("it waits for {}", result.waiting_for.join(", ")))
                }
                Outcome::NotProved(_) => prove(ReleaseStep::ProveTasks),
                _ if result.task.kind == Some(TaskKind::SignOff) => {
                    match state.workbench.document().has_files() {
                        true => ReleaseAction::SignOff(
                            result.task.label.id.to_string(),
                            release::title(project, &result.task).text(),
                        ),
                        false => ReleaseAction::Save,
                    }
                }
                _ if result.state == TaskState::Failed => way_to_obstacles(project, result)?,
                _ => return None,
            },
        },
    )
}

/// Leads to what a failed task has found on the first date on which it finds anything.
fn way_to_obstacles(project: &Project, result: &TaskResult) -> Option<ReleaseAction> {
    let mut of_task = TaskFindings {
        title: release::title(project, &result.task).text(),
        ..TaskFindings::default()
    };
    let (date, row) = match &result.outcome {
        Outcome::Errors(errors) | Outcome::NewErrors(_, errors) => {
            of_task.faults = errors.found.iter().map(|(_, it)| it.fault).collect();
            let (date, first) = errors.found.first()?;
            (*date, RowKey::Finding(first.fault))
        }
        Outcome::SuspectedGaps(gaps) => {
            of_task.suspected_gaps = gaps.found.iter().map(|&(_, id)| id).collect();
            let &(date, first) = gaps.found.first()?;
            (date, RowKey::SuspectedGap(first))
        }
        _ => {
            let first = release::details(project, result, 1).into_iter().next()?;
            return Some(match first.link {
                Some(id) => ReleaseAction::GoTo(id),
                None => ReleaseAction::ShowDetails,
            });
        }
    };
    let task = &result.task;
    let mut filter = Filter::default();
    if task.kind == Some(TaskKind::NoErrors) && task.node.is_none() && task.types.is_none() {
        // This also lets the errors through that a repair brings.
        filter.level = Some(Level::Error);
    } else {
        filter.task = Some(of_task);
    }
    Some(ReleaseAction::ShowFindings(filter, date, row))
}

pub fn perform(app: &mut App, action: ReleaseAction) {
    match action {
        ReleaseAction::ShowFindings(filter, date, row) => {
            navigation::remember_place(app);
            vehicles::set_type(app, None);
            if date != app.state.date() {
                changes::set_date(app, date);
            }
            findings::set_filter(app, filter);
            app.wanted_row = Some((View::Findings, row));
        }
        ReleaseAction::ShowDetails => app.detail.focus(),
        ReleaseAction::GoTo(id) => navigation::jump_to(app, id),
        ReleaseAction::Prove(step) => start_step(app, step),
        ReleaseAction::StopProving => app.state.release.stop_step(),
        ReleaseAction::SignOff(task, title) => {
            app.open_popup(forms::release::sign_off(task, &title, &app.last_signer));
        }
        ReleaseAction::Save => saving::save(app, SaveRequest::default()),
        ReleaseAction::Record => app.open_popup(forms::release::record(&app.state.workbench)),
        ReleaseAction::Refuse(problem) => app.show_problem(&problem),
    }
}

pub fn start_step(app: &mut App, step: ReleaseStep) {
    if let ReleaseStep::SignOff { by, .. } = &step {
        app.last_signer = by.clone();
    }
    if let Err(problem) = app.state.release.start(&app.state.workbench, step) {
        app.show_problem(&problem);
    }
}

/// Takes in the checklist and the steps that have finished.
pub fn poll_release(app: &mut App) {
    let state = &mut app.state;
    let ended = state.release.poll_step(&state.workbench);
    let has_news = state
        .release
        .poll(&state.workbench, app.view == View::Release);
    if has_news || ended.is_some() {
        app.rebuild_view(View::Release);
    }
    match ended {
        Some(Ok(message)) => app.status = message,
        Some(Err(problem)) => app.show_problem(&problem),
        None => {}
    }
}
