//! Takes in whatever background work has finished, and starts the work that the screen now needs.
//! The event loop calls [`poll`] before every frame, and whenever a task wakes it.

use super::input::handle_waiting_keys;
use crate::report::prose::{Para, Role};
use crate::report::text::findings::finding;
use crate::tui::app::App;
use crate::tui::commands::dispatch::{handle_reaction, run_command};
use crate::tui::commands::{release, saving, vehicles};
use crate::tui::views::changes::ChangeSection;
use crate::tui::views::filter::Arrangement;
use crate::tui::views::view::View;
use crate::tui::widgets::row::RowKey;
use crate::workbench::ReloadOutcome;

/// Brings the UI up to date with the background work. It never blocks.
pub fn poll(app: &mut App) {
    poll_check(app);
    poll_popups(app);
    // The next two steps wait until no popup is open, so the keys that may close one come first.
    handle_waiting_keys(app);
    saving::poll_save(app);
    poll_disk(app);
    poll_causes(app);
    vehicles::poll_vehicle(app);
    // The steps so far may have changed the project or the view.
    release::poll_release(app);
    let state = &mut app.state;
    let shows_changes = app.view == View::Changes;
    if state.changes.poll(&state.workbench, shows_changes) {
        app.rebuild_view(View::Changes);
    }
    let state = &mut app.state;
    if state
        .tidying
        .poll(&state.workbench, app.view == View::Rules)
    {
        app.rebuild_view(View::Rules);
    }
    let state = &mut app.state;
    if state
        .type_options
        .poll(&state.workbench, state.product_type)
    {
        app.detail.invalidate();
    }
    update_detail(app);
}

fn poll_check(app: &mut App) {
    if app.state.workbench.poll_check() {
        app.rebuild_results();
        report_effect(app);
    }
    release::poll_release(app);
    // The Release view also waits for its checklist.
    if app.state.is_out_of_date() || (app.view == View::Release && !app.state.release.is_current())
    {
        return;
    }
    match app.wanted_row.take().filter(|&(view, _)| view == app.view) {
        Some((_, RowKey::Entry(id))) => _ = app.outline_mut().select_entry(id),
        Some((_, row)) => app.outline_mut().select(row),
        None => {}
    }
    if let Some(command) = app.postponed.take() {
        run_command(app, command);
    }
}

/// Says in the status line which findings the last change has removed and added.
fn report_effect(app: &mut App) {
    if let Some(change) = app.unreported_change.take()
        && let Some(check) = app.state.workbench.last_check()
        && let Some(since) = &check.since_previous
    {
        let before = &since.earlier_project;
        let after = check.analysis.project();
        // Looking at another date mends and breaks nothing.
        let verbs = if before.is_same_as(after) {
            ["drops", "adds"]
        } else {
            ["mended", "broke"]
        };
        let effect = finding::effect(before, after, &since.effect, verbs, 2);
        app.status = Para::of(Role::Plain, format!("{change}: ")).then(effect);
    }
}

fn poll_popups(app: &mut App) {
    for popup in &mut app.popups {
        popup.poll(&app.state.workbench);
    }
    if let Some(popup) = app.popups.last_mut() {
        let reaction = popup.finish();
        handle_reaction(app, reaction);
    }
}

/// Reloads files that have changed on disk.
fn poll_disk(app: &mut App) {
    // A popup may hold an edit that only fits the project as it is now.
    if !app.popups.is_empty() {
        return;
    }
    match app.state.workbench.poll_disk() {
        Some(ReloadOutcome::Reloaded(description)) => {
            app.state.changes.invalidate(ChangeSection::UnsavedEdits);
            app.announce_change(description);
        }
        Some(ReloadOutcome::NotReloaded(why)) => {
            let message = format!("▲ Changed on disk, but not reloaded: {why}");
            app.status = Para::of(Role::Warning, message);
        }
        None => {}
    }
}

/// Looks for common causes, but only while the Findings view shows them.
fn poll_causes(app: &mut App) {
    let state = &mut app.state;
    let results = if state.arrangement == Arrangement::Cause && app.view == View::Findings {
        state.results.as_ref()
    } else {
        None
    };
    if state.causes.poll(&state.workbench, results) {
        app.rebuild_all_views();
    }
}

/// Tells the detail pane which row is selected.
fn update_detail(app: &mut App) {
    let in_structure = app.outlines[View::Structure as usize].selected_key();
    let position = in_structure
        .and_then(RowKey::entry)
        .and_then(|id| app.state.project().position_of(id));
    if app.state.selected_position != position {
        app.state.selected_position = position;
        app.detail.invalidate();
    }
    let row = app.outlines[app.view as usize].selected_row();
    app.detail.show(row, &app.state);
}
