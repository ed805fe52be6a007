//! The detail pane: what the selected row is, and what is wrong with it.

mod insight;
mod page;
mod shares;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use self::insight::Insight;
use self::page::Page;
use super::keys::chord::stepped;
use super::theme;
use super::views::Scene;
use super::widgets::outline::{Row, RowKey};
use crate::model::EntryId;
use crate::report::prose::{Para, wrap};

#[derive(Default)]
pub struct Detail {
    pub focused: bool,
    key: Option<RowKey>,
    insight: Insight,
    /// `None` when it must be written anew.
    page: Option<Page>,
    /// The page as last drawn, and the width that it was wrapped to.
    lines: Vec<Para>,
    width: Option<u16>,
    top: usize,
    cursor: usize,
}

impl Detail {
    pub fn invalidate(&mut self) {
        self.page = None;
    }

    pub fn show(&mut self, row: Option<&Row>, scene: Scene) {
        let key = row.map(|row| row.key);
        if key != self.key {
            (self.key, self.page, self.top, self.cursor) = (key, None, 0, 0);
        }
        if self.insight.follow(row, scene) || self.page.is_none() {
            (self.page, self.width) = (Some(Page::of(row, scene, &self.insight)), None);
        }
    }

    /// The rule that the page shows with this number.
    pub fn rule(&self, number: usize) -> Option<EntryId> {
        self.page
            .as_ref()?
            .rules
            .get(number.checked_sub(1)?)
            .copied()
    }

    /// Takes the keys, starting at what was in sight.
    pub fn focus(&mut self) {
        (self.focused, self.cursor) = (true, self.top);
    }

    pub fn step(&mut self, by: isize) {
        self.cursor = stepped(self.cursor, by, self.lines.len());
    }

    pub fn scroll(&mut self, by: isize) {
        self.top = self.top.saturating_add_signed(by);
        self.step(by);
    }

    /// The entry that the line under the cursor is about.
    pub fn link(&self) -> Option<EntryId> {
        self.lines.get(self.cursor).filter(|_| self.focused)?.link
    }

    pub fn link_on_row(&self, row: usize) -> Option<EntryId> {
        self.lines.get(self.top + row)?.link
    }

    /// Returns the area of the text.
    pub fn draw(&mut self, buffer: &mut Buffer, area: Rect) -> Rect {
        let Some(page) = &self.page else {
            return Rect::ZERO;
        };
        let inside = theme::pane(
            buffer,
            area,
            page.title.clone(),
            page.aside.clone(),
            self.focused,
        );
        if self.width.replace(inside.width) != Some(inside.width) {
            self.lines = page
                .body
                .iter()
                .flat_map(|para| wrap(para, inside.width.max(8).into()))
                .collect();
            self.cursor = stepped(self.cursor, 0, self.lines.len());
        }
        let (height, total) = (usize::from(inside.height), self.lines.len());
        self.top = match self.focused {
            true => theme::scrolled(self.top, self.cursor, height, total),
            false => self.top.min(total.saturating_sub(height)),
        };
        theme::put_all(buffer, inside, self.lines.iter().skip(self.top).cloned());
        if let Some(row) = inside
            .rows()
            .nth(self.cursor.saturating_sub(self.top))
            .filter(|_| self.focused)
        {
            buffer.set_style(row, theme::SELECTED);
        }
        theme::scroll_mark(buffer, inside, self.top, total);
        inside
    }
}
