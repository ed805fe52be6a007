//! Draws the part of a position's grid that is in sight, with a footer below it.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use crate::advice::position_table::Grid;
use crate::model::Project;
use crate::report::prose::{Para, Role};
use crate::report::text::findings::position_grid::GridText;
use crate::tui::widgets::draw;
use crate::tui::widgets::scroll::top_to_show;

/// The least and the most cells that are kept free for the cursor's sign and for what a row gets. The
/// columns of families share the rest.
const MIN_OUTCOME_WIDTH: usize = 18;
const MAX_OUTCOME_WIDTH: usize = 26;

#[derive(Default)]
pub struct GridView {
    /// The index of the selected row.
    pub cursor: usize,
    /// The first row, the first column and the first line of the footer that are in sight.
    pub top: usize,
    pub first_column: usize,
    pub preview_top: usize,
    /// Where the rows were last drawn, for clicks.
    pub rows_area: Rect,
}

impl GridView {
    pub fn draw(
        &mut self,
        buffer: &mut Buffer,
        inside: Rect,
        project: &Project,
        grid: &Grid,
        footer: &[Para],
    ) {
        let text = GridText::new(project, grid);
        let outcome_width = (text.outcome_width() + 2).clamp(MIN_OUTCOME_WIDTH, MAX_OUTCOME_WIDTH);
        let room = usize::from(inside.width).saturating_sub(outcome_width);
        let is_last_in_sight =
            |&first: &usize| first + text.fitting(first, room) >= grid.columns.len();
        self.first_column = (0..self.first_column)
            .find(is_last_in_sight)
            .unwrap_or(self.first_column);
        let count = text.fitting(self.first_column, room);
        let mut lines = text.lines(self.first_column, count);
        let mut headings = lines.remove(0);
        if count < grid.columns.len() {
            headings = headings.push(
                Role::Key,
                format!("  ←→ {} more", grid.columns.len() - count),
            );
        }

        let footer = draw::wrap_all(footer, inside.width);
        // The headings and the empty line before the footer take two rows.
        let height = usize::from(inside.height).saturating_sub(2);
        let rows_in_sight = lines.len().min(height - footer.len().min(height / 2));
        self.top = top_to_show(self.top, self.cursor, rows_in_sight, lines.len());
        let rows = Rect {
            y: inside.y + 1,
            height: rows_in_sight as u16,
            ..inside
        };
        self.rows_area = rows.intersection(inside);
        let footer_area = Rect {
            y: rows.bottom() + 1,
            height: (height - rows_in_sight) as u16,
            ..inside
        };

        draw::line(buffer, inside, 0, headings);
        draw::scrollbar(buffer, self.rows_area, self.top, lines.len());
        for (index, line) in lines.into_iter().enumerate().skip(self.top) {
            let is_selected = index == self.cursor;
            let line = if is_selected {
                line.with_cursor()
            } else {
                line
            };
            let row = draw::line(buffer, self.rows_area, index - self.top, line);
            if is_selected {
                buffer.set_style(row, draw::SELECTED);
            }
        }
        draw::scrolled_lines(
            buffer,
            footer_area.intersection(inside),
            &mut self.preview_top,
            footer,
        );
    }
}
