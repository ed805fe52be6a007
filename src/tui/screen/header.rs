//! Draws the two lines at the top of the screen. The first has the project's title, the type, date
//! and narrowing that are looked at, and the counts of findings. The second has a tab for each
//! view.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::buttons::{Button, append_buttons};
use crate::check::Narrowing;
use crate::model::Level;
use crate::report::prose::{Para, Role, cut};
use crate::report::text::findings::unproved;
use crate::report::text::vehicle;
use crate::tui::app::App;
use crate::tui::commands::command::Command;
use crate::tui::views::state::ViewState;
use crate::tui::views::view::View;
use crate::tui::widgets::draw;
use crate::tui::widgets::tally::Tally;
use crate::util::text::{counted, thousands};

/// Draws both lines, and returns the note that the second has no room for, if any.
pub fn draw_header(app: &mut App, buffer: &mut Buffer, area: Rect) -> Para {
    draw_title_line(app, buffer, area);
    draw_tab_line(app, buffer, area)
}

fn draw_title_line(app: &mut App, buffer: &mut Buffer, area: Rect) {
    let width = usize::from(area.width);
    let buttons = scope_buttons(&app.state, width);
    let right = verdict(&app.state).push(Role::Warning, save_status(app));

    // The title gets the columns that all else leaves.
    let taken = right.width() + buttons.iter().map(Button::width).sum::<usize>() + 1;
    let title = Para::of(Role::Strong, app.state.workbench.document().title());
    let title = cut(title, width.saturating_sub(taken)).plain("  ");
    let left = append_buttons(&mut app.areas, area, 0, title, buttons);
    draw::line(buffer, area, 0, draw::left_and_right(left, right, width));
}

/// Returns the buttons that show and change the type, the date and any narrowing.
fn scope_buttons(state: &ViewState, line_width: usize) -> Vec<Button> {
    let project = state.project();
    let types = match (state.product_type, project.product_types()) {
        (Some(id), _) => Para::of(Role::Key, format!("type {}", project.code(id))),
        (None, &[id]) => Para::of(Role::Plain, format!("type {}", project.code(id))),
        (None, all) => Para::of(Role::Plain, format!("all {} types", all.len())),
    };
    let mut buttons = vec![
        Button {
            label: types,
            command: Command::PickType,
        },
        Button {
            label: Para::of(Role::Plain, state.date().to_string()),
            command: Command::PickDate,
        },
    ];
    let narrowing = vehicle::narrowing(project, state.workbench.narrowing());
    if narrowing.width() > 0 {
        let label = Para::of(Role::Warning, "only ").then(narrowing);
        buttons.push(Button {
            label: cut(label, line_width / 5),
            command: Command::Narrow,
        });
    }
    buttons
}

fn save_status(app: &App) -> &'static str {
    let workbench = &app.state.workbench;
    if app.saves.running.is_some() {
        "  saving…"
    } else if workbench.journal_failure().is_some() {
        "  unsaved, no backup"
    } else if workbench.has_unsaved_edits() {
        "  unsaved"
    } else {
        ""
    }
}

/// Returns the counts of findings, and what a proof says of them.
fn verdict(state: &ViewState) -> Para {
    let is_narrowed = *state.workbench.narrowing() != Narrowing::default();
    match state.release.verdict() {
        Some(false) => Para::of(Role::Error, "✖ no verdict: the proof disagrees"),
        Some(true) if !is_narrowed => finding_counts(state).push(Role::Good, "  proved"),
        _ => finding_counts(state),
    }
}

/// Returns the numbers of errors and warnings. It shows a tick for "no findings" only if the check
/// is current, there are vehicles, and nothing is left unproved.
fn finding_counts(state: &ViewState) -> Para {
    let Some(results) = &state.results else {
        return Para::of(Role::Dim, "no result yet");
    };
    let filtered = &results.filtered;
    let errors = filtered.count(Level::Error);
    let warnings = filtered.count(Level::Warning);
    if state.is_out_of_date() {
        let text = format!(
            "out of date: ✖ {} ▲ {}",
            thousands(errors),
            thousands(warnings)
        );
        return Para::of(Role::Dim, text);
    }
    if errors == 0 && warnings == 0 {
        return if !filtered.has_vehicles {
            Para::of(Role::Error, "no vehicles")
        } else if let Some(unproved) = unproved::counts(state.project(), filtered) {
            Para::of(Role::Warning, format!("no findings, {unproved}"))
        } else {
            Para::of(Role::Good, "✓ no findings")
        };
    }

    let role_of = |count, role| if count > 0 { role } else { Role::Plain };
    let errors_text = format!("✖ {}", counted(errors, "error"));
    let warnings_text = format!("  ▲ {}", counted(warnings, "warning"));
    let counts = Para::of(role_of(errors, Role::Error), errors_text)
        .push(role_of(warnings, Role::Warning), warnings_text);
    match filtered.suspected_gaps.len() {
        0 => counts,
        gaps => counts
            .plain("  ")
            .then(Tally::of_suspected_gaps(gaps).badge()),
    }
}

/// Draws the tabs, and the number of nodes that are not checked for gaps. If there is no room for
/// that, it is returned.
fn draw_tab_line(app: &mut App, buffer: &mut Buffer, area: Rect) -> Para {
    let width = usize::from(area.width);
    let tabs = View::ALL.map(|view| Button::with_key(view.command(), view.title()));
    let left = append_buttons(&mut app.areas, area, 1, Para::new(), tabs);

    let unchecked = match &app.state.results {
        Some(results) => results.filtered.unchecked,
        None => app.state.project().unchecked_positions().count(),
    };
    let note = Para::of(
        Role::Dim,
        format!("{} unchecked for gaps", counted(unchecked, "node")),
    );
    let (right, left_over) = match left.width() + note.width() < width {
        true => (note, Para::new()),
        false => (Para::new(), note),
    };
    draw::line(buffer, area, 1, draw::left_and_right(left, right, width));

    let mut buttons = app.areas.buttons.iter();
    if let Some(&(tab, _)) = buttons.find(|(_, command)| *command == app.view.command()) {
        buffer.set_style(tab, draw::SELECTED);
    }
    left_over
}
