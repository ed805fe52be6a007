//! Lays out the screen and draws one frame.
//!
//! From top to bottom, the screen has two header lines (`header.rs`), the list and the details, the
//! status line, and a line of key hints (`hints.rs`). Popups are drawn over the two panes. Start
//! reading at [`draw`].

mod buttons;
mod header;
mod hints;

use ratatui::Frame;
use ratatui::buffer::Buffer;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Margin, Rect};

use super::app::App;
use super::views::list_pane::draw_list;
use super::views::rows::release::step_progress;
use super::widgets::draw;
use crate::report::prose::{Para, Role, wrap};
use crate::sat::Undecided;
use crate::util::text::thousands;
use crate::workbench::{CheckStatus, Workbench};

/// From this width on, the details stand beside the list instead of below it.
const MIN_SIDE_BY_SIDE_WIDTH: u16 = 120;
/// The columns of the status line that are kept free for the margins and the state of the check.
const CHECK_STATUS_WIDTH: usize = 22;
const MAX_STATUS_LINES: usize = 3;

/// Draws the whole screen, and notes in `app` where the things that can be clicked are.
pub fn draw(app: &mut App, frame: &mut Frame) {
    let screen = frame.area();
    let status_width = usize::from(screen.width).saturating_sub(CHECK_STATUS_WIDTH);
    let status_lines = wrap(&app.status, status_width.max(20));
    let status_height = Length(status_lines.len().min(MAX_STATUS_LINES) as u16);
    let [header, body, status, hints] =
        Layout::vertical([Length(2), Fill(1), status_height, Length(1)]).areas(screen);
    let margin = Margin::new(1, 0);

    app.areas.buttons.clear();
    let buffer = frame.buffer_mut();
    let left_over = header::draw_header(app, buffer, header.inner(margin));
    draw_panes(app, buffer, body, left_over);
    draw_status(app, buffer, status.inner(margin), status_lines);
    hints::draw_hints(app, buffer, hints.inner(margin));
    for popup in &mut app.popups {
        popup.draw(frame, body, &app.state.workbench);
    }
    draw::use_plain_signs(frame.buffer_mut());
    if !app.uses_colour {
        draw::remove_colour(frame.buffer_mut());
    }
}

/// Draws the list and the details. On a narrow screen, details with the focus leave the list one
/// row. `note` goes into the list's border, unless the view has something to say there.
fn draw_panes(app: &mut App, buffer: &mut Buffer, body: Rect, note: Para) {
    let layout = if body.width >= MIN_SIDE_BY_SIDE_WIDTH {
        Layout::horizontal([Fill(11), Fill(9)])
    } else if app.detail.has_focus {
        Layout::vertical([Length(3), Fill(1)])
    } else {
        Layout::vertical([Fill(1), Fill(1)])
    };
    let [list, detail] = layout.areas(body);
    let outline = &mut app.outlines[app.view as usize];
    let list_has_focus = !app.detail.has_focus && app.popups.is_empty();
    app.areas.list = draw_list(
        buffer,
        list,
        app.view,
        outline,
        &app.state,
        note,
        list_has_focus,
    );
    app.areas.detail = app.detail.draw(buffer, detail);
}

/// Draws the status message, with the state of the check at the right end of its first line.
fn draw_status(app: &App, buffer: &mut Buffer, area: Rect, lines: Vec<Para>) {
    let mut lines = lines.into_iter();
    let first = draw::left_and_right(
        lines.next().unwrap_or_default(),
        step_progress(&app.state).unwrap_or_else(|| check_status(&app.state.workbench)),
        area.width.into(),
    );
    draw::lines(buffer, area, std::iter::once(first).chain(lines));
}

fn check_status(workbench: &Workbench) -> Para {
    match workbench.check_status() {
        CheckStatus::Checking { total: 0, .. } => Para::of(Role::Warning, "checking the rules…"),
        CheckStatus::Checking { done, total } => {
            Para::of(Role::Warning, format!("checking… {}%", done * 100 / total))
        }
        CheckStatus::Undecided(Undecided::Cancelled) => Para::of(Role::Error, "undecided: stopped"),
        CheckStatus::Undecided(why) => Para::of(Role::Error, why.to_string()),
        CheckStatus::Current => {
            let check = workbench.last_check();
            let ms = check.map_or(0, |check| check.duration.as_millis() as usize);
            Para::of(Role::Dim, format!("checked, {} ms", thousands(ms.max(1))))
        }
    }
}
