//! The popup that edits the variant table of a rule. Changes pile up in it, with a preview of the one
//! edit that they come to, until that is applied.

use std::sync::Arc;

use ratatui::Frame;
use ratatui::crossterm::event::KeyCode::{Delete, End, Home};
use ratatui::layout::{Position, Rect};

use super::rows_view::RowsView;
use crate::advice::effect::{Effect, effect_of};
use crate::check::ValidVehicles;
use crate::import::FamilyColumn;
use crate::model::{
    Edit, Problem, Project, RowChange, RuleId, TableCell, ValueTable, VariantTable, edits,
};
use crate::queries::vehicles::dead_rows;
use crate::report::prose::{Para, Role};
use crate::report::text::findings::change;
use crate::report::text::value_table;
use crate::tui::commands::command::Command;
use crate::tui::keys::chord::Chord;
use crate::tui::popups::layout::place_cursor;
use crate::tui::popups::orders_preview::OrdersPreview;
use crate::tui::popups::popup::{Action, KeyHints, Popup, Reaction};
use crate::tui::widgets::draw::{self, error_line};
use crate::tui::widgets::input::TextInput;
use crate::util::text::{counted, listed, thousands};
use crate::workbench::{Task, Workbench};

/// The most values that the hint below a typed cell names.
const MAX_VALUES_NAMED: usize = 30;

pub struct VariantTableEditor {
    rule: RuleId,
    table: Arc<VariantTable>,
    /// The table before each change so far, with the row that the cursor was on.
    earlier: Vec<(Arc<VariantTable>, usize)>,
    outcome: Outcome,
    /// The text of the selected cell, while it is typed.
    input: Option<TextInput>,
    /// Why the last key did nothing.
    problem: Option<Problem>,
    /// This is set by an Esc that would have dropped changes. A second one does.
    is_warned: bool,
    view: RowsView,
}

/// What comes of the table as it is now.
#[derive(Default)]
struct Outcome {
    /// This is `None` without changes.
    edit: Option<Edit>,
    effect: Option<Task<Effect>>,
    orders: OrdersPreview,
    dead_rows: Option<Task<Vec<usize>>>,
}

impl VariantTableEditor {
    /// Returns `None` if the rule has no table.
    pub fn of(project: &Project, rule: RuleId) -> Option<Self> {
        Some(Self {
            rule,
            table: project[rule].table()?.clone(),
            earlier: Vec::new(),
            outcome: Outcome::default(),
            input: None,
            problem: None,
            is_warned: false,
            view: RowsView::default(),
        })
    }

    fn rows(&self) -> &ValueTable {
        self.table.rows()
    }

    /// Returns the cells of the selected row, or `None` if the table has no rows.
    fn selected_cells(&self) -> Option<Vec<TableCell>> {
        (self.view.row < self.rows().row_count())
            .then(|| self.rows().row(self.view.row).cloned().collect())
    }

