//! A question that one letter answers.

use ratatui::Frame;
use ratatui::layout::Rect;

use super::{Action, FRAME_WIDTH, Popup, Reaction, floating};
use crate::report::{Para, Role, wrap};
use crate::tui::chord::Chord;
use crate::tui::theme;
use crate::workbench::Workbench;

const WIDTH: u16 = 66;

pub struct Question {
    title: &'static str,
    text: String,
    answers: Vec<(char, &'static str, Action)>,
}

impl Question {
    pub fn new(title: &'static str, text: String) -> Self {
        Self { title, text, answers: Vec::new() }
    }

    pub fn answer(mut self, letter: char, meaning: &'static str, action: Action) -> Self {
        self.answers.push((letter, meaning, action));
        self
    }
}

impl Popup for Question {
    fn key(&mut self, chord: Chord, _: &Workbench) -> Reaction {
        let answer = self.answers.iter().position(|&(letter, ..)| chord == Chord::Char(letter));
        answer.map_or(Reaction::Stay, |index| self.answers.remove(index).2.into())
    }

    fn draw(&mut self, frame: &mut Frame, body: Rect, _: &Workbench) {
        let answer = |key: String, meaning: &str| {
            Para::of(Role::Key, key).padded(5).hanging().plain(meaning)
        };
        let answers =
            self.answers.iter().map(|(letter, meaning, _)| answer(letter.to_string(), meaning));
        let paras = [Para::of(Role::Plain, &self.text), Para::new()].into_iter().chain(answers);
        let width = WIDTH.min(body.width).saturating_sub(FRAME_WIDTH).max(8);
        let lines: Vec<_> = paras
            .chain([answer("Esc".into(), "Go back")])
            .flat_map(|para| wrap(&para, width.into()))
            .collect();
        let area = floating(body, WIDTH, lines.len());
        let inside = theme::pane(
            frame.buffer_mut(),
            area,
            Para::of(Role::Warning, self.title),
            Para::new(),
            true,
        );
        theme::put_all(frame.buffer_mut(), inside, lines);
    }

    fn hints(&self) -> &'static [(&'static str, &'static str)] {
        &[]
    }
}
