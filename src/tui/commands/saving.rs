//! The commands that save, export and quit, with the questions that keep edits from being lost.
//!
//! A save runs in the background. [`save`] starts it, and [`poll_save`] reports how it has ended.

use std::path::PathBuf;

use crate::document::{OnConflict, Saved};
use crate::project_file::SaveError;
use crate::report::prose::{Para, Role};
use crate::report::text::import;
use crate::tui::app::App;
use crate::tui::popups::forms::files;
use crate::tui::popups::popup::{Action, SaveRequest};
use crate::tui::popups::question::Question;
use crate::tui::views::changes::ChangeSection;
use crate::util::text::listed;
use crate::workbench::SaveDestination;

/// Starts a save, or queues it behind the one that is running. For a project that has no file yet,
/// it asks for a name first.
pub fn save(app: &mut App, request: SaveRequest) {
    if app.saves.running.is_some() {
        app.saves.next = Some(request);
        return;
    }
    let workbench = &mut app.state.workbench;
    let destination = match &request.path {
        Some(path) => SaveDestination::NewFile(path.clone()),
        None if workbench.document().has_files() => SaveDestination::SameFiles(request.on_conflict),
        None => {
            let form = files::save_as(workbench, request, None);
            return app.open_popup(form);
        }
    };
    workbench.start_saving(destination);
    app.saves.running = Some(request);
}

pub fn save_as(app: &mut App) {
    let form = files::save_as(&app.state.workbench, SaveRequest::default(), None);
    app.open_popup(form);
}

/// Opens the form that writes a report or an export.
pub fn export(app: &mut App) {
    let state = &app.state;
    let vehicle = state.configurator.completed(state.project());
    let form = files::export(
        &state.workbench,
        state.product_type,
        vehicle,
        state.test_vehicles.cover().cloned(),
        app.view,
    );
    app.open_popup(form);
}

/// Takes in a save that has ended. A failure is shown once no popup is open.
pub fn poll_save(app: &mut App) {
    if let Some(result) = app.state.workbench.poll_save()
        && let Some(request) = app.saves.running.take()
    {
        let next = app.saves.next.take();
        match result {
            Ok(saved) => finish_save(app, &saved, &request, next),
            Err(error) => app.saves.failed = Some((request, error)),
        }
    }
    if app.popups.is_empty()
        && let Some((request, error)) = app.saves.failed.take()
    {
        ask_about_failed_save(app, request, &error);
    }
}

/// Reports a successful save, and goes on with the `next` save or with quitting.
fn finish_save(app: &mut App, saved: &Saved, request: &SaveRequest, next: Option<SaveRequest>) {
    app.status = saved_message(saved);
    // A check that is still running will replace the status line, which must still say "Saved".
    if let Some(change) = &mut app.unreported_change {
        *change = format!("Saved. {change}");
    }
    app.state.changes.invalidate(ChangeSection::UnsavedEdits);
    app.state.release.start_over(&app.state.workbench);
    if let Some(mut next) = next {
        next.then_quit |= request.then_quit;
        save(app, next);
    } else if request.then_quit {
        quit(app);
    }
}

fn saved_message(saved: &Saved) -> Para {
    if saved.written.is_empty() {
        return Para::of(Role::Plain, "Nothing to save.");
    }
    let mut text = format!("Saved {}", file_names(&saved.written));
    if !saved.kept_aside.is_empty() {
        text += &format!("; theirs is in {}", file_names(&saved.kept_aside));
    }
    Para::of(Role::Good, text)
}

fn file_names(paths: &[PathBuf]) -> String {
    let names = paths.iter().filter_map(|path| path.file_name());
    listed(names.map(|name| name.to_string_lossy()), 4)
}

/// Says why a save failed, and offers other ways to keep the edits.
fn ask_about_failed_save(app: &mut App, request: SaveRequest, error: &SaveError) {
    let workbench = &app.state.workbench;
    if request.path.is_some() {
        return app.open_popup(files::save_as(workbench, request, Some(error.to_string())));
    }
    let mut question = Question::new("Not saved", format!("{error}. Your edits are still here."));
    if let SaveError::ChangedOnDisk(_) = error {
        let save_anyway = Action::Save(SaveRequest {
            on_conflict: OnConflict::KeepTheirsAside,
            ..request.clone()
        });
        let meaning = "Save mine, and keep theirs beside it as a .theirs file";
        question = question.answer('o', meaning, save_anyway);
    }
    let save_elsewhere = Action::open(files::save_as(workbench, request, None));
    app.open_popup(question.answer('a', "Save under another name", save_elsewhere));
}

/// If the project was just imported from other files, shows the import's notes and offers to save.
pub fn offer_to_save_import(app: &mut App) {
    let Some(notes) = app.state.workbench.document().import_notes() else {
        return;
    };
    let text = format!(
        "The sources have {}. They are never changed; edits need a project file.",
        import::contents(app.state.project())
    );
    let save = Action::Save(SaveRequest::default());
    let question = Question::new("Imported", text)
        .with_details(import::notes(notes))
        .answer('s', "Save them as a project", save)
        .on_escape("Just look");
    app.open_popup(question);
}

/// If an earlier run has left unsaved edits in its journal, asks what to do with them.
pub fn offer_abandoned_edits(app: &mut App) {
    const TITLE: &str = "Unsaved edits";
    const INTRO: &str = "Left unsaved last time";
    let question = match app.state.workbench.abandoned_edits() {
        None => return,
        Some(Err(problem)) => Question::new(TITLE, format!("{INTRO}, but {problem}.")),
        Some(Ok(abandoned)) => {
            let overrules = |clash| Para::of(Role::Warning, "overrules ").hanging().plain(clash);
            let meaning = if abandoned.clashes.is_empty() {
                "Restore them"
            } else {
                "Restore them over the newer changes in the file"
            };
            Question::new(TITLE, format!("{INTRO}: {}.", abandoned.summary))
                .with_details(abandoned.clashes.iter().map(overrules).collect())
                .answer('r', meaning, Action::RestoreAbandonedEdits(abandoned.edit))
        }
    };
    let question = question
        .answer('d', "Discard them", Action::DiscardAbandonedEdits)
        .on_escape("Ask again next time");
    app.open_popup(question);
}

/// Quits, but waits for a running save, and asks first if there are unsaved edits.
pub fn quit(app: &mut App) {
    if let Some(running) = &mut app.saves.running {
        running.then_quit = true;
        return;
    }
    if !app.state.workbench.has_unsaved_edits() {
        app.has_quit = true;
        return;
    }
    let save_and_quit = Action::Save(SaveRequest {
        then_quit: true,
        ..SaveRequest::default()
    });
    let question = Question::new("Quit", "There are unsaved edits. Save them first?".into())
        .answer('y', "Save and quit", save_and_quit)
        .answer('n', "Quit without saving", Action::QuitWithoutSaving);
    app.open_popup(question);
}

pub fn quit_without_saving(app: &mut App) {
    app.state.workbench.remove_journal();
    app.has_quit = true;
}
