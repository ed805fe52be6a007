//! [`Form`]: a popup with labelled fields that Enter submits together. If submitting fails, the
//! form stays open and shows why. The other files of this folder say which fields a form has.

use ratatui::Frame;
use ratatui::crossterm::event::KeyCode;
use ratatui::layout::{Position, Rect};

use super::line::FormLine;
use crate::model::{Key, Problem, Project};
use crate::report::prose::{Para, Role};
use crate::tui::commands::command::Command;
use crate::tui::keys::chord::Chord;
use crate::tui::popups::layout::{floating_box, place_cursor};
use crate::tui::popups::popup::{Action, KeyHints, Popup, Reaction};
use crate::tui::widgets::draw::{self, error_line};
use crate::tui::widgets::scroll::top_to_show;
use crate::workbench::Workbench;

const WIDTH: u16 = 96;
const LABEL_WIDTH: u16 = 17;
/// The rows below the fields, for completions, a problem or the help. A low screen has one less.
const FOOTER_ROWS: usize = 4;

/// Turns the filled lines into what the form does, or says what is wrong with them.
type OnSubmit = dyn Fn(&[FormLine], &Project) -> Result<Action, Problem>;

pub struct Form {
    title: Para,
    lines: Vec<FormLine>,
    on_submit: Box<OnSubmit>,
    /// The index of the line that has the cursor.
    current: usize,
    /// Why the last Enter was refused. The next key clears it.
    refusal: Option<Problem>,
    /// The index of the first line in sight.
    top: usize,
    /// Where the lines were last drawn, for clicks.
    lines_area: Rect,
}

impl Form {
    /// Returns a form with these lines, of which there must be at least one.
    pub fn new(
        title: Para,
        lines: Vec<FormLine>,
        on_submit: impl Fn(&[FormLine], &Project) -> Result<Action, Problem> + 'static,
    ) -> Self {
        Self {
            title,
            lines,
            on_submit: Box::new(on_submit),
            current: 0,
            refusal: None,
            top: 0,
            lines_area: Rect::ZERO,
        }
    }

    /// Like [`Self::new`], but `on_submit` gets an array, so a pattern can name each line.
    pub fn with_fixed_lines<const N: usize>(
        title: Para,
        lines: [FormLine; N],
        on_submit: impl Fn(&[FormLine; N], &Project) -> Result<Action, Problem> + 'static,
    ) -> Self {
        Self::new(title, lines.into(), move |lines, project| {
            let lines = lines
                .first_chunk()
                .ok_or_else(|| Problem::new("the form has lost a line"))?;
            on_submit(lines, project)
        })
    }

    /// Opens the form with a problem shown, as if Enter had just been refused.
    pub fn with_refusal(self, refusal: Option<Problem>) -> Self {
        Self { refusal, ..self }
    }

    /// Starts in the line that says most about an entry without a formula. Starting in its id would
    /// invite a rename.
    pub fn starting_at_contents(mut self) -> Self {
        let keys = [
            Key::Options,
            Key::Values,
            Key::Statements,
            Key::Reason,
            Key::Level,
            Key::Name,
        ];
        let index_of = |key: &Key| self.lines.iter().position(|line| line.label == key.name());
        self.current = keys.iter().find_map(index_of).unwrap_or(0);
        self
    }

    fn go_to_line(&mut self, index: usize) {
        self.lines[self.current].field.drop_completions();
        self.current = index;
    }

    /// Handles Enter, and Ctrl+S, which also saves if the form makes an edit.
    fn submit(&mut self, chord: Chord, project: &Project) -> Reaction {
        match (self.on_submit)(&self.lines, project) {
            Ok(action @ Action::Apply(_)) if chord == Chord::Ctrl('s') => {
                Reaction::Finish(vec![action, Action::Run(Command::Save)])
            }
            Ok(action) => action.into(),
            Err(problem) => {
                let label = problem.key.map(Key::name);
                let at_fault = self.lines.iter().position(|line| Some(line.label) == label);
                self.go_to_line(at_fault.unwrap_or(self.current));
                self.refusal = Some(problem);
                Reaction::Stay
            }
        }
    }

