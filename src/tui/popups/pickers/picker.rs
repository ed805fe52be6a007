//! A list that narrows as one types.

use ratatui::Frame;
use ratatui::layout::{Position, Rect};

use crate::report::prose::{Para, Role};
use crate::tui::keys::chord::{Chord, stepped};
use crate::tui::popups::{Action, Popup, Reaction, floating, place_cursor};
use crate::tui::theme;
use crate::tui::widgets::input::Input;
use crate::workbench::{Workbench, best_matches};

const MOST_ROWS: usize = 16;

#[derive(Clone)]
pub struct PickerItem<T> {
    pub label: Para,
    pub aside: Para,
    pub value: T,
}

type ItemSource<T> = dyn Fn(&str, &Workbench) -> Vec<PickerItem<T>>;
type Choose<T> = dyn Fn(&T, &Workbench) -> Action;

pub struct Picker<T> {
    title: Para,
    input: Input,
    source: Box<ItemSource<T>>,
    choose: Box<Choose<T>>,
    /// `None` after typing, until they are next needed: a burst of keys costs one search.
    items: Option<Vec<PickerItem<T>>>,
    chosen: usize,
    top: usize,
    area: Rect,
}

impl<T: Clone + 'static> Picker<T> {
    pub fn searching(
        title: Para,
        source: impl Fn(&str, &Workbench) -> Vec<PickerItem<T>> + 'static,
        choose: impl Fn(&T, &Workbench) -> Action + 'static,
    ) -> Self {
        let (source, choose) = (Box::new(source), Box::new(choose));
        Self {
            title,
            input: Input::default(),
            source,
            choose,
            items: None,
            chosen: 0,
            top: 0,
            area: Rect::ZERO,
        }
    }

    pub fn among(
        title: Para,
        items: Vec<PickerItem<T>>,
        choose: impl Fn(&T, &Workbench) -> Action + 'static,
    ) -> Self {
        Self::searching(title, move |query, _| matching(&items, query), choose)
    }

    pub fn starting_at(self, chosen: usize) -> Self {
        Self { chosen, ..self }
    }

    fn items(&mut self, bench: &Workbench) -> &[PickerItem<T>] {
        self.items
            .get_or_insert_with(|| (self.source)(self.input.text(), bench))
    }

    fn take(&mut self, bench: &Workbench) -> Reaction {
        let chosen = self.chosen;
        let value = self.items(bench).get(chosen).map(|item| item.value.clone());
        value.map_or(Reaction::Stay, |value| (self.choose)(&value, bench).into())
    }
}

pub fn matching<T: Clone>(items: &[PickerItem<T>], query: &str) -> Vec<PickerItem<T>> {
    best_matches(items, query, |item, text| text.push_str(&item.label.text()))
        .into_iter()
        .cloned()
        .collect()
}

impl<T: Clone + 'static> Popup for Picker<T> {
    fn key(&mut self, chord: Chord, bench: &Workbench) -> Reaction {
        if chord == Chord::ENTER {
            return self.take(bench);
        } else if let Some(by) = chord.step() {
            self.chosen = stepped(self.chosen, by, self.items(bench).len());
        } else if self.input.key(chord) {
            (self.items, self.chosen) = (None, 0);
        }
        Reaction::Stay
    }

    fn paste(&mut self, text: &str, _: &Workbench) {
        self.input.paste(text);
        (self.items, self.chosen) = (None, 0);
    }

    fn click(&mut self, at: Position, bench: &Workbench) -> Reaction {
        if !self.area.contains(at) {
            return Reaction::Stay;
        }
        self.chosen = self.top + usize::from(at.y - self.area.y);
        self.take(bench)
    }

    fn draw(&mut self, frame: &mut Frame, body: Rect, bench: &Workbench) {
        let total = self.items(bench).len();
        let inside = floating(
            frame,
            body,
            self.title.clone(),
            76,
            1 + total.clamp(1, MOST_ROWS),
        );
        let mut typed = self
            .input
            .rows(inside.width.saturating_sub(2), |_| Role::Strong);
        let prompt = Para::of(Role::Key, "> ").then(typed.rows.swap_remove(typed.cursor_row));
        let row = theme::put(frame.buffer_mut(), inside, 0, prompt);
        place_cursor(frame, row, 2 + typed.cursor_column);

        self.area = Rect {
            y: row.bottom(),
            height: inside.height - row.height,
            ..inside
        };
        let (buffer, width) = (frame.buffer_mut(), usize::from(inside.width));
        self.top = theme::scrolled(self.top, self.chosen, self.area.height.into(), total);
        for (index, item) in self
            .items
            .iter()
            .flatten()
            .enumerate()
            .skip(self.top)
            .take(self.area.height.into())
        {
            let label = Para::of(Role::Key, if index == self.chosen { "› " } else { "  " })
                .then(item.label.clone());
            let row = theme::put(
                buffer,
                self.area,
                index - self.top,
                theme::spread(label, item.aside.clone(), width),
            );
            if index == self.chosen {
                buffer.set_style(row, theme::SELECTED);
            }
        }
        if total == 0 {
            theme::put(
                buffer,
                self.area,
                0,
                Para::of(Role::Dim, "  Nothing matches."),
            );
        }
        theme::scroll_mark(buffer, self.area, self.top, total);
    }

    fn hints(&self) -> &'static [(&'static str, &'static str)] {
        &[("type", "to narrow"), ("↑↓", "choose"), ("Enter", "take")]
    }
}
