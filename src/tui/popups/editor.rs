//! The popup that edits one entry's formula. While the user types, it checks the edit in the
//! background, and says which findings Enter would mend and cause.

use ratatui::Frame;
use ratatui::layout::Rect;

use super::layout::{docked_box, inner_width, place_cursor};
use super::popup::{Action, KeyHints, Popup, Reaction};
use crate::advice::effect::{Effect, effect_of};
use crate::formula::Notation;
use crate::model::{Edit, EntryId, Key, Problem, Project, Shape, edits};
use crate::report::prose::{Para, Role};
use crate::report::text::findings::finding;
use crate::tui::commands::command::Command;
use crate::tui::keys::chord::Chord;
use crate::tui::widgets::draw::{self, error_line};
use crate::tui::widgets::field::FieldEditor;
use crate::workbench::{Task, Workbench};

/// The rows below the formula: an empty one, the feedback, and the completions.
const ROWS_BELOW_TEXT: usize = 7;
const MAX_FEEDBACK_ROWS: usize = 2;

pub struct FormulaEditor {
    id: EntryId,
    /// The key under which the entry has its formula.
    key: Key,
    field: FieldEditor,
    preview: Option<EditPreview>,
    /// What to do once the edit is applied, such as going on with a review.
    next: Option<Action>,
}

/// What Enter would do with a text.
struct EditPreview {
    text: String,
    edit: Result<Edit, Problem>,
    effect: Option<Task<Effect>>,
}

impl FormulaEditor {
    /// Starts with the entry's present formula. Returns `None` if its kind has no formula.
    pub fn of(project: &Project, id: EntryId) -> Option<Self> {
        let constraint = project.record(id).constraint();
        let text = constraint.map(|constraint| constraint.text.clone());
        Self::with_text(project, id, text.unwrap_or_default())
    }

    /// Like [`Self::of`], but starts with this text.
    pub fn with_text(project: &Project, id: EntryId, text: String) -> Option<Self> {
        Some(Self {
            id,
            key: id.kind().formula_key()?,
            field: FieldEditor::new(Shape::Formula, text).for_entry(project, project.record(id)),
            preview: None,
            next: None,
        })
    }

    pub fn followed_by(self, next: Option<Action>) -> Self {
        Self { next, ..self }
    }

    /// Returns the edit that sets the formula to the typed text.
    fn make_edit(&self, project: &Project) -> Result<Edit, Problem> {
        edits::set_keys(project, self.id, &[(self.key, self.field.value()?)])
    }

    /// Handles Enter, which applies the edit, and Ctrl+S, which also saves.
    fn submit(&mut self, chord: Chord, project: &Project) -> Reaction {
        let Ok(edit) = self.make_edit(project) else {
            // The error in a half-typed word is only shown once it has no completions.
            self.field.drop_completions();
            return Reaction::Stay;
        };
        let mut actions = vec![Action::Apply(edit)];
        actions.extend(self.next.take());
        if chord == Chord::Ctrl('s') {
            actions.push(Action::Run(Command::Save));
        }
        Reaction::Finish(actions)
    }

    /// Says what is wrong with the text, or else what Enter would do, or else what the key means.
    fn feedback(&self, project: &Project) -> Para {
        if let Some(problem) = self.field.first_problem() {
            return error_line(problem);
        }
        let help = Para::of(Role::Dim, self.key.help());
        let Some(preview) = &self.preview else {
            return help;
        };
        match &preview.edit {
            Err(_) if self.field.has_completions() => Para::new(),
            Err(problem) => error_line(problem),
            Ok(edit) if edit.is_empty() => help,
            Ok(_) => {
                let enter = Para::of(Role::Key, "Enter ").hanging();
                match preview.effect.as_ref().and_then(Task::result) {
                    Some(Ok(effect)) => {
                        let verbs = ["mends", "causes"];
                        enter.then(finding::effect(project, project, effect, verbs, 4))
                    }
                    Some(Err(why)) => enter.dim(why.to_string()),
                    None => enter.dim("…"),
                }
            }
        }
    }
}

