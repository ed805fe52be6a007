//! Tests that drive the whole UI on a screen in memory. tests/terminal.rs drives the real binary.
//!
//! Start reading at [`Driver`], which types keys and reads the screen. The other files are the
//! tests, by topic. Most use the sample project of a car door, whose ids such as 413 they jump to
//! with `/`.

mod changes;
mod docs;
mod flows;
mod formulas;
mod import_screen;
mod lists;
mod picture;
mod release;
mod safety;
mod screens;
mod tables;
mod variant_tables;
mod vehicles;

use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use ratatui::Terminal;
use ratatui::backend::TestBackend;
use ratatui::buffer::Buffer;
use ratatui::crossterm::event::{
    Event, KeyCode, KeyEvent, KeyModifiers, MouseButton, MouseEvent, MouseEventKind,
};

use super::app::App;
use super::{events, screen};
use crate::document::Document;
use crate::model::Key;
use crate::support::testing::{self, DOOR, SETTINGS};
use crate::workbench::Workbench;

/// Runs the UI as the event loop would, but one step at a time.
struct Driver {
    app: App,
    /// Gets a message whenever a background task has ended.
    woken: Receiver<()>,
    /// The screen's columns and rows.
    size: (u16, u16),
}

impl Driver {
    /// Opens the sample door, and waits for its check.
    fn door() -> Self {
        Self::of(testing::document(DOOR)).settled()
    }

    /// Opens the document without waiting for its check.
    fn of(document: Document) -> Self {
        let (sender, woken) = channel();
        let wake = Arc::new(move || sender.send(()).unwrap_or_default());
        Self {
            app: events::start(Workbench::new(document, SETTINGS, 2, wake), true),
            woken,
            size: (80, 24),
        }
    }

    fn settled(mut self) -> Self {
        self.settle();
        self
    }

    /// Waits until no work runs in the background.
    fn settle(&mut self) {
        loop {
            self.buffer();
            if self.app.state.workbench.is_idle() {
                // A result may have come in after the last poll, and may start more work.
                self.buffer();
                if self.app.state.workbench.is_idle() && self.woken.try_iter().count() == 0 {
                    return;
                }
            } else {
                self.woken
                    .recv_timeout(Duration::from_millis(5))
                    .unwrap_or_default();
            }
        }
    }

    /// Types the keys without waiting for anything. `<Enter>`, `<C-s>` and `<A-1>` are one key
    /// each.
    fn press(&mut self, keys: &str) -> &mut Self {
        for name in key_names(keys) {
            self.send(Event::Key(key_named(name)));
        }
        self
    }

    /// Types the keys, and waits until no work runs in the background.
    fn keys(&mut self, keys: &str) -> &mut Self {
        self.press(keys).settle();
        self
    }

    fn send(&mut self, event: Event) {
        events::handle_event(&mut self.app, event);
    }

    fn mouse(&mut self, kind: MouseEventKind, column: u16, row: u16) {
        self.send(Event::Mouse(MouseEvent {
            kind,
            column,
            row,
            modifiers: KeyModifiers::NONE,
        }));
    }

    /// Clicks where the text first appears on the screen.
    fn click_on(&mut self, text: &str) -> &mut Self {
        let screen = self.screen();
        let found = (0..)
            .zip(screen.lines())
            .find_map(|(row, line)| Some((line[..line.find(text)?].chars().count(), row)));
        let (column, row) = found.unwrap_or_else(|| panic!("no {text:?} in\n{screen}"));
        self.mouse(MouseEventKind::Down(MouseButton::Left), column as u16, row);
        self.settle();
        self
    }

    /// Polls and draws one frame.
    fn buffer(&mut self) -> Buffer {
        events::poll(&mut self.app);
        let mut terminal = Terminal::new(TestBackend::new(self.size.0, self.size.1)).unwrap();
        terminal
            .draw(|frame| screen::draw(&mut self.app, frame))
            .unwrap()
            .buffer
            .clone()
    }

    /// Returns the screen's text, without the time that the check took, which varies.
    fn screen(&mut self) -> String {
        let mut screen = String::new();
        for row in self.buffer().content.chunks(self.size.0.max(1).into()) {
            let line: String = row.iter().map(|cell| cell.symbol()).collect();
            screen += line
                .split("checked, ")
                .next()
                .unwrap_or_default()
                .trim_end();
            screen.push('\n');
        }
        screen
    }

    /// Asserts that the text is on the screen.
    #[track_caller]
    fn shows(&mut self, text: &str) -> &mut Self {
        let screen = self.screen();
        assert!(screen.contains(text), "no {text:?} in\n{screen}");
        self
    }

    /// Asserts that the text is not on the screen.
    #[track_caller]
    fn lacks(&mut self, text: &str) -> &mut Self {
        let screen = self.screen();
        assert!(!screen.contains(text), "{text:?} in\n{screen}");
        self
    }

    /// Returns the id of the entry under the cursor.
    fn selected(&self) -> &str {
        let id = self.app.selected_entry().unwrap();
        self.app.state.project().code(id)
    }

    /// Returns the value of a key of the entry with this id, or an empty string if it has none.
    fn value(&self, code: &str, key: Key) -> String {
        let project = self.app.state.workbench.project();
        project
            .record(testing::id(project, code))
            .get(key, project)
            .map(|value| value.to_string())
            .unwrap_or_default()
    }
}

/// Splits a text such as `e<Enter>` into the names of its keys.
fn key_names(mut keys: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let first = keys.chars().next()?;
        let named = keys.strip_prefix('<').and_then(|rest| rest.split_once('>'));
        let (name, rest) = named.unwrap_or(keys.split_at(first.len_utf8()));
        keys = rest;
        Some(name)
    })
}

/// Returns the key with a name such as `x`, `Enter`, `C-s` (Ctrl) or `A-1` (Alt).
fn key_named(name: &str) -> KeyEvent {
    let (modifiers, name) = match name.split_at_checked(2) {
        Some(("C-", name)) => (KeyModifiers::CONTROL, name),
        Some(("A-", name)) => (KeyModifiers::ALT, name),
        _ => (KeyModifiers::NONE, name),
    };
    let code = match name {
        "Enter" => KeyCode::Enter,
        "Esc" => KeyCode::Esc,
        "Tab" => KeyCode::Tab,
        "Up" => KeyCode::Up,
        "Down" => KeyCode::Down,
        "Left" => KeyCode::Left,
        "Right" => KeyCode::Right,
        "Backspace" => KeyCode::Backspace,
        "PageDown" => KeyCode::PageDown,
        "End" => KeyCode::End,
        _ => KeyCode::Char(name.chars().next().unwrap()),
    };
    KeyEvent::new(code, modifiers)
}