    /// Draws one line. Of a long text it shows the row with the cursor, or else the first row.
    fn draw_line(&self, frame: &mut Frame, inside: Rect, index: usize) {
        let FormLine { label, field, .. } = &self.lines[index];
        let is_current = index == self.current;
        let is_choice = field.choices().is_some();
        let mut text = field.wrapped(inside.width.saturating_sub(LABEL_WIDTH));
        let value = if is_current && is_choice {
            Para::of(Role::Key, "‹ ")
                .plain(field.text())
                .push(Role::Key, " ›")
        } else if is_current {
            text.rows.swap_remove(text.cursor_row)
        } else if text.rows.len() == 1 {
            text.rows.swap_remove(0)
        } else {
            text.rows.swap_remove(0).dim(" …")
        };
        let label = if is_current {
            Para::of(Role::Key, format!("› {label}"))
        } else {
            Para::of(Role::Dim, format!("  {label}"))
        };
        let line = label.padded(LABEL_WIDTH.into()).then(value);
        let row = draw::line(frame.buffer_mut(), inside, index - self.top, line);
        if is_current && !is_choice {
            place_cursor(frame, row, LABEL_WIDTH + text.cursor_column);
        }
    }

    /// Returns the completions of the current line, or else what is wrong, or else its help.
    fn footer_lines(&self, project: &Project, area: Rect) -> Vec<Para> {
        let line = &self.lines[self.current];
        let completions = line.field.completion_lines(project, area.height.into());
        if !completions.is_empty() {
            return completions;
        }
        let text = match self.refusal.as_ref().or(line.field.first_problem()) {
            Some(problem) => error_line(problem),
            // Stepping through many choices would be the only way to learn them.
            None if let Some(words) = line.field.choices().filter(|words| words.len() > 3) => {
                Para::of(Role::Dim, format!("One of {}", words.join(", ")))
            }
            None => Para::of(Role::Dim, line.help),
        };
        draw::wrap_all(&[Para::new(), text], area.width)
    }
}

impl Popup for Form {
    fn key(&mut self, chord: Chord, workbench: &Workbench) -> Reaction {
        self.refusal = None;
        if self.lines[self.current]
            .field
            .key(chord, workbench.project())
        {
            return Reaction::Stay;
        }
        let count = self.lines.len();
        match chord {
            Chord::DOWN | Chord::TAB => self.go_to_line((self.current + 1) % count),
            Chord::UP | Chord::Key(KeyCode::BackTab) => {
                self.go_to_line((self.current + count - 1) % count);
            }
            Chord::ENTER | Chord::Ctrl('s') => return self.submit(chord, workbench.project()),
            _ => {}
        }
        Reaction::Stay
    }

    fn applies_text(&self) -> bool {
        true
    }

    fn paste(&mut self, text: &str, workbench: &Workbench) {
        self.lines[self.current]
            .field
            .paste(text, workbench.project());
    }

    fn click(&mut self, at: Position, _: &Workbench) -> Reaction {
        if self.lines_area.contains(at) {
            let index = self.top + usize::from(at.y - self.lines_area.y);
            self.go_to_line(index.min(self.lines.len() - 1));
        }
        Reaction::Stay
    }

    fn draw(&mut self, frame: &mut Frame, body: Rect, workbench: &Workbench) {
        let count = self.lines.len();
        let inside = floating_box(frame, body, self.title.clone(), WIDTH, count + FOOTER_ROWS);
        let lines_in_sight = usize::from(inside.height)
            .saturating_sub(FOOTER_ROWS - 1)
            .clamp(1, count);
        self.top = top_to_show(self.top, self.current, lines_in_sight, count);
        self.lines_area = Rect {
            height: inside.height.min(lines_in_sight as u16),
            ..inside
        };
        for index in (self.top..count).take(lines_in_sight) {
            self.draw_line(frame, inside, index);
        }
        let footer = Rect {
            y: self.lines_area.bottom(),
            height: inside.height - self.lines_area.height,
            ..inside
        };
        let footer_lines = self.footer_lines(workbench.project(), footer);
        draw::lines(frame.buffer_mut(), footer, footer_lines);
    }

    fn hints(&self) -> KeyHints {
        match self.lines.len() {
            1 => &[("Enter", "apply"), ("Ctrl+U", "clear")],
            _ => &[
                ("Enter", "apply"),
                ("↑↓", "field"),
                ("←→", "choose"),
                ("Tab", "complete"),
                ("Ctrl+U", "clear"),
            ],
        }
    }
}
