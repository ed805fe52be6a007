//! Handles left clicks and the wheel. Positions are matched against the areas that were noted when
//! the last frame was drawn.

use ratatui::crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use crate::tui::app::App;
use crate::tui::commands::dispatch::{handle_reaction, open_selected_row, run_command};
use crate::tui::commands::navigation;
use crate::tui::keys::chord::Chord;

const ROWS_PER_WHEEL_STEP: isize = 3;

pub fn handle_mouse(app: &mut App, mouse: MouseEvent) {
    let at = Position::new(mouse.column, mouse.row);
    match mouse.kind {
        MouseEventKind::ScrollUp => scroll(app, at, -ROWS_PER_WHEEL_STEP),
        MouseEventKind::ScrollDown => scroll(app, at, ROWS_PER_WHEEL_STEP),
        MouseEventKind::Down(MouseButton::Left) => click(app, at),
        _ => {}
    }
}

/// Scrolls the pane under the pointer. A popup gets the wheel as an arrow key instead.
fn scroll(app: &mut App, at: Position, rows: isize) {
    if let Some(popup) = app.popups.last_mut() {
        let arrow = if rows < 0 { Chord::UP } else { Chord::DOWN };
        let reaction = popup.key(arrow, &app.state.workbench);
        handle_reaction(app, reaction);
    } else if app.areas.detail.contains(at) {
        app.detail.scroll(rows);
    } else {
        app.outline_mut().move_cursor(rows);
    }
}

fn click(app: &mut App, at: Position) {
    if let Some(popup) = app.popups.last_mut() {
        let reaction = popup.click(at, &app.state.workbench);
        return handle_reaction(app, reaction);
    }
    let button = app.areas.buttons.iter().find(|(area, _)| area.contains(at));
    if let Some(&(_, command)) = button {
        run_command(app, command);
    } else if app.areas.list.contains(at) {
        click_in_list(app, at);
    } else if app.areas.detail.contains(at) {
        let row = usize::from(at.y - app.areas.detail.y);
        match app.detail.link_on_row(row) {
            Some(id) => navigation::jump_to(app, id),
            None => app.detail.focus(),
        }
    }
}

/// Selects the row. A second click opens it, and a click on its arrow folds or unfolds it.
fn click_in_list(app: &mut App, at: Position) {
    let list = app.areas.list;
    let position = app.outline().top + usize::from(at.y - list.y);
    let was_selected = !app.detail.has_focus && position == app.outline().cursor();
    app.detail.has_focus = false;
    app.outline_mut().set_cursor(position);

    // The cursor and the mark take two columns, and so does each level of indentation.
    let clicked_level = usize::from(at.x - list.x) / 2;
    let row = app.outline().selected_row();
    let is_on_arrow = row.is_some_and(|row| clicked_level == row.depth + 1);
    if was_selected {
        open_selected_row(app);
    } else if is_on_arrow {
        app.outline_mut().toggle_fold();
    }
}
