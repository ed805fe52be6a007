//! The import screen, which opens before the workbench when sources need an answer. It shows the
//! rows of one table with what each column was taken for, and below them how the sources are read.
//!
//! This file has its state and its keys. `choices.rs` has the lists that the keys open, `grid.rs`
//! draws the table, and `drawing.rs` the whole screen.

mod choices;
mod drawing;
mod grid;

use std::collections::VecDeque;

use ratatui::crossterm::event::{Event, KeyCode, MouseButton, MouseEventKind};
use ratatui::layout::Position;

use self::choices::Choices;
use self::grid::Grid;
use super::keys::chord::Chord;
use super::widgets::scroll::clamped_index;
use crate::import::{Answer, TablePreview};
use crate::workbench::{ImportDraft, Wake};

/// The lines by which a key scrolls the lower pane.
const SCROLL_STEP: isize = 5;

/// How the user has left the screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Import,
    Cancelled,
}

pub struct ImportScreen {
    pub draft: ImportDraft,
    pub outcome: Option<Outcome>,
    wake: Wake,
    uses_colour: bool,
    /// The index of the table that is shown.
    table: usize,
    grid: Grid,
    /// The first line in sight of the lower pane.
    reading_top: usize,
    /// The list that is open, which takes the keys.
    choices: Option<Choices>,
    /// Why the last key did nothing.
    refusal: Option<&'static str>,
    /// Keys wait here while the preview is out of date, since they refer to its columns.
    typed_ahead: VecDeque<Chord>,
}

impl ImportScreen {
    /// The draft must have at least one table.
    pub fn new(draft: ImportDraft, wake: Wake, uses_colour: bool) -> Self {
        let mut screen = Self {
            draft,
            outcome: None,
            wake,
            uses_colour,
            table: 0,
            grid: Grid::default(),
            reading_top: 0,
            choices: None,
            refusal: None,
            typed_ahead: VecDeque::new(),
        };
        screen.show_table(screen.table_with_error().unwrap_or(0));
        screen
    }

    fn shown(&self) -> Option<&TablePreview> {
        self.draft.preview().tables.get(self.table)
    }

    fn table_with_error(&self) -> Option<usize> {
        let preview = self.draft.preview();
        let place = preview
            .result
            .as_ref()
            .err()?
            .shown
            .first()?
            .path
            .to_string_lossy()
            .into_owned();
        let is_there = |table: &TablePreview| {
            place
                .strip_prefix(&table.label)
                .is_some_and(|rest| rest.is_empty() || rest.starts_with(", row"))
        };
        preview.tables.iter().position(is_there)
    }

    fn show_table(&mut self, table: usize) {
        self.table = table;
        self.reading_top = 0;
        self.grid = self.shown().map(Grid::of).unwrap_or_default();
    }

    /// Takes in a new preview, and handles the keys that have waited for it.
    pub fn poll(&mut self) {
        if self.draft.poll() {
            self.table = clamped_index(self.table, 0, self.draft.preview().tables.len());
            self.reading_top = 0;
            if let Some(table) = self.draft.preview().tables.get(self.table) {
                self.grid.move_by(0, 0, table);
            }
        }
        while self.draft.is_current()
            && self.outcome.is_none()
            && let Some(chord) = self.typed_ahead.pop_front()
        {
            self.key(chord);
        }
    }

    pub fn handle_event(&mut self, event: Event) {
        match event {
            Event::Key(key) => self.typed_ahead.extend(Chord::of(key)),
            Event::Paste(text) => self
                .choices
                .iter_mut()
                .for_each(|choices| choices.paste(&text)),
            Event::Mouse(mouse) if self.draft.is_current() => match mouse.kind {
                MouseEventKind::Down(MouseButton::Left) => {
                    self.click(Position::new(mouse.column, mouse.row))
                }
                MouseEventKind::ScrollUp | MouseEventKind::ScrollDown => {
                    let is_in_grid = self.choices.is_some()
                        || self.grid.contains(Position::new(mouse.column, mouse.row));
                    self.key(match (mouse.kind == MouseEventKind::ScrollUp, is_in_grid) {
                        (true, true) => Chord::UP,
                        (false, true) => Chord::DOWN,
                        (true, false) => Chord::PAGE_UP,
                        (false, false) => Chord::PAGE_DOWN,
                    });
                }
                _ => {}
            },
            _ => {}
        }
        self.poll();
    }

    fn click(&mut self, at: Position) {
        if let Some(choices) = &mut self.choices {
            let answer = choices.click(at);
            self.answer(answer);
        } else if self.grid.click(at) {
            self.key(Chord::ENTER);
        }
    }

    fn answer(&mut self, answer: Option<Answer>) {
        if let Some(answer) = answer {
            self.choices = None;
            self.draft.answer(answer, &self.wake);
        }
    }

    fn key(&mut self, chord: Chord) {
        self.refusal = None;
        if let Some(choices) = &mut self.choices {
            let answer = choices.key(chord);
            self.answer(answer);
            self.choices.take_if(|_| chord.cancels());
            return;
        }
        let preview = self.draft.preview();
        let count = preview.tables.len();
        match chord {
            Chord::Ctrl('s') if preview.result.is_ok() => self.outcome = Some(Outcome::Import),
            Chord::Ctrl('s') => {
                self.refusal = Some("Nothing can be imported until the errors are settled.");
                if let Some(table) = self.table_with_error().filter(|&table| table != self.table) {
                    self.show_table(table);
                }
            }
            Chord::Char('q') | Chord::Ctrl('c') => self.outcome = Some(Outcome::Cancelled),
            Chord::Char('u') => self.draft.undo(&self.wake),
            Chord::Char('n') => self.choices = Some(Choices::notations(self.draft.flags())),
            Chord::Char('o') => self.choices = Some(Choices::other_flags(self.draft.flags())),
            Chord::PAGE_UP => {
                self.reading_top = self.reading_top.saturating_add_signed(-SCROLL_STEP)
            }
            Chord::PAGE_DOWN => {
                self.reading_top = self.reading_top.saturating_add_signed(SCROLL_STEP)
            }
            Chord::TAB if count > 0 => self.show_table((self.table + 1) % count),
            Chord::Key(KeyCode::BackTab) if count > 0 => {
                self.show_table((self.table + count - 1) % count)
            }
            _ => self.key_in_table(chord),
        }
    }

    fn key_in_table(&mut self, chord: Chord) {
        let Some(table) = self.draft.preview().tables.get(self.table) else {
            return;
        };
        match chord {
            Chord::LEFT => self.grid.move_by(-1, 0, table),
            Chord::RIGHT => self.grid.move_by(1, 0, table),
            Chord::UP => self.grid.move_by(0, -1, table),
            Chord::DOWN => self.grid.move_by(0, 1, table),
            Chord::Key(KeyCode::Home) => self.grid.move_by(isize::MIN, 0, table),
            Chord::Key(KeyCode::End) => self.grid.move_by(isize::MAX, 0, table),
            Chord::ENTER => {
                self.choices = Choices::roles_of_column(self.table, table, self.grid.column)
            }
            Chord::Char('h') => {
                self.choices = Some(Choices::header_rows(self.table, table, self.grid.row))
            }
            Chord::Char('w') => {
                self.choices = Choices::meanings_of_cell(table, self.grid.row, self.grid.column)
            }
            Chord::Char('s') => self.choices = Some(Choices::roles_of_sheet(self.table, table)),
            _ => {}
        }
    }
}
