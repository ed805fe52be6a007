//! [`PickerList`]: a box with a list that narrows as the user types. The pickers of the workbench
//! and the lists of the import screen are made of it.

use ratatui::Frame;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use crate::report::prose::{Para, Role};
use crate::tui::keys::chord::Chord;
use crate::tui::popups::layout::{floating_box, place_cursor};
use crate::tui::widgets::draw;
use crate::tui::widgets::input::TextInput;
use crate::tui::widgets::scroll::{clamped_index, top_to_show};
use crate::workbench::best_matches;

const WIDTH: u16 = 76;
const MAX_VISIBLE_ITEMS: usize = 16;
const PROMPT: &str = "> ";

#[derive(Clone)]
pub struct PickerItem<T> {
    pub label: Para,
    /// Stands at the right end of the row, and is not searched.
    pub note: Para,
    pub value: T,
}

impl<T> PickerItem<T> {
    pub fn new(label: Para, value: T) -> Self {
        Self {
            label,
            note: Para::new(),
            value,
        }
    }

    pub fn with_note(self, note: Para) -> Self {
        Self { note, ..self }
    }
}

/// Returns the items whose labels match the query, best first.
pub fn matching<T: Clone>(items: &[PickerItem<T>], query: &str) -> Vec<PickerItem<T>> {
    let found = best_matches(items, query, |item, text| text.push_str(&item.label.text()));
    found.into_iter().cloned().collect()
}

/// Its methods take `find`, which returns the items for a query.
pub struct PickerList<T> {
    title: Para,
    query: TextInput,
    /// The items for the query. After typing, this is `None` until they are next needed, so that a
    /// burst of keys costs only one search.
    items: Option<Vec<PickerItem<T>>>,
    /// The index of the highlighted item.
    chosen: usize,
    /// The index of the first item in sight.
    top: usize,
    /// Where the items were last drawn, for clicks.
    items_area: Rect,
}

impl<T: Clone> PickerList<T> {
    pub fn new(title: Para) -> Self {
        Self {
            title,
            query: TextInput::default(),
            items: None,
            chosen: 0,
            top: 0,
            items_area: Rect::ZERO,
        }
    }

    /// Highlights the item with this index at first.
    pub fn starting_at(self, chosen: usize) -> Self {
        Self { chosen, ..self }
    }

    fn items(&mut self, find: impl Fn(&str) -> Vec<PickerItem<T>>) -> &[PickerItem<T>] {
        self.items.get_or_insert_with(|| find(self.query.text()))
    }

    fn forget_items(&mut self) {
        self.items = None;
        self.chosen = 0;
    }

    fn highlighted(&mut self, find: impl Fn(&str) -> Vec<PickerItem<T>>) -> Option<T> {
        let chosen = self.chosen;
        Some(self.items(find).get(chosen)?.value.clone())
    }

    /// Draws the query on the first row of the box, and returns that row.
    fn draw_query(&self, frame: &mut Frame, inside: Rect) -> Rect {
        let prompt_width = PROMPT.len() as u16;
        let width = inside.width.saturating_sub(prompt_width);
        let mut query = self.query.wrapped(width, |_| Role::Strong);
        let line = Para::of(Role::Key, PROMPT).then(query.rows.swap_remove(query.cursor_row));
        let row = draw::line(frame.buffer_mut(), inside, 0, line);
        place_cursor(frame, row, prompt_width + query.cursor_column);
        row
    }

    fn draw_items(&self, buffer: &mut Buffer) {
        let area = self.items_area;
        let items = self.items.as_deref().unwrap_or_default();
        let in_sight = items.iter().enumerate().skip(self.top);
        for (index, item) in in_sight.take(area.height.into()) {
            let is_chosen = index == self.chosen;
            let pointer = Para::of(Role::Key, if is_chosen { "› " } else { "  " });
            let label = pointer.then(item.label.clone());
            let line = draw::left_and_right(label, item.note.clone(), area.width.into());
            let row = draw::line(buffer, area, index - self.top, line);
            if is_chosen {
                buffer.set_style(row, draw::SELECTED);
            }
        }
        if items.is_empty() {
            draw::line(buffer, area, 0, Para::of(Role::Dim, "  Nothing matches."));
        }
        draw::scrollbar(buffer, area, self.top, items.len());
    }

    /// Handles a key. Returns the value of the item if the key chooses one.
    pub fn key(&mut self, chord: Chord, find: impl Fn(&str) -> Vec<PickerItem<T>>) -> Option<T> {
        if chord == Chord::ENTER {
            return self.highlighted(find);
        }
        if let Some(step) = chord.step() {
            self.chosen = clamped_index(self.chosen, step, self.items(find).len());
        } else if self.query.key(chord) {
            self.forget_items();
        }
        None
    }

    pub fn paste(&mut self, text: &str) {
        self.query.paste(text);
        self.forget_items();
    }

    /// Returns the value of the item at this place, if there is one.
    pub fn click(&mut self, at: Position, find: impl Fn(&str) -> Vec<PickerItem<T>>) -> Option<T> {
        if !self.items_area.contains(at) {
            return None;
        }
        self.chosen = self.top + usize::from(at.y - self.items_area.y);
        self.highlighted(find)
    }

    pub fn draw(
        &mut self,
        frame: &mut Frame,
        body: Rect,
        find: impl Fn(&str) -> Vec<PickerItem<T>>,
    ) {
        let total = self.items(find).len();
        let lines = 1 + total.clamp(1, MAX_VISIBLE_ITEMS);
        let inside = floating_box(frame, body, self.title.clone(), WIDTH, lines);
        let query_row = self.draw_query(frame, inside);
        self.items_area = Rect {
            y: query_row.bottom(),
            height: inside.height - query_row.height,
            ..inside
        };
        self.top = top_to_show(self.top, self.chosen, self.items_area.height.into(), total);
        self.draw_items(frame.buffer_mut());
    }
}
