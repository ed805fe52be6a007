//! A list of labelled fields that are submitted together.

use jiff::civil::Date;
use ratatui::Frame;
use ratatui::crossterm::event::KeyCode;
use ratatui::layout::{Position, Rect};

use crate::formula::{Formula, Notation};
use crate::model::{Key, Problem, Project, Reference, Shape, Value, parse_date};
use crate::report::prose::{Para, Role, wrap};
use crate::tui::commands::command::Command;
use crate::tui::keys::chord::Chord;
use crate::tui::popups::{Action, Popup, Reaction, floating, place_cursor};
use crate::tui::theme;
use crate::tui::widgets::field::{Field, complaint};
use crate::workbench::Workbench;

const LABEL_WIDTH: u16 = 17;
const NOTES: usize = 4;

pub struct Line {
    pub label: &'static str,
    pub help: &'static str,
    pub field: Field,
}

impl Line {
    pub fn new(label: &'static str, help: &'static str, shape: Shape, text: String) -> Self {
        Self {
            label,
            help,
            field: Field::new(shape, text),
        }
    }

    pub fn in_notation(self, notation: Notation) -> Self {
        Self {
            field: self.field.in_notation(notation),
            ..self
        }
    }

    fn named(&self, problem: Problem) -> Problem {
        Problem {
            message: format!("{}: {}", self.label, problem.message),
            ..problem
        }
    }

    pub fn filled(&self) -> Option<&str> {
        Some(self.field.text().trim()).filter(|text| !text.is_empty())
    }

    pub fn date(&self) -> Result<Option<Date>, Problem> {
        self.filled()
            .map(parse_date)
            .transpose()
            .map_err(|problem| self.named(problem))
    }

    pub fn formula(&self, project: &Project) -> Result<Option<Formula>, Problem> {
        self.filled()
            .map(|text| project.parse(text))
            .transpose()
            .map_err(|problem| self.named(problem))
    }

    pub fn references<R: Reference>(&self, project: &Project) -> Result<Vec<R>, Problem> {
        let Some(Value::List(codes)) = self.field.value()? else {
            return Ok(Vec::new());
        };
        codes
            .iter()
            .map(|code| {
                project
                    .names()
                    .resolve(code)
                    .map_err(|problem| self.named(problem))
            })
            .collect()
    }
}

type Submit = dyn Fn(&[Line], &Project) -> Result<Action, Problem>;

pub struct Form {
    title: Para,
    lines: Vec<Line>,
    submit: Box<Submit>,
    current: usize,
    /// Why the last Enter was refused.
    refusal: Option<Problem>,
    top: usize,
    area: Rect,
}

impl Form {
    /// There must be at least one line.
    pub fn new(
        title: Para,
        lines: Vec<Line>,
        submit: impl Fn(&[Line], &Project) -> Result<Action, Problem> + 'static,
    ) -> Self {
        Self {
            title,
            lines,
            submit: Box::new(submit),
            current: 0,
            refusal: None,
            top: 0,
            area: Rect::ZERO,
        }
    }

    /// `submit` can take the lines apart by name.
    pub fn of<const N: usize>(
        title: Para,
        lines: [Line; N],
        submit: impl Fn(&[Line; N], &Project) -> Result<Action, Problem> + 'static,
    ) -> Self {
        Self::new(title, lines.into(), move |lines, project| {
            submit(
                lines
                    .first_chunk()
                    .ok_or_else(|| Problem::new("the form has lost a line"))?,
                project,
            )
        })
    }

    pub fn refused(self, refusal: Option<Problem>) -> Self {
        Self { refusal, ..self }
    }

    fn step(&mut self, by: usize) {
        self.lines[self.current].field.drop_completions();
        self.current = (self.current + by) % self.lines.len();
    }
}

impl Popup for Form {
    fn key(&mut self, chord: Chord, bench: &Workbench) -> Reaction {
        self.refusal = None;
        match chord {
            _ if self.lines[self.current].field.key(chord, bench.project()) => {}
            Chord::DOWN | Chord::TAB => self.step(1),
            Chord::UP | Chord::Key(KeyCode::BackTab) => self.step(self.lines.len() - 1),
            Chord::ENTER | Chord::Ctrl('s') => match (self.submit)(&self.lines, bench.project()) {
                Ok(action @ Action::Apply(_)) if chord != Chord::ENTER => {
                    return Reaction::Finish(vec![action, Action::Run(Command::Save)]);
                }
                Ok(action) => return action.into(),
                Err(problem) => {
                    self.step(0);
                    let at_fault = self
                        .lines
                        .iter()
                        .position(|line| Some(line.label) == problem.key.map(Key::name));
                    self.current = at_fault.unwrap_or(self.current);
                    self.refusal = Some(problem);
                }
            },
            _ => {}
        }
        Reaction::Stay
    }

    fn applies_text(&self) -> bool {
        true
    }

    fn paste(&mut self, text: &str, bench: &Workbench) {
        self.lines[self.current].field.paste(text, bench.project());
    }

    fn click(&mut self, at: Position, _: &Workbench) -> Reaction {
        if self.area.contains(at) {
            self.step(0);
            self.current = (self.top + usize::from(at.y - self.area.y)).min(self.lines.len() - 1);
        }
        Reaction::Stay
    }

    fn draw(&mut self, frame: &mut Frame, body: Rect, bench: &Workbench) {
        let inside = floating(
            frame,
            body,
            self.title.clone(),
            96,
            self.lines.len() + NOTES,
        );
        let room = usize::from(inside.height)
            .saturating_sub(NOTES - 1)
            .clamp(1, self.lines.len());
        self.top = theme::scrolled(self.top, self.current, room, self.lines.len());
        self.area = Rect {
            height: inside.height.min(room as u16),
            ..inside
        };
        for (index, line) in self.lines.iter().enumerate().skip(self.top).take(room) {
            let is_current = index == self.current;
            let mut text = line.field.rows(inside.width.saturating_sub(LABEL_WIDTH));
            let value = match line.field.choices() {
                Some(_) if is_current => Para::of(Role::Key, "‹ ")
                    .plain(line.field.text())
                    .push(Role::Key, " ›"),
                _ if is_current || text.rows.len() == 1 => {
                    text.rows
                        .swap_remove(if is_current { text.cursor_row } else { 0 })
                }
                _ => text.rows.swap_remove(0).dim(" …"),
            };
            let label = if is_current {
                Para::of(Role::Key, format!("› {}", line.label))
            } else {
                Para::of(Role::Dim, format!("  {}", line.label))
            };
            let row = theme::put(
                frame.buffer_mut(),
                inside,
                index - self.top,
                label.padded(LABEL_WIDTH.into()).then(value),
            );
            if is_current && line.field.choices().is_none() {
                place_cursor(frame, row, LABEL_WIDTH + text.cursor_column);
            }
        }
        let line = &self.lines[self.current];
        let below = Rect {
            y: self.area.bottom(),
            height: inside.height - self.area.height,
            ..inside
        };
        let mut notes = line.field.completions(bench.project(), below.height.into());
        if notes.is_empty() {
            let note = self
                .refusal
                .as_ref()
                .or(line.field.problem())
                .map_or_else(|| Para::of(Role::Dim, line.help), complaint);
            notes = std::iter::once(Para::new())
                .chain(wrap(&note, inside.width.max(8).into()))
                .collect();
        }
        theme::put_all(frame.buffer_mut(), below, notes);
    }

    fn hints(&self) -> &'static [(&'static str, &'static str)] {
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
