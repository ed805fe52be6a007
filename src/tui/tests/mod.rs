//! Drives the whole UI on a screen in memory. tests/terminal.rs drives the real binary.

mod changes;
mod docs;
mod flows;
mod lists;
mod picture;
mod safety;
mod screens;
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
use crate::document::Document;
use crate::support::testing::{self, DOOR, SETTINGS};
use crate::workbench::Workbench;

struct Driver {
    app: App,
    woken: Receiver<()>,
    size: (u16, u16),
}

impl Driver {
    fn door() -> Self {
        Self::of(testing::document(DOOR)).settled()
    }

    fn of(document: Document) -> Self {
        let (sender, woken) = channel();
        let wake = Arc::new(move || sender.send(()).unwrap_or_default());
        Self {
            app: App::new(Workbench::new(document, SETTINGS, 2, wake), true),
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
            if self.app.state.bench.is_idle() {
                // A result may have come in after the last poll, and may start more work.
                self.buffer();
                if self.app.state.bench.is_idle() && self.woken.try_iter().count() == 0 {
                    return;
                }
            } else {
                self.woken
                    .recv_timeout(Duration::from_millis(5))
                    .unwrap_or_default();
            }
        }
    }

    /// Types the text, in which `<Enter>` or `<C-s>` is one key, without waiting for anything.
    fn press(&mut self, keys: &str) -> &mut Self {
        let mut rest = keys;
        while let Some(first) = rest.chars().next() {
            let (name, after) = match rest.strip_prefix('<').and_then(|rest| rest.split_once('>')) {
                Some(named) => named,
                None => rest.split_at(first.len_utf8()),
            };
            let (modifiers, name) = match name.split_at_checked(2) {
                Some(("C-", name)) => (KeyModifiers::CONTROL, name),
                Some(("A-", name)) => (KeyModifiers::ALT, name),
                _ => (KeyModifiers::NONE, name),
            };
            let named = [
                KeyCode::Enter,
                KeyCode::Esc,
                KeyCode::Tab,
                KeyCode::Up,
                KeyCode::Down,
                KeyCode::Left,
                KeyCode::Right,
                KeyCode::Backspace,
                KeyCode::PageDown,
                KeyCode::End,
            ];
            let code = named.into_iter().find(|code| format!("{code:?}") == name);
            self.app.handle(Event::Key(KeyEvent::new(
                code.unwrap_or(KeyCode::Char(name.chars().next().unwrap())),
                modifiers,
            )));
            rest = after;
        }
        self
    }

    fn keys(&mut self, keys: &str) -> &mut Self {
        self.press(keys).settle();
        self
    }

    fn mouse(&mut self, kind: MouseEventKind, column: u16, row: u16) {
        self.app.handle(Event::Mouse(MouseEvent {
            kind,
            column,
            row,
            modifiers: KeyModifiers::NONE,
        }));
    }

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

    fn buffer(&mut self) -> Buffer {
        self.app.poll();
        let mut terminal = Terminal::new(TestBackend::new(self.size.0, self.size.1)).unwrap();
        terminal
            .draw(|frame| self.app.draw(frame))
            .unwrap()
            .buffer
            .clone()
    }

    /// Without the one thing that differs from run to run.
    fn screen(&mut self) -> String {
        let buffer = self.buffer();
        let rows = buffer.content.chunks(self.size.0.max(1).into());
        let lines = rows.map(|row| row.iter().map(|cell| cell.symbol()).collect::<String>());
        lines
            .map(|line| {
                format!(
                    "{}\n",
                    line.split("checked, ")
                        .next()
                        .unwrap_or_default()
                        .trim_end()
                )
            })
            .collect()
    }

    #[track_caller]
    fn shows(&mut self, text: &str) -> &mut Self {
        let screen = self.screen();
        assert!(screen.contains(text), "no {text:?} in\n{screen}");
        self
    }

    #[track_caller]
    fn lacks(&mut self, text: &str) -> &mut Self {
        let screen = self.screen();
        assert!(!screen.contains(text), "{text:?} in\n{screen}");
        self
    }

    fn selected(&self) -> &str {
        self.app
            .state
            .bench
            .project()
            .code(self.app.target().unwrap())
    }

    fn value(&self, code: &str, key: crate::model::Key) -> String {
        let project = self.app.state.bench.project();
        project
            .record(testing::id(project, code))
            .get(key, project)
            .map(|value| value.to_string())
            .unwrap_or_default()
    }
}
