//! A question that one letter answers.

use ratatui::Frame;
use ratatui::layout::Rect;

use super::{Action, FRAME_WIDTH, Popup, Reaction, floating};
use crate::report::prose::{Para, Role, wrap};
use crate::tui::keys::chord::Chord;
use crate::tui::theme;
use crate::workbench::Workbench;

const WIDTH: u16 = 66;

pub struct Question {
    title: &'static str,
    text: String,
    answers: Vec<(char, &'static str, Action)>,
    escape: &'static str,
    /// They stand below the answers, and scroll.
    details: Vec<Para>,
    top: usize,
}

impl Question {
    pub fn new(title: &'static str, text: String) -> Self {
        Self {
            title,
            text,
            answers: Vec::new(),
            escape: "Go back",
            details: Vec::new(),
            top: 0,
        }
    }

    pub fn with_details(self, details: Vec<Para>) -> Self {
        Self { details, ..self }
    }

    pub fn on_escape(self, escape: &'static str) -> Self {
        Self { escape, ..self }
    }

    pub fn answer(mut self, letter: char, meaning: &'static str, action: Action) -> Self {
        self.answers.push((letter, meaning, action));
        self
    }
}

impl Popup for Question {
    fn key(&mut self, chord: Chord, _: &Workbench) -> Reaction {
        self.top = self.top.saturating_add_signed(chord.step().unwrap_or(0));
        let answer = self
            .answers
            .iter()
            .position(|&(letter, ..)| chord == Chord::Char(letter));
        answer.map_or(Reaction::Stay, |index| self.answers.remove(index).2.into())
    }

    fn draw(&mut self, frame: &mut Frame, body: Rect, _: &Workbench) {
        let answer = |key: String, meaning: &str| {
            Para::of(Role::Key, key).padded(5).hanging().plain(meaning)
        };
        let answers = self
            .answers
            .iter()
            .map(|(letter, meaning, _)| answer(letter.to_string(), meaning));
        let paras = [Para::of(Role::Plain, &self.text), Para::new()]
            .into_iter()
            .chain(answers);
        let outer = if self.details.is_empty() {
            WIDTH
        } else {
            2 * WIDTH
        };
        let width = outer.min(body.width).saturating_sub(FRAME_WIDTH).max(8);
        let details = self
            .details
            .first()
            .map(|_| Para::new())
            .into_iter()
            .chain(self.details.iter().cloned());
        let paras = paras
            .chain([answer("Esc".into(), self.escape)])
            .chain(details);
        let lines: Vec<_> = paras.flat_map(|para| wrap(&para, width.into())).collect();
        let inside = floating(
            frame,
            body,
            Para::of(Role::Warning, self.title),
            outer,
            lines.len(),
        );
        theme::put_scrolled(frame.buffer_mut(), inside, &mut self.top, lines);
    }

    fn hints(&self) -> &'static [(&'static str, &'static str)] {
        &[]
    }
}
