//! Draws text and boxes into the screen's buffer. All text in the UI is a [`Para`]: a paragraph
//! whose pieces have roles, such as "error" or "key", which become colours here.

use std::borrow::Cow;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Color, Modifier, Style};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Clear, Padding, Widget};

use crate::model::Problem;
use crate::report::prose::look::{BLUE, style, with_ascii_symbols};
use crate::report::prose::{Para, Role, cut, wrap};

/// The style of the selected row or tab.
pub const SELECTED: Style = Style::new().fg(Color::Indexed(231)).bg(Color::Indexed(25));

/// Text is wrapped to at least this many columns, however narrow its box is.
pub const MIN_TEXT_WIDTH: u16 = 8;

/// Returns a problem as the UI shows it: in red, after a cross.
pub fn error_line(problem: &Problem) -> Para {
    Para::of(Role::Error, "✖ ")
        .hanging()
        .push(Role::Error, problem.to_string())
}

/// Wraps the paragraphs into lines for a box whose inside has this width.
pub fn wrap_all(paras: &[Para], width: u16) -> Vec<Para> {
    let width = width.max(MIN_TEXT_WIDTH).into();
    paras.iter().flat_map(|para| wrap(para, width)).collect()
}

/// Returns a line with `left` at its start and `right` at its end. `left` is cut if both do not
/// fit.
pub fn left_and_right(left: Para, right: Para, width: usize) -> Para {
    match right.width() {
        0 => cut(left, width),
        needed => cut(left, width.saturating_sub(needed + 1))
            .padded(width.saturating_sub(needed))
            .then(right),
    }
}

/// Draws a paragraph, cut to fit, as row number `index` of the area. Returns the row, which is
/// empty if the area has no such row.
pub fn line(buffer: &mut Buffer, area: Rect, index: usize, para: Para) -> Rect {
    let Some(row) = area.rows().nth(index) else {
        return Rect::ZERO;
    };
    styled(&cut(para, row.width.into())).render(row, buffer);
    row
}

/// Draws as many of the lines as fit into the area.
pub fn lines(buffer: &mut Buffer, area: Rect, lines: impl IntoIterator<Item = Para>) {
    for (index, para) in lines.into_iter().take(area.height.into()).enumerate() {
        line(buffer, area, index, para);
    }
}

/// Draws the lines from number `top` on, with a scrollbar. It lowers `top` if that is past the end.
pub fn scrolled_lines(buffer: &mut Buffer, inside: Rect, top: &mut usize, all: Vec<Para>) {
    *top = (*top).min(all.len().saturating_sub(inside.height.into()));
    scrollbar(buffer, inside, *top, all.len());
    lines(buffer, inside, all.into_iter().skip(*top));
}

/// Marks on the right border of a box which part of its `total` lines is in sight.
pub fn scrollbar(buffer: &mut Buffer, inside: Rect, top: usize, total: usize) {
    let height = usize::from(inside.height);
    if total <= height || height == 0 {
        return;
    }
    let length = (height * height / total).max(1);
    let start = (top * (height - length))
        .div_ceil(total - height)
        .min(height - length);
    for row in start..start + length {
        if let Some(cell) = buffer.cell_mut((inside.right() + 1, inside.y + row as u16)) {
            cell.set_symbol("┃");
        }
    }
}

/// Clears the area, draws a box around it, and returns the inside. The top border has `title` at
/// its left and `note` at its right.
pub fn pane(buffer: &mut Buffer, area: Rect, title: Para, note: Para, has_focus: bool) -> Rect {
    let border = if has_focus {
        Style::new().fg(BLUE)
    } else {
        style(Role::Dim)
    };
    let block = Block::bordered()
        .border_type(BorderType::Rounded)
        .border_style(border);
    titled_box(block, buffer, area, title, note)
}

/// Like [`pane`], but the box stands in front of `background`, which turns grey. Its double border
/// tells it from the panes even without colour.
pub fn dialog(buffer: &mut Buffer, background: Rect, area: Rect, title: Para) -> Rect {
    let faded = style(Role::Dim)
        .bg(Color::Reset)
        .remove_modifier(Modifier::all());
    buffer.set_style(background, faded);
    let block = Block::bordered()
        .border_type(BorderType::Double)
        .border_style(BLUE);
    titled_box(block, buffer, area, title, Para::new())
}

fn titled_box(block: Block, buffer: &mut Buffer, area: Rect, title: Para, note: Para) -> Rect {
    let block = block.padding(Padding::horizontal(1));
    let inside = block.inner(area);
    Clear.render(area, buffer);
    block.render(area, buffer);
    titles(buffer, area, title, note);
    inside
}

/// Writes a title at the left of a box's top border, and a note at its right.
pub fn titles(buffer: &mut Buffer, area: Rect, title: Para, note: Para) {
    // The corners and the blanks around both texts take six columns.
    let available = usize::from(area.width).saturating_sub(6);
    let note = cut(note, available / 2);
    let title = cut(title, available.saturating_sub(note.width() + 2));
    let note_x = area.right().saturating_sub(note.width() as u16 + 3);
    text_on_top_border(buffer, area, area.x + 1, title);
    text_on_top_border(buffer, area, note_x, note);
}

/// Writes the text, with a blank on each side, over the top border from column `x` on.
fn text_on_top_border(buffer: &mut Buffer, area: Rect, x: u16, text: Para) {
    if text.width() == 0 || area.height == 0 {
        return;
    }
    let text = Para::of(Role::Plain, " ").then(text).plain(" ");
    let place = Rect::new(x, area.y, text.width() as u16, 1).intersection(area);
    Clear.render(place, buffer);
    styled(&text).render(place, buffer);
}

fn styled(para: &Para) -> Line<'_> {
    para.pieces
        .iter()
        .map(|piece| Span::styled(piece.text.as_str(), style(piece.role)))
        .collect()
}

/// Replaces the signs and borders of a finished frame by ASCII, if the user has asked for that.
pub fn use_plain_signs(buffer: &mut Buffer) {
    for cell in &mut buffer.content {
        if let Cow::Owned(plain) = with_ascii_symbols(cell.symbol()) {
            cell.set_symbol(&plain);
        }
    }
}

/// Removes the colours from a finished frame. Bold and underline stay, and a selection is shown in
/// reverse video.
pub fn remove_colour(buffer: &mut Buffer) {
    for cell in &mut buffer.content {
        if cell.bg != Color::Reset {
            cell.modifier |= Modifier::REVERSED;
        }
        cell.set_fg(Color::Reset).set_bg(Color::Reset);
    }
}
