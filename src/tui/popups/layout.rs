//! Places and draws the boxes of popups. A box either floats near the top of the panes, or is
//! docked at their bottom. `body` is the part of the screen that has the panes.

use ratatui::Frame;
use ratatui::layout::Rect;

use crate::report::prose::Para;
use crate::tui::widgets::draw;

/// The rows that a box needs for its top and bottom borders.
pub const BORDER_ROWS: usize = 2;
/// The columns that a box needs for its side borders and their padding.
const BORDER_COLUMNS: u16 = 4;

/// Returns the width of the text in a box of this width.
pub fn inner_width(box_width: u16) -> u16 {
    box_width.saturating_sub(BORDER_COLUMNS)
}

/// Draws a box for this many lines near the top of the body, and returns its inside. The box's top
/// stays in place as it grows.
pub fn floating_box(frame: &mut Frame, body: Rect, title: Para, width: u16, lines: usize) -> Rect {
    let width = width.min(body.width);
    let top = body.height.saturating_sub(20) / 4;
    let height = (lines + BORDER_ROWS).min(usize::from(body.height - top)) as u16;
    let left = (body.width - width) / 2;
    let area = Rect::new(body.x + left, body.y + top, width, height);
    draw::dialog(frame.buffer_mut(), body, area, title)
}

/// Draws a box for at least this many lines across the bottom of the body, which leaves the list in
/// sight. `note` stands at the right of its top border. Returns its inside.
pub fn docked_box(frame: &mut Frame, body: Rect, title: Para, note: Para, lines: usize) -> Rect {
    let min_height = usize::from(body.height / 2).min(10);
    let height = (lines + BORDER_ROWS).clamp(min_height, body.height.into()) as u16;
    let area = Rect {
        y: body.bottom() - height,
        height,
        ..body
    };
    draw::pane(frame.buffer_mut(), area, title, note, true)
}

/// Shows the terminal's text cursor in this column of the row, if the row is that wide.
pub fn place_cursor(frame: &mut Frame, row: Rect, column: u16) {
    if column < row.width {
        frame.set_cursor_position((row.x + column, row.y));
    }
}
