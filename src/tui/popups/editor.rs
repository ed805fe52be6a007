//! The popup that edits one entry's formula. While the user types, it checks the edit in the
//! background, and says which findings Enter would mend and cause.

use ratatui::Frame;
use ratatui::layout::Rect;

use super::layout::{docked_box, inner_width, place_cursor};
use super::offers::OfferList;
use super::orders_preview::OrdersPreview;
use super::popup::{Action, KeyHints, Popup, Reaction};
use crate::advice::effect::{Effect, effect_of};
use crate::formula::Notation;
use crate::model::{Edit, EntryId, Key, Problem, Project, Shape, edits};
use crate::queries::vehicles::KnownOptions;
use crate::report::prose::{Para, Role};
use crate::report::text::findings::finding;
use crate::report::text::formula_outline::Annotations;
use crate::tui::commands::command::Command;
use crate::tui::keys::chord::Chord;
use crate::tui::widgets::draw::{self, error_line};
use crate::tui::widgets::field::FieldEditor;
use crate::tui::widgets::scroll::top_to_show;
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
    known: KnownOptions,
    /// The shorter formulas, while they are on offer in place of the editor.
    shortenings: Option<OfferList>,
    /// The width that the text was last drawn in, and its first row in sight.
    width: u16,
    top: usize,
}

/// What Enter would do with a text.
struct EditPreview {
    text: String,
    edit: Result<Edit, Problem>,
    effect: Option<Task<Effect>>,
    orders: OrdersPreview,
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
            known: KnownOptions::default(),
            shortenings: None,
            width: u16::MAX,
            top: 0,
        })
    }

    pub fn followed_by(self, next: Option<Action>) -> Self {
        Self { next, ..self }
    }

    /// Shows on the formula what the chosen type and the loaded vehicle say about it.
    pub fn knowing(self, known: KnownOptions) -> Self {
        Self { known, ..self }
    }

    fn annotations(&self, project: &Project) -> Annotations {
        let constraint = self.field.constraint(project);
        let annotations =
            constraint.map(|constraint| Annotations::of(project, &constraint, &self.known));
        annotations.unwrap_or_default()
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
        if let Some(offers) = &mut self.shortenings {
            return match offers.key(chord, workbench) {
                Reaction::Close => self.cancel(),
                Reaction::Finish(mut actions) => {
                    actions.extend(self.next.take());
                    Reaction::Finish(actions)
                }
                other => other,
            };
        }
        if matches!(chord, Chord::ENTER | Chord::Ctrl('s')) {
            return self.submit(chord, project);
        }
        if chord == Chord::Ctrl('t') {
            let typed = self.field.constraint(project);
            self.shortenings =
                typed.map(|typed| OfferList::for_shortening(project, self.id, typed.formula));
            return Reaction::Stay;
        }
        let is_handled = self.field.key(chord, project);
        if !is_handled && let Chord::UP | Chord::DOWN = chord {
            let text = self.field.outlined(self.width, &self.annotations(project));
            self.field.move_by_row(chord.step().unwrap_or(0), &text);
        }
        // Tab completes a word even if no completions are on offer yet.
        if !is_handled && chord == Chord::TAB {
            self.field.offer_completions(project);
            self.field.key(chord, project);
        }
        Reaction::Stay
    }

    fn cancel(&mut self) -> Reaction {
        match self.shortenings.take() {
            Some(_) => Reaction::Stay,
            None => Reaction::Close,
        }
    }

    fn applies_text(&self) -> bool {
        true
    }

    fn paste(&mut self, text: &str, workbench: &Workbench) {
        if self.shortenings.is_none() {
            self.field.paste(text, workbench.project());
        }
    }

    fn poll(&mut self, workbench: &Workbench) {
        if let Some(offers) = &mut self.shortenings {
            offers.poll(workbench);
        }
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
                orders: OrdersPreview::default(),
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
                if !task.is_running() {
                    preview.orders.poll(workbench, edit);
                }
            }
        }
    }

    fn draw(&mut self, frame: &mut Frame, body: Rect, workbench: &Workbench) {
        if let Some(offers) = &mut self.shortenings {
            return offers.draw(frame, body, workbench);
        }
        let project = workbench.project();
        let width = inner_width(body.width);
        self.width = width;
        let annotations = self.annotations(project);
        let text = self.field.outlined(width, &annotations);
        let title = Para::new().entry(project, self.id);
        let note = Para::of(Role::Dim, self.key.name());
        let inside = docked_box(frame, body, title, note, text.rows.len() + ROWS_BELOW_TEXT);
        let height = usize::from(inside.height);

        // A formula that is too long for the box scrolls with its cursor.
        let text_height = height.saturating_sub(ROWS_BELOW_TEXT).max(1);
        let top = top_to_show(self.top, text.cursor_row, text_height, text.rows.len());
        self.top = top;
        let text_area = Rect {
            height: inside.height.min(text_height as u16),
            ..inside
        };
        draw::scrollbar(frame.buffer_mut(), text_area, top, text.rows.len());
        let mut lines: Vec<_> = text.rows.into_iter().skip(top).take(text_height).collect();
        lines.push(Para::new());
        let feedback = draw::wrap_all(&[self.feedback(project)], width);
        lines.extend(feedback.into_iter().take(MAX_FEEDBACK_ROWS));
        lines.extend(
            self.preview
                .iter()
                .flat_map(|preview| preview.orders.lines()),
        );
        let rows_left = height.saturating_sub(lines.len());
        lines.extend(self.field.completion_lines(project, rows_left));
        lines.extend(draw::wrap_all(&annotations.remarks, width));
        draw::lines(frame.buffer_mut(), inside, lines);

        let cursor_row = inside
            .rows()
            .nth(text.cursor_row.saturating_sub(top))
            .unwrap_or_default();
        place_cursor(frame, cursor_row, text.cursor_column);
    }

    /// The last hint shows the operators of the notation that is being typed.
    fn hints(&self) -> KeyHints {
        const APPLY: (&str, &str) = ("Enter", "apply");
        const COMPLETE: (&str, &str) = ("Tab", "complete");
        const SHORTEN: (&str, &str) = ("Ctrl+T", "shorten");
        if let Some(offers) = &self.shortenings {
            return offers.hints();
        }
        match self.field.notation() {
            Notation::Standard => &[APPLY, COMPLETE, SHORTEN, ("! & |", "not, and, or")],
            Notation::CodeRule => &[APPLY, COMPLETE, SHORTEN, ("- + /", "not, and, or")],
            Notation::PrNumber => &[APPLY, COMPLETE, SHORTEN, ("- / +", "not, or, and")],
            Notation::Keyword | Notation::Sap | Notation::Teamcenter => {
                &[APPLY, COMPLETE, SHORTEN, ("NOT AND OR", "join")]
            }
            Notation::LogicNg => &[APPLY, COMPLETE, SHORTEN, ("~ & |", "not, and, or")],
            Notation::Windchill => &[APPLY, COMPLETE, SHORTEN, ("! && ||", "not, and, or")],
            Notation::Odoo => &[APPLY, COMPLETE, SHORTEN, ("A: x,B: y", "list values")],
        }
    }
}