impl Popup for FormulaEditor {
    fn key(&mut self, chord: Chord, workbench: &Workbench) -> Reaction {
        let project = workbench.project();
        if matches!(chord, Chord::ENTER | Chord::Ctrl('s')) {
            return self.submit(chord, project);
        }
        let is_handled = self.field.key(chord, project);
        // Tab completes a word even if no completions are on offer yet.
        if !is_handled && chord == Chord::TAB {
            self.field.offer_completions(project);
            self.field.key(chord, project);
        }
        Reaction::Stay
    }

    fn applies_text(&self) -> bool {
        true
    }

    fn paste(&mut self, text: &str, workbench: &Workbench) {
        self.field.paste(text, workbench.project());
    }

    fn poll(&mut self, workbench: &Workbench) {
        let text = self.field.text();
        if self
            .preview
            .as_ref()
            .is_none_or(|preview| preview.text != text)
        {
            self.preview = Some(EditPreview {
                text: text.into(),
                edit: self.make_edit(workbench.project()),
                effect: None,
            });
        }
        if let Some(preview) = &mut self.preview
            && let Ok(edit) = &preview.edit
        {
            if preview.effect.is_none() && !edit.is_empty() {
                let edit = edit.clone();
                preview.effect =
                    workbench.ask(move |analysis, control| effect_of(analysis, &edit, control));
            }
            if let Some(task) = &mut preview.effect {
                task.poll();
            }
        }
    }

    fn draw(&mut self, frame: &mut Frame, body: Rect, workbench: &Workbench) {
        let project = workbench.project();
        let width = inner_width(body.width);
        let text = self.field.wrapped(width);
        let title = Para::new().entry(project, self.id);
        let note = Para::of(Role::Dim, self.key.name());
        let inside = docked_box(frame, body, title, note, text.rows.len() + ROWS_BELOW_TEXT);
        let height = usize::from(inside.height);

        // A formula that is too long for the box scrolls with its cursor.
        let text_height = height.saturating_sub(ROWS_BELOW_TEXT).max(1);
        let top = (text.cursor_row + 1).saturating_sub(text_height);
        let mut lines: Vec<_> = text.rows.into_iter().skip(top).take(text_height).collect();
        lines.push(Para::new());
        let feedback = draw::wrap_all(&[self.feedback(project)], width);
        lines.extend(feedback.into_iter().take(MAX_FEEDBACK_ROWS));
        let rows_left = height.saturating_sub(lines.len());
        lines.extend(self.field.completion_lines(project, rows_left));
        draw::lines(frame.buffer_mut(), inside, lines);

        let cursor_row = inside.rows().nth(text.cursor_row - top).unwrap_or_default();
        place_cursor(frame, cursor_row, text.cursor_column);
    }

    /// The last hint shows the operators of the notation that is being typed.
    fn hints(&self) -> KeyHints {
        const APPLY: (&str, &str) = ("Enter", "apply");
        const COMPLETE: (&str, &str) = ("Tab", "complete");
        const CLEAR: (&str, &str) = ("Ctrl+U", "clear");
        match self.field.notation() {
            Notation::Standard => &[APPLY, COMPLETE, CLEAR, ("! & |", "not, and, or")],
            Notation::CodeRule => &[APPLY, COMPLETE, CLEAR, ("- + /", "not, and, or")],
            Notation::PrNumber => &[APPLY, COMPLETE, CLEAR, ("- / +", "not, or, and")],
            Notation::Keyword | Notation::Sap | Notation::Teamcenter => {
                &[APPLY, COMPLETE, CLEAR, ("NOT AND OR", "join")]
            }
            Notation::LogicNg => &[APPLY, COMPLETE, CLEAR, ("~ & |", "not, and, or")],
            Notation::Windchill => &[APPLY, COMPLETE, CLEAR, ("! && ||", "not, and, or")],
            Notation::Odoo => &[APPLY, COMPLETE, CLEAR, ("A: x,B: y", "list values")],
        }
    }
}