    fn selected_column<'a>(&self, project: &'a Project) -> FamilyColumn<'a> {
        FamilyColumn::new(project, self.rows().columns()[self.view.column].clone())
    }

    fn dead_rows(&self) -> Option<&[usize]> {
        Some(self.outcome.dead_rows.as_ref()?.value()?)
    }

    fn change(&mut self, change: &RowChange, project: &Project) -> Result<(), Problem> {
        let before = (self.table.clone(), self.view.row);
        self.set_text(&self.table.text_after(project, change), project)?;
        self.earlier.push(before);
        Ok(())
    }

    /// Makes the edit that gives the rule this table.
    fn set_text(&mut self, text: &str, project: &Project) -> Result<(), Problem> {
        let keys = [(self.table.listing().key(), Some(text.into()))];
        let edit = edits::set_keys(project, self.rule.into(), &keys)?;
        if let Some(table) = project.after(&edit)[self.rule].table() {
            self.table = table.clone();
        }
        self.outcome = Outcome {
            edit: (!edit.is_empty()).then_some(edit),
            ..Outcome::default()
        };
        self.view.move_by(0, 0, self.table.rows());
        Ok(())
    }

    fn start_typing(&mut self, project: &Project) {
        let text =
            |cells: Vec<TableCell>| self.selected_column(project).text(&cells[self.view.column]);
        self.input = self
            .selected_cells()
            .map(|cells| TextInput::new(text(cells).replace('\n', "; ")));
    }

    fn take_typed(&mut self, project: &Project) -> Result<(), Problem> {
        if let (Some(input), Some(mut cells)) = (&self.input, self.selected_cells()) {
            let cell = match input.text().trim() {
                "" => return Err(Problem::new("type a value, or * for any")),
                text => self.selected_column(project).cell(text)?,
            };
            if cell != cells[self.view.column] {
                cells[self.view.column] = cell;
                self.change(&RowChange::Replace(self.view.row, cells), project)?;
            }
        }
        self.input = None;
        Ok(())
    }

    /// Handles a key while no cell is being typed.
    fn command(&mut self, chord: Chord, project: &Project) -> Result<(), Problem> {
        let (row, selected) = (self.view.row, self.selected_cells());
        match chord {
            Chord::ENTER | Chord::Char('e') => self.start_typing(project),
            Chord::Char('c') => {
                let below = selected.as_ref().map_or(0, |_| row + 1);
                let cells =
                    selected.unwrap_or_else(|| vec![TableCell::Any; self.rows().columns().len()]);
                self.change(&RowChange::Insert(below, cells), project)?;
                self.view.row = below;
            }
            Chord::Char('d') | Chord::Key(Delete) if selected.is_some() => {
                self.change(&RowChange::Remove(row), project)?
            }
            Chord::Char('u') => {
                let (table, row) = self
                    .earlier
                    .pop()
                    .ok_or_else(|| Problem::new("nothing to take back"))?;
                self.view.row = row;
                self.set_text(table.text(), project)?;
            }
            Chord::Char('n') => {
                let dead = self.dead_rows().unwrap_or_default();
                let next = dead.iter().find(|&&other| other > row).or(dead.first());
                self.view.row = *next.ok_or_else(|| Problem::new("no row is marked"))?;
            }
            Chord::LEFT | Chord::Char('h') => self.view.move_by(0, -1, self.table.rows()),
            Chord::RIGHT | Chord::TAB | Chord::Char('l') => {
                self.view.move_by(0, 1, self.table.rows())
            }
            Chord::Key(Home) | Chord::Char('g') => self.view.row = 0,
            Chord::Key(End) | Chord::Char('G') => {
                self.view.move_by(isize::MAX, 0, self.table.rows())
            }
            _ => self
                .view
                .move_by(chord.vi_step().unwrap_or(0), 0, self.table.rows()),
        }
        Ok(())
    }

    /// Returns what stands below the rows and any typed text.
    fn footer(&self, project: &Project) -> Vec<Para> {
        let mut paras = Vec::from_iter(self.problem.as_ref().map(error_line));
        let family = &self.rows().columns()[self.view.column];
        let start = value_table::header(project, family).plain("  ").hanging();
        if self.input.is_some() {
            let reader = self.selected_column(project);
            let values = family
                .values()
                .map(|value| reader.text(&TableCell::one_of([value])));
            paras.push(start.dim(format!("* or some of {}", listed(values, MAX_VALUES_NAMED))));
            return paras;
        }
        if self.is_warned {
            paras.push(Para::of(
                Role::Warning,
                "▲ Esc again drops your changes, and a applies them.",
            ));
        }
        if let Some(edit) = &self.outcome.edit {
            match self.outcome.effect.as_ref().and_then(Task::result) {
                Some(Ok(effect)) => {
                    paras.extend(change::effects(project, &project.after(edit), effect))
                }
                Some(Err(why)) => paras.push(Para::of(Role::Error, why.to_string())),
                None => paras.push(Para::of(Role::Dim, "Working it out…")),
            }
            paras.extend(self.outcome.orders.lines());
        }
        if self
            .dead_rows()
            .is_some_and(|dead| dead.binary_search(&self.view.row).is_ok())
        {
            paras.push(Para::of(
                Role::Warning,
                "▲ No valid vehicle has this row, since other rules rule it out.",
            ));
        }
        if let Some(cells) = self.selected_cells() {
            paras.push(start.then(value_table::cell(project, family, &cells[self.view.column])));
        }
        paras
    }

    /// Returns the note on the border, which counts the rows.
    fn note(&self) -> Para {
        let note = Para::of(Role::Dim, counted(self.rows().row_count(), "row"));
        match self
            .outcome
            .dead_rows
            .as_ref()
            .map(|task| (task.result(), task.progress()))
        {
            Some((Some(Ok(dead)), _)) if dead.is_empty() => note,
            Some((Some(Ok(dead)), _)) => note.push(
                Role::Warning,
                format!(", ▲ {} in no vehicle", thousands(dead.len())),
            ),
            Some((Some(Err(why)), _)) => note.push(Role::Error, format!("  {why}")),
            Some((None, (done, total))) => note.dim(format!("  {}%…", done * 100 / total.max(1))),
            None => note,
        }
    }
}

