//! Draws prose and boxes into the screen.

use std::borrow::Cow;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Color, Modifier, Style};
use ratatui::text::{Line, Span};
use ratatui::widgets::{Block, BorderType, Clear, Padding, Widget};

use crate::report::prose::look::{BLUE, plain_signs, style};
use crate::report::prose::{Para, Role, cut};

pub const SELECTED: Style = Style::new().fg(Color::Indexed(231)).bg(Color::Indexed(25));

pub fn use_plain_signs(buffer: &mut Buffer) {
    for cell in &mut buffer.content {
        if let Cow::Owned(plain) = plain_signs(cell.symbol()) {
            cell.set_symbol(&plain);
        }
    }
}

pub fn line(para: &Para) -> Line<'_> {
    para.pieces
        .iter()
        .map(|piece| Span::styled(piece.text.as_str(), style(piece.role)))
        .collect()
}

/// Draws a paragraph as row `index` of the area, if that has one. Returns the row.
pub fn put(buffer: &mut Buffer, area: Rect, index: usize, para: Para) -> Rect {
    let Some(row) = area.rows().nth(index) else {
        return Rect::ZERO;
    };
    line(&cut(para, row.width.into())).render(row, buffer);
    row
}

pub fn put_all(buffer: &mut Buffer, area: Rect, lines: impl IntoIterator<Item = Para>) {
    for (index, para) in lines.into_iter().take(area.height.into()).enumerate() {
        put(buffer, area, index, para);
    }
}

/// From line `top` on, which is kept from going past the end.
pub fn put_scrolled(buffer: &mut Buffer, inside: Rect, top: &mut usize, lines: Vec<Para>) {
    *top = (*top).min(lines.len().saturating_sub(inside.height.into()));
    scroll_mark(buffer, inside, *top, lines.len());
    put_all(buffer, inside, lines.into_iter().skip(*top));
}

/// `left`, and `right` at the far end. The left side gives way.
pub fn spread(left: Para, right: Para, width: usize) -> Para {
    match right.width() {
        0 => cut(left, width),
        needed => cut(left, width.saturating_sub(needed + 1))
            .padded(width.saturating_sub(needed))
            .then(right),
    }
}

/// Clears the area, draws a titled box, and returns its inside.
pub fn pane(buffer: &mut Buffer, area: Rect, title: Para, aside: Para, focused: bool) -> Rect {
    let border = if focused {
        Style::new().fg(BLUE)
    } else {
        style(Role::Dim)
    };
    let block = Block::bordered()
        .border_type(BorderType::Rounded)
        .border_style(border);
    titled(block, buffer, area, title, aside)
}

/// The same for a box that stands in front of the `body`, which fades. Its double line tells it
/// from the panes without colour too.
pub fn dialog(buffer: &mut Buffer, body: Rect, area: Rect, title: Para) -> Rect {
    buffer.set_style(
        body,
        style(Role::Dim)
            .bg(Color::Reset)
            .remove_modifier(Modifier::all()),
    );
    let block = Block::bordered()
        .border_type(BorderType::Double)
        .border_style(BLUE);
    titled(block, buffer, area, title, Para::new())
}

fn titled(block: Block, buffer: &mut Buffer, area: Rect, title: Para, aside: Para) -> Rect {
    let block = block.padding(Padding::horizontal(1));
    let inside = block.inner(area);
    Clear.render(area, buffer);
    block.render(area, buffer);
    let room = usize::from(area.width).saturating_sub(6);
    let aside = cut(aside, room / 2);
    let title = cut(title, room.saturating_sub(aside.width() + 2));
    for (para, is_aside) in [(title, false), (aside, true)] {
        if para.width() > 0 && area.height > 0 {
            let para = Para::of(Role::Plain, " ").then(para).plain(" ");
            let width = para.width() as u16;
            let x = if is_aside {
                area.right().saturating_sub(width + 1)
            } else {
                area.x + 1
            };
            let place = Rect::new(x, area.y, width, 1).intersection(area);
            Clear.render(place, buffer);
            line(&para).render(place, buffer);
        }
    }
    inside
}

/// Marks on a box's right border which part of its contents is showing.
pub fn scroll_mark(buffer: &mut Buffer, inside: Rect, top: usize, total: usize) {
    let height = usize::from(inside.height);
    if total > height && height > 0 {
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
}

/// Leaves bold and underline, and shows a selection in reverse.
pub fn remove_colour(buffer: &mut Buffer) {
    for cell in &mut buffer.content {
        if cell.bg != Color::Reset {
            cell.modifier |= Modifier::REVERSED;
        }
        cell.set_fg(Color::Reset).set_bg(Color::Reset);
    }
}

/// The first visible line that keeps `cursor` in sight, moving as little as it can.
pub fn scrolled(top: usize, cursor: usize, height: usize, total: usize) -> usize {
    let margin = (height.saturating_sub(1) / 2).min(2);
    let top = top
        .min(cursor.saturating_sub(margin))
        .max((cursor + margin + 1).saturating_sub(height));
    top.min(total.saturating_sub(height))
}
