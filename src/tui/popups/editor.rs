//! Edits one entry's formula.

use ratatui::Frame;
use ratatui::layout::Rect;

use super::{Action, FRAME_WIDTH, Popup, Reaction, docked, place_cursor};
use crate::advice::effect::{Effect, effect_of};
use crate::formula::Notation;
use crate::model::{Edit, EntryId, Key, Problem, Project, Shape, edits};
use crate::report::prose::{Para, Role, wrap};
use crate::report::text::findings::finding;
use crate::tui::commands::command::Command;
use crate::tui::keys::chord::Chord;
use crate::tui::theme;
use crate::tui::widgets::field::{Field, complaint};
use crate::workbench::{Task, Workbench};

const NOTES: usize = 6;

pub struct Editor {
    id: EntryId,
    key: Key,
    field: Field,
    /// What Enter would do, for the text beside it.
    preview: Option<(String, Result<Preview, Problem>)>,
    /// What to do once the edit is applied.
    then: Option<Action>,
}

struct Preview {
    edit: Edit,
    effect: Option<Task<Effect>>,
}

impl Editor {
    /// `None` if such an entry has no formula.
    pub fn of(project: &Project, id: EntryId) -> Option<Self> {
        let text = project
            .record(id)
            .constraint()
            .map(|constraint| constraint.text.clone());
        Self::with_text(project, id, text.unwrap_or_default())
    }

    pub fn with_text(project: &Project, id: EntryId, text: String) -> Option<Self> {
        let field = Field::new(Shape::Formula, text).of(project, project.record(id));
        Some(Self {
            id,
            key: id.kind().formula_key()?,
            field,
            preview: None,
            then: None,
        })
    }

    pub fn then(self, then: Option<Action>) -> Self {
        Self { then, ..self }
    }

    fn edit(&self, project: &Project) -> Result<Edit, Problem> {
        edits::set_keys(project, self.id, &[(self.key, self.field.value()?)])
    }

    fn verdict(&self, project: &Project) -> Para {
        let enter = Para::of(Role::Key, "Enter ").hanging();
        match (
            self.field.problem(),
            self.preview.as_ref().map(|(_, preview)| preview),
        ) {
            (Some(problem), _) => complaint(problem),
            (_, Some(Err(_))) if !self.field.completions(project, 1).is_empty() => Para::new(),
            (_, Some(Err(problem))) => complaint(problem),
            (_, Some(Ok(preview))) if !preview.edit.is_empty() => {
                match preview.effect.as_ref().and_then(Task::result) {
                    Some(Ok(effect)) => enter.then(finding::effect(
                        project,
                        project,
                        effect,
                        ["mends", "causes"],
                        4,
                    )),
                    Some(Err(why)) => enter.dim(why.to_string()),
                    None => enter.dim("…"),
                }
            }
            _ => Para::of(Role::Dim, self.key.help()),
        }
    }
}

impl Popup for Editor {
    fn key(&mut self, chord: Chord, bench: &Workbench) -> Reaction {
        match chord {
            Chord::ENTER | Chord::Ctrl('s') => match self.edit(bench.project()) {
                Ok(edit) => {
                    let save = (chord != Chord::ENTER).then_some(Action::Run(Command::Save));
                    return Reaction::Finish(
                        [Some(Action::Apply(edit)), self.then.take(), save]
                            .into_iter()
                            .flatten()
                            .collect(),
                    );
                }
                // That brings out the error in a half-typed word.
                Err(_) => self.field.drop_completions(),
            },
            _ if self.field.key(chord, bench.project()) => {}
            Chord::TAB => {
                self.field.offer_completions(bench.project());
                self.field.key(chord, bench.project());
            }
            _ => {}
        }
        Reaction::Stay
    }

    fn applies_text(&self) -> bool {
        true
    }

    fn paste(&mut self, text: &str, bench: &Workbench) {
        self.field.paste(text, bench.project());
    }

    fn poll(&mut self, bench: &Workbench) {
        if self
            .preview
            .as_ref()
            .is_none_or(|(text, _)| text != self.field.text())
        {
            let preview = self
                .edit(bench.project())
                .map(|edit| Preview { edit, effect: None });
            self.preview = Some((self.field.text().into(), preview));
        }
        if let Some((_, Ok(Preview { edit, effect }))) = &mut self.preview {
            if effect.is_none() && !edit.is_empty() {
                let edit = edit.clone();
                *effect = bench.ask(move |analysis, control| effect_of(analysis, &edit, control));
            }
            if let Some(task) = effect.as_mut() {
                task.poll();
            }
        }
    }

    fn draw(&mut self, frame: &mut Frame, body: Rect, bench: &Workbench) {
        let (project, width) = (bench.project(), body.width.saturating_sub(FRAME_WIDTH));
        let text = self.field.rows(width);
        let title = Para::new().entry(project, self.id);
        let area = docked(body, text.rows.len() + 1 + NOTES);
        let inside = theme::pane(
            frame.buffer_mut(),
            area,
            title,
            Para::of(Role::Dim, self.key.name()),
            true,
        );

        let room = usize::from(inside.height).saturating_sub(1 + NOTES).max(1);
        let top = (text.cursor_row + 1).saturating_sub(room);
        let mut lines: Vec<_> = text.rows.into_iter().skip(top).take(room).collect();
        lines.push(Para::new());
        lines.extend(
            wrap(&self.verdict(project), width.max(8).into())
                .into_iter()
                .take(2),
        );
        lines.extend(self.field.completions(
            project,
            usize::from(inside.height).saturating_sub(lines.len()),
        ));
        theme::put_all(frame.buffer_mut(), inside, lines);
        place_cursor(
            frame,
            inside.rows().nth(text.cursor_row - top).unwrap_or_default(),
            text.cursor_column,
        );
    }

    fn hints(&self) -> &'static [(&'static str, &'static str)] {
        macro_rules! with_signs {
            ($signs:literal, $meaning:literal) => {
                &[
                    ("Enter", "apply"),
                    ("Tab", "complete"),
                    ("Ctrl+U", "clear"),
                    ($signs, $meaning),
                ]
            };
        }
        match self.field.notation() {
            Notation::Standard => with_signs!("! & |", "not, and, or"),
            Notation::CodeRule => with_signs!("- + /", "not, and, or"),
            Notation::PrNumber => with_signs!("- / +", "not, or, and"),
            Notation::Keyword => with_signs!("NOT AND OR", "join"),
            Notation::LogicNg => with_signs!("~ & |", "not, and, or"),
        }
    }
}