impl Popup for VariantTableEditor {
    fn key(&mut self, chord: Chord, workbench: &Workbench) -> Reaction {
        let project = workbench.project();
        self.is_warned = false;
        self.problem = match (&mut self.input, chord) {
            (Some(_), Chord::ENTER) => self.take_typed(project).err(),
            (Some(input), _) => {
                input.key(chord);
                None
            }
            (None, Chord::Char('a') | Chord::Ctrl('s')) => {
                let apply = self.outcome.edit.take().map(Action::Apply);
                let save = (chord == Chord::Ctrl('s')).then_some(Action::Run(Command::Save));
                return Reaction::Finish(apply.into_iter().chain(save).collect());
            }
            (None, _) => self.command(chord, project).err(),
        };
        Reaction::Stay
    }

    fn cancel(&mut self) -> Reaction {
        self.problem = None;
        if self.input.take().is_some() {
            return Reaction::Stay;
        }
        if self.outcome.edit.is_some() && !std::mem::replace(&mut self.is_warned, true) {
            return Reaction::Stay;
        }
        Reaction::Close
    }

    fn paste(&mut self, text: &str, _: &Workbench) {
        if let Some(input) = &mut self.input {
            input.paste(text);
        }
    }

    fn applies_text(&self) -> bool {
        self.input.is_some()
    }

    fn click(&mut self, at: Position, workbench: &Workbench) -> Reaction {
        if self.input.is_none() && self.view.click(at, self.table.rows()) {
            self.start_typing(workbench.project());
        }
        Reaction::Stay
    }

    fn poll(&mut self, workbench: &Workbench) {
        let (rule, outcome) = (self.rule, &mut self.outcome);
        if let Some(edit) = &outcome.edit {
            if outcome.effect.is_none() {
                let edit = edit.clone();
                outcome.effect =
                    workbench.ask(move |analysis, control| effect_of(analysis, &edit, control));
            }
            // The findings matter most, so the rest waits for them.
            if outcome
                .effect
                .as_mut()
                .is_none_or(|task| !task.poll() && task.is_running())
            {
                return;
            }
            outcome.orders.poll(workbench, edit);
        }
        if let Some(task) = &mut outcome.dead_rows {
            task.poll();
        } else {
            let edit = outcome.edit.clone();
            outcome.dead_rows = workbench.ask(move |analysis, control| {
                let before = &analysis.vehicles;
                let project = edit.map_or_else(
                    || before.project.clone(),
                    |edit| before.project.after(&edit),
                );
                dead_rows(
                    &ValidVehicles::new(&project, before.settings, Some(before), control)?,
                    rule,
                    control,
                )
            });
        }
    }

    fn shows_progress(&self) -> bool {
        self.outcome
            .dead_rows
            .as_ref()
            .is_some_and(Task::is_running)
    }

    fn draw(&mut self, frame: &mut Frame, body: Rect, workbench: &Workbench) {
        let project = workbench.project();
        let title = Para::new()
            .entry(project, self.rule)
            .dim(format!("  {}", self.table.listing().key().name()));
        let inside = draw::pane(frame.buffer_mut(), body, title, self.note(), true);
        let typed = self
            .input
            .as_ref()
            .map(|input| input.wrapped(inside.width, |_| Role::Option));
        let mut footer: Vec<Para> = typed.iter().flat_map(|typed| typed.rows.clone()).collect();
        footer.extend(draw::wrap_all(&self.footer(project), inside.width));

        // An empty line stands between the rows and the footer.
        let height = usize::from(inside.height);
        let rows_height =
            (self.rows().row_count() + 1).min(height - (footer.len() + 1).min(height / 2)) as u16;
        let rows_area = Rect {
            height: rows_height,
            ..inside
        };
        let footer_area = Rect {
            y: rows_area.bottom() + 1,
            ..inside
        }
        .intersection(inside);
        let dead = self.outcome.dead_rows.as_ref().and_then(Task::value);
        self.view.draw(
            frame.buffer_mut(),
            rows_area,
            project,
            self.table.rows(),
            dead.map_or(&[], Vec::as_slice),
        );
        draw::lines(frame.buffer_mut(), footer_area, footer);
        if let Some(typed) = typed
            && let Some(row) = footer_area.rows().nth(typed.cursor_row)
        {
            place_cursor(frame, row, typed.cursor_column);
        }
    }

    fn hints(&self) -> KeyHints {
        const CELL: (&str, &str) = ("Enter", "edit cell");
        const COPY: (&str, &str) = ("c", "copy row");
        const REMOVE: (&str, &str) = ("d", "remove row");
        if self.input.is_some() {
            &[("Enter", "take"), (",", "between values")]
        } else if self.outcome.edit.is_some() {
            &[("a", "apply"), CELL, COPY, REMOVE, ("u", "take back")]
        } else {
            &[CELL, COPY, REMOVE, ("n", "next ▲")]
        }
    }
}
