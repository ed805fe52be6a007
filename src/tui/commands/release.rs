//! What Enter does in the Release view: it leads to what a task has found, or proves, signs off or
//! records.

use jiff::civil::Date;

use super::{changes, findings, navigation, saving, vehicles};
use crate::model::{EntryId, Level, Problem, Project, TaskKind};
use crate::queries::release::{Dated, Outcome, TaskResult, TaskState};
use crate::report::text::release;
use crate::tui::app::App;
use crate::tui::popups::forms;
use crate::tui::popups::popup::SaveRequest;
use crate::tui::views::filter::{Filter, TaskFindings};
use crate::tui::views::rows::release::{ReleaseRow, needs_saving, release_rows};
use crate::tui::views::view::View;
use crate::workbench::ReleaseStep;

/// What Enter does on a line of the Release view.
pub enum ReleaseAction {
    /// Shows the findings that pass the filter, on this date.
    ShowFindings(Date, Filter),
    GoTo(EntryId),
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
            ReleaseRow::Proof if state.release.verdict() == Some(true) => return None,
            ReleaseRow::Proof => prove(ReleaseStep::ProveCheck),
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
    fn first_date<T>(dated: &Dated<T>) -> Option<Date> {
        dated.found.first().map(|&(date, _)| date)
    }
    let mut of_task = TaskFindings {
        title: release::title(project, &result.task).text(),
        ..TaskFindings::default()
    };
    let task = &result.task;
    let date = match &result.outcome {
        // This filter also lets the errors through that a repair brings.
        Outcome::Errors(errors) if task.node.is_none() && task.types.is_none() => {
            let filter = Filter {
                level: Some(Level::Error),
                ..Filter::default()
            };
            return Some(ReleaseAction::ShowFindings(first_date(errors)?, filter));
        }
        Outcome::Errors(errors) | Outcome::NewErrors(_, errors) => {
            of_task.faults = errors.found.iter().map(|(_, it)| it.fault).collect();
            first_date(errors)?
        }
        Outcome::SuspectedGaps(gaps) => {
            of_task.suspected_gaps = gaps.found.iter().map(|&(_, id)| id).collect();
            first_date(gaps)?
        }
        _ => {
            let first = release::details(project, result, 1).into_iter().next()?;
            return first.link.map(ReleaseAction::GoTo);
        }
    };
    let filter = Filter {
        task: Some(of_task),
        ..Filter::default()
    };
    Some(ReleaseAction::ShowFindings(date, filter))
}

pub fn perform(app: &mut App, action: ReleaseAction) {
    match action {
        ReleaseAction::ShowFindings(date, filter) => {
            navigation::remember_place(app);
            vehicles::set_type(app, None);
            if date != app.state.date() {
                changes::set_date(app, date);
            }
            findings::set_filter(app, filter);
        }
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
    if app.view != View::Release {
        app.wanted_task = None;
    } else if app.state.release.is_current()
        && let Some(id) = app.wanted_task.take()
    {
        app.outline_mut().select_entry(id.into());
    }
}
