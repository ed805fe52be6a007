//! [`Picker`]: a popup with a list that narrows as the user types. Choosing an item closes it with
//! an action. The other files of this folder say which items and actions those are.

use ratatui::Frame;
use ratatui::layout::{Position, Rect};

use super::list::{PickerItem, PickerList, matching};
use crate::report::prose::Para;
use crate::tui::keys::chord::Chord;
use crate::tui::popups::popup::{Action, KeyHints, Popup, Reaction};
use crate::workbench::Workbench;

type FindItems<T> = dyn Fn(&str, &Workbench) -> Vec<PickerItem<T>>;
type OnChoice<T> = dyn Fn(&T, &Workbench) -> Action;

pub struct Picker<T> {
    list: PickerList<T>,
    find_items: Box<FindItems<T>>,
    on_choice: Box<OnChoice<T>>,
}

impl<T: Clone + 'static> Picker<T> {
    /// Returns a picker that calls `find_items` with each new query.
    pub fn searching(
        title: Para,
        find_items: impl Fn(&str, &Workbench) -> Vec<PickerItem<T>> + 'static,
        on_choice: impl Fn(&T, &Workbench) -> Action + 'static,
    ) -> Self {
        Self {
            list: PickerList::new(title),
            find_items: Box::new(find_items),
            on_choice: Box::new(on_choice),
        }
    }

    /// Returns a picker among fixed items, which are searched by their labels.
    pub fn among(
        title: Para,
        items: Vec<PickerItem<T>>,
        on_choice: impl Fn(&T, &Workbench) -> Action + 'static,
    ) -> Self {
        Self::searching(title, move |query, _| matching(&items, query), on_choice)
    }

    /// Highlights the item with this index at first.
    pub fn starting_at(self, chosen: usize) -> Self {
        Self {
            list: self.list.starting_at(chosen),
            ..self
        }
    }

    fn reaction(&self, chosen: Option<T>, workbench: &Workbench) -> Reaction {
        chosen.map_or(Reaction::Stay, |value| {
            (self.on_choice)(&value, workbench).into()
        })
    }
}

impl<T: Clone + 'static> Popup for Picker<T> {
    fn key(&mut self, chord: Chord, workbench: &Workbench) -> Reaction {
        let chosen = self
            .list
            .key(chord, |query| (self.find_items)(query, workbench));
        self.reaction(chosen, workbench)
    }

    fn paste(&mut self, text: &str, _: &Workbench) {
        self.list.paste(text);
    }

    fn click(&mut self, at: Position, workbench: &Workbench) -> Reaction {
        let chosen = self
            .list
            .click(at, |query| (self.find_items)(query, workbench));
        self.reaction(chosen, workbench)
    }

    fn draw(&mut self, frame: &mut Frame, body: Rect, workbench: &Workbench) {
        self.list
            .draw(frame, body, |query| (self.find_items)(query, workbench));
    }

    fn hints(&self) -> KeyHints {
        &[("type", "to narrow"), ("↑↓", "choose"), ("Enter", "take")]
    }
}
