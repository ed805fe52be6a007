//! The detail pane, which says what the selected row is and what is wrong with it.
//!
//! Start reading at [`DetailPane`], which scrolls and draws a page of text. `page.rs` has that
//! page, and `row_page.rs` and `entry_page.rs` write it. What takes a solver to find out, such as
//! the explanation of a finding, comes from `row_analysis.rs`, and the page is written again
//! whenever a part of that arrives.

mod entry_page;
mod page;
mod row_analysis;
mod row_page;
mod shares;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use self::page::DetailPage;
use self::row_analysis::RowAnalysis;
use super::views::state::ViewState;
use super::widgets::draw;
use super::widgets::row::{OutlineRow, RowKey};
use super::widgets::scroll::{clamped_index, top_to_show};
use crate::model::EntryId;
use crate::report::prose::Para;

#[derive(Default)]
pub struct DetailPane {
    /// Whether the keys move this pane's cursor instead of the list's.
    pub has_focus: bool,
    /// The row that is shown.
    key: Option<RowKey>,
    row_analysis: RowAnalysis,
    /// This is `None` when the page must be written again.
    page: Option<DetailPage>,
    /// The page's text as it was last wrapped for drawing.
    lines: Vec<Para>,
    /// The width that `lines` were wrapped to, or `None` if the page has changed since.
    wrapped_width: Option<u16>,
    /// The index of the first line in sight.
    top: usize,
    /// The index of the selected line.
    cursor: usize,
}

impl DetailPane {
    /// Has the page written again by the next call of [`Self::show`].
    pub fn invalidate(&mut self) {
        self.page = None;
    }

    /// Brings the page up to date for the selected row. Call it before every frame.
    pub fn show(&mut self, row: Option<&OutlineRow>, state: &ViewState) {
        let key = row.map(|row| row.key);
        if key != self.key {
            self.key = key;
            self.page = None;
            self.top = 0;
            self.cursor = 0;
        }
        let has_news = self.row_analysis.poll(row, state);
        if has_news || self.page.is_none() {
            self.page = Some(row_page::write(row, state, &self.row_analysis));
            self.wrapped_width = None;
        }
    }

    /// Returns the rule that the page shows with this number, counting from 1.
    pub fn numbered_rule(&self, number: usize) -> Option<EntryId> {
        let rules = &self.page.as_ref()?.numbered_rules;
        rules.get(number.checked_sub(1)?).copied()
    }

    /// Takes the focus, with the cursor on the first line in sight.
    pub fn focus(&mut self) {
        self.has_focus = true;
        self.cursor = self.top;
    }

    pub fn move_cursor(&mut self, lines: isize) {
        self.cursor = clamped_index(self.cursor, lines, self.lines.len());
    }

    pub fn scroll(&mut self, lines: isize) {
        self.top = self.top.saturating_add_signed(lines);
        self.move_cursor(lines);
    }

    /// Returns the entry that the line under the cursor is about, while the pane has the focus.
    pub fn selected_link(&self) -> Option<EntryId> {
        if !self.has_focus {
            return None;
        }
        self.lines.get(self.cursor)?.link
    }

    /// Returns the entry that the text on this row of the pane is about.
    pub fn link_on_row(&self, row: usize) -> Option<EntryId> {
        self.lines.get(self.top + row)?.link
    }

    /// Draws the pane, and returns the area of its text.
    pub fn draw(&mut self, buffer: &mut Buffer, area: Rect) -> Rect {
        let Some(page) = &self.page else {
            return Rect::ZERO;
        };
        let title = page.title.clone();
        let inside = draw::pane(buffer, area, title, page.note.clone(), self.has_focus);
        if self.wrapped_width != Some(inside.width) {
            self.wrapped_width = Some(inside.width);
            self.lines = draw::wrap_all(&page.paras(inside.width.into()), inside.width);
            self.cursor = clamped_index(self.cursor, 0, self.lines.len());
        }

        let height = usize::from(inside.height);
        let total = self.lines.len();
        self.top = if self.has_focus {
            top_to_show(self.top, self.cursor, height, total)
        } else {
            self.top.min(total.saturating_sub(height))
        };
        draw::lines(buffer, inside, self.lines.iter().skip(self.top).cloned());
        if self.has_focus
            && let Some(row) = inside.rows().nth(self.cursor.saturating_sub(self.top))
        {
            buffer.set_style(row, draw::SELECTED);
        }
        draw::scrollbar(buffer, inside, self.top, total);
        inside
    }
}
