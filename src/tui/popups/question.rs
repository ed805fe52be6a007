//! A popup that asks a question which one letter answers, such as whether to save before quitting.

use ratatui::Frame;
use ratatui::layout::Rect;

use super::layout::{floating_box, inner_width};
use super::popup::{Action, KeyHints, Popup, Reaction};
use crate::report::prose::{Para, Role};
use crate::tui::keys::chord::Chord;
use crate::tui::widgets::draw;
use crate::workbench::Workbench;

/// The width of the box. With details, it is twice as wide.
const WIDTH: u16 = 66;

pub struct Question {
    title: &'static str,
    text: String,
    answers: Vec<LetterAnswer>,
    /// Says what closing the popup with Esc means here.
    escape_meaning: &'static str,
    /// Further text, which stands below the answers and can be scrolled.
    details: Vec<Para>,
    /// The index of the first line in sight.
    top: usize,
}

struct LetterAnswer {
    letter: char,
    meaning: &'static str,
    action: Action,
}

impl Question {
    pub fn new(title: &'static str, text: String) -> Self {
        Self {
            title,
            text,
            answers: Vec::new(),
            escape_meaning: "Go back",
            details: Vec::new(),
            top: 0,
        }
    }

    pub fn with_details(self, details: Vec<Para>) -> Self {
        Self { details, ..self }
    }

    /// Sets the text beside Esc. That key always just closes the popup.
    pub fn on_escape(mut self, meaning: &'static str) -> Self {
        self.escape_meaning = meaning;
        self
    }

    /// Adds an answer, whose letter closes the popup and carries out the action.
    pub fn answer(mut self, letter: char, meaning: &'static str, action: Action) -> Self {
        self.answers.push(LetterAnswer {
            letter,
            meaning,
            action,
        });
        self
    }
}

impl Popup for Question {
    fn key(&mut self, chord: Chord, _: &Workbench) -> Reaction {
        self.top = self.top.saturating_add_signed(chord.step().unwrap_or(0));
        let mut answers = self.answers.iter();
        match answers.position(|answer| chord == Chord::Char(answer.letter)) {
            Some(index) => self.answers.remove(index).action.into(),
            None => Reaction::Stay,
        }
    }

    fn draw(&mut self, frame: &mut Frame, body: Rect, _: &Workbench) {
        let mut paras = vec![Para::of(Role::Plain, &self.text), Para::new()];
        for answer in &self.answers {
            paras.push(answer_line(&answer.letter.to_string(), answer.meaning));
        }
        paras.push(answer_line("Esc", self.escape_meaning));
        let mut width = WIDTH;
        if !self.details.is_empty() {
            width *= 2;
            paras.push(Para::new());
            paras.extend(self.details.iter().cloned());
        }
        let lines = draw::wrap_all(&paras, inner_width(width.min(body.width)));
        let title = Para::of(Role::Warning, self.title);
        let inside = floating_box(frame, body, title, width, lines.len());
        draw::scrolled_lines(frame.buffer_mut(), inside, &mut self.top, lines);
    }

    fn hints(&self) -> KeyHints {
        &[]
    }
}

fn answer_line(key: &str, meaning: &str) -> Para {
    Para::of(Role::Key, key).padded(5).hanging().plain(meaning)
}
