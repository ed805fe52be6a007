//! The popup that edits one position as a table. Choices pile up in the table, with a preview of the
//! one edit that they come to, until that is applied.

use ratatui::Frame;
use ratatui::layout::{Position, Rect};

use super::choices;
use super::grid_view::GridView;
use crate::advice::effect::{Repair, preview};
use crate::advice::position_table::{Column, Grid, NewMember, RowChoice, edit_for_choices};
use crate::check::{Analysis, Control};
use crate::model::{EntryId, PositionId, Problem, Project, TypeId, TypeSet};
use crate::report::prose::{Para, Role};
use crate::report::text::findings::change;
use crate::report::text::findings::position_grid::vehicles_of_row;
use crate::sat::SolveResult;
use crate::tui::commands::command::Command;
use crate::tui::keys::chord::Chord;
use crate::tui::popups::editor::FormulaEditor;
use crate::tui::popups::orders_preview::OrdersPreview;
use crate::tui::popups::pickers::list::{PickerItem, PickerList};
use crate::tui::popups::popup::{Action, KeyHints, Popup, Reaction};
use crate::tui::widgets::draw::{self, error_line};
use crate::tui::widgets::scroll::clamped_index;
use crate::workbench::{Task, Workbench};

const MAX_ROWS: usize = 400;

/// A round through the positions that have no part for a new option.
#[derive(Clone)]
pub struct Round {
    member: NewMember,
    /// The next is at the end.
    remaining: Vec<PositionId>,
    total: usize,
}

impl Round {
    pub fn new(member: NewMember, positions: &[PositionId]) -> Self {
        Self {
            member,
            remaining: positions.iter().rev().copied().collect(),
            total: positions.len(),
        }
    }
}

pub struct TableEditor {
    position: PositionId,
    product_type: Option<TypeId>,
    round: Option<Round>,
    /// This is `None` until it has been made, and if it cannot be.
    grid: Option<Grid>,
    /// Makes the grid or splits a row. It gives the row for the cursor too.
    grid_task: Option<Task<Result<(Grid, usize), Problem>>>,
    /// Why there is no grid, or why the last key did nothing.
    problem: Option<Problem>,
    /// This is `None` while no row has a choice.
    preview: Option<Task<Result<Repair, Problem>>>,
    orders: OrdersPreview,
    list: Option<OpenList>,
    view: GridView,
}

enum OpenList {
    Parts(PickerList<RowChoice>),
    Columns(PickerList<Column>),
}

impl TableEditor {
    pub fn new(position: PositionId, product_type: Option<TypeId>) -> Self {
        Self {
            position,
            product_type,
            round: None,
            grid: None,
            grid_task: None,
            problem: None,
            preview: None,
            orders: OrdersPreview::default(),
            list: None,
            view: GridView::default(),
        }
    }

    /// Returns the editor for the round's next position, if there is one.
    pub fn next_of(mut round: Round) -> Option<Self> {
        let position = round.remaining.pop()?;
        Some(Self {
            round: Some(round),
            ..Self::new(position, None)
        })
    }

    fn next_step(&self) -> Option<Action> {
        Self::next_of(self.round.clone()?).map(Action::open)
    }

    fn has_choices(&self) -> bool {
        let mut rows = self.grid.iter().flat_map(|grid| &grid.rows);
        rows.any(|row| row.choice.is_some())
    }

    /// Sets or takes back the choice of the row under the cursor.
    fn choose(&mut self, choice: Option<RowChoice>) {
        if let Some(row) = self
            .grid
            .as_mut()
            .and_then(|grid| grid.rows.get_mut(self.view.cursor))
        {
            let is_as_now =
                |choice: &_| matches!(choice, RowChoice::Material(id) if row.gets == [*id]);
            row.choice = choice.filter(|choice| !is_as_now(choice));
        }
        self.preview = None;
        self.orders = OrdersPreview::default();
    }

    fn start_split(&mut self, column: Column, workbench: &Workbench) {
        let (Some(mut grid), row) = (self.grid.clone(), self.view.cursor) else {
            return;
        };
        self.grid_task = workbench.ask(move |analysis, control| {
            Ok(if grid.split(analysis, row, &column, control)? {
                Ok((grid, row))
            } else {
                Err(Problem::new(
                    "the vehicles of this row do not differ in that",
                ))
            })
        });
    }

    /// Passes a key or a click to the open list, and acts on what it chooses.
    fn use_list(&mut self, input: ListInput, workbench: &Workbench) {
        let (Some(grid), Some(analysis)) = (&self.grid, workbench.current_analysis()) else {
            return;
        };
        let vehicles = &analysis.vehicles;
        match &mut self.list {
            Some(OpenList::Parts(list)) => {
                let find = |query: &str| choices::parts(vehicles, grid, query);
                if let Some(choice) = input.pass_to(list, find) {
                    self.list = None;
                    self.choose(Some(choice));
                }
            }
            Some(OpenList::Columns(list)) => {
                let find = |query: &str| choices::columns(vehicles, grid, query);
                if let Some(column) = input.pass_to(list, find) {
                    self.list = None;
                    self.start_split(column, workbench);
                }
            }
            None => {}
        }
    }

    fn ask_for_part(&mut self) {
        let title = Para::of(Role::Strong, "Choose their part, or type a new part number");
        self.list = Some(OpenList::Parts(PickerList::new(title)));
    }

    fn apply(&mut self, then_save: bool) -> Reaction {
        let mut actions = Vec::new();
        if self.has_choices() {
            match self.preview.as_ref().and_then(Task::result) {
                None => return Reaction::NotReady,
                Some(Ok(Ok(offer))) => actions.push(Action::Apply(offer.edit.clone())),
                Some(_) => return Reaction::Stay,
            }
        }
        actions.extend(then_save.then_some(Action::Run(Command::Save)));
        actions.extend(self.next_step());
        Reaction::Finish(actions)
    }

    /// Leaves the table for the formula of the row's material, or else for that of the position.
    fn edit_as_formula(&mut self, project: &Project) -> Reaction {
        if self.has_choices() {
            self.problem = Some(Problem::new(
                "first press a to apply your choices, or u to take one back",
            ));
            return Reaction::Stay;
        }
        let row = self
            .grid
            .as_ref()
            .and_then(|grid| grid.rows.get(self.view.cursor));
        let material = row.and_then(|row| row.gets.first());
        let id = material.map_or(EntryId::from(self.position), |&id| id.into());
        match FormulaEditor::of(project, id) {
            Some(editor) => Action::open(editor.followed_by(self.next_step())).into(),
            None => Reaction::Stay,
        }
    }

    /// Returns what stands below the rows: which vehicles the selected one has, and the preview.
    fn footer(&self, workbench: &Workbench, grid: &Grid) -> Vec<Para> {
        let project = workbench.project();
        let mut paras = Vec::from_iter(self.problem.as_ref().map(error_line));
        match self.preview.as_ref().map(Task::result) {
            None => {}
            Some(None) => paras.push(Para::of(Role::Dim, "Working it out…")),
            Some(Some(Err(why))) => paras.push(Para::of(Role::Error, why.to_string())),
            Some(Some(Ok(Err(problem)))) => paras.push(error_line(problem)),
            Some(Some(Ok(Ok(offer)))) => {
                paras.extend(change::outcome(project, &offer.edit, &offer.effect));
                paras.extend(self.orders.lines());
                let today = workbench.settings().date;
                let mut materials = project.materials_of(self.position).iter();
                if materials.any(|&id| project[id].scope.valid_from > Some(today)) {
                    let text = "▲ The parts that start later are left as they are.";
                    paras.push(Para::of(Role::Warning, text));
                }
            }
        }
        let selected = grid.rows.get(self.view.cursor);
        paras.extend(selected.map(|row| vehicles_of_row(project, grid, row)));
        paras
    }
}

#[derive(Clone, Copy)]
enum ListInput {
    Key(Chord),
    Click(Position),
}

impl ListInput {
    fn pass_to<T: Clone>(
        self,
        list: &mut PickerList<T>,
        find: impl Fn(&str) -> Vec<PickerItem<T>>,
    ) -> Option<T> {
        match self {
            Self::Key(chord) => list.key(chord, find),
            Self::Click(at) => list.click(at, find),
        }
    }
}

/// Makes the grid, and finds the row to start on: that of the new option, or the first with a fault.
fn first_grid(
    analysis: &Analysis,
    position: PositionId,
    product_type: Option<TypeId>,
    member: Option<NewMember>,
    control: &Control,
) -> SolveResult<Result<(Grid, usize), Problem>> {
    let Some(mut grid) = Grid::of(analysis, position, product_type, MAX_ROWS, control)? else {
        let message = format!("there is no table of 1 to {MAX_ROWS} rows for this position");
        let help = "choosing a type with t makes it smaller";
        return Ok(Err(Problem::new(message).help(Some(help.into()))));
    };
    let row = match member {
        Some(member) => {
            let column = Column::of_family(&analysis.vehicles, &member.family);
            grid.single_out(analysis, &column, member.option, control)?
        }
        None => grid.rows.iter().position(|row| row.state.is_fault()),
    };
    Ok(Ok((grid, row.unwrap_or(0))))
}

impl Popup for TableEditor {
    fn key(&mut self, chord: Chord, workbench: &Workbench) -> Reaction {
        if self.grid_task.is_some() || self.grid.is_none() && self.problem.is_none() {
            return Reaction::NotReady;
        }
        let Some(grid) = &self.grid else {
            return Reaction::Finish(Vec::from_iter(self.next_step()));
        };
        let (rows, columns) = (grid.rows.len(), grid.columns.len());
        self.problem = None;
        if self.list.is_some() {
            self.use_list(ListInput::Key(chord), workbench);
            return Reaction::Stay;
        }
        match chord {
            Chord::ENTER => self.ask_for_part(),
            Chord::Char('s') => {
                let title = Para::of(Role::Strong, "Split the row by a family or an option");
                self.list = Some(OpenList::Columns(PickerList::new(title)));
            }
            Chord::Char('u') => self.choose(None),
            Chord::Char('e') => return self.edit_as_formula(workbench.project()),
            Chord::Char('a') | Chord::Ctrl('s') => return self.apply(chord == Chord::Ctrl('s')),
            Chord::LEFT => {
                self.view.first_column = clamped_index(self.view.first_column, -1, columns)
            }
            Chord::RIGHT => {
                self.view.first_column = clamped_index(self.view.first_column, 1, columns)
            }
            Chord::Char('J') => self.view.preview_top += 1,
            Chord::Char('K') => self.view.preview_top = self.view.preview_top.saturating_sub(1),
            _ => {
                self.view.cursor =
                    clamped_index(self.view.cursor, chord.vi_step().unwrap_or(0), rows)
            }
        }
        Reaction::Stay
    }

    fn cancel(&mut self) -> Reaction {
        match self.list.take() {
            Some(_) => Reaction::Stay,
            None => Reaction::Close,
        }
    }

    fn paste(&mut self, text: &str, _: &Workbench) {
        match &mut self.list {
            Some(OpenList::Parts(list)) => list.paste(text),
            Some(OpenList::Columns(list)) => list.paste(text),
            None => {}
        }
    }

    fn click(&mut self, at: Position, workbench: &Workbench) -> Reaction {
        if self.list.is_some() {
            self.use_list(ListInput::Click(at), workbench);
        } else if self.grid_task.is_none() && self.view.rows_area.contains(at) {
            let row = self.view.top + usize::from(at.y - self.view.rows_area.y);
            if std::mem::replace(&mut self.view.cursor, row) == row {
                self.ask_for_part();
            }
        }
        Reaction::Stay
    }

    fn poll(&mut self, workbench: &Workbench) {
        if self.grid.is_none() && self.grid_task.is_none() && self.problem.is_none() {
            let (position, product_type) = (self.position, self.product_type);
            let member = self.round.as_ref().map(|round| round.member.clone());
            self.grid_task = workbench.ask(move |analysis, control| {
                first_grid(analysis, position, product_type, member, control)
            });
        }
        if let Some(task) = self.grid_task.take_if(Task::poll) {
            match task.result() {
                Some(Ok(Ok((grid, row)))) => {
                    (self.grid, self.view.cursor) = (Some(grid.clone()), *row)
                }
                Some(Ok(Err(problem))) => self.problem = Some(problem.clone()),
                Some(Err(why)) => self.problem = Some(Problem::new(why.to_string())),
                None => {}
            }
        }
        if self.preview.is_none()
            && self.has_choices()
            && let Some(grid) = self.grid.clone()
        {
            self.preview = workbench.ask(move |analysis, control| {
                match edit_for_choices(analysis, &grid, control)? {
                    Ok(edit) => preview(analysis, edit, control).map(Ok),
                    Err(problem) => Ok(Err(problem)),
                }
            });
        }
        if let Some(task) = &mut self.preview {
            task.poll();
            if let Some(Ok(offer)) = task.value() {
                self.orders.poll(workbench, &offer.edit);
            }
        }
    }

    fn draw(&mut self, frame: &mut Frame, body: Rect, workbench: &Workbench) {
        let project = workbench.project();
        let mut title = Para::new()
            .entry(project, self.position)
            .in_list(project, self.position);
        if let Some(id) = self.product_type {
            title = title.plain(", only").in_types(project, &TypeSet::only(id));
        }
        let note = self.round.as_ref().map_or_else(Para::new, |round| {
            let (code, total) = (project.code(round.member.option), round.total);
            Para::of(
                Role::Dim,
                format!("for {code}, {} of {total}", total - round.remaining.len()),
            )
        });
        let inside = draw::pane(frame.buffer_mut(), body, title, note, true);
        let Some(grid) = &self.grid else {
            let waiting = || Para::of(Role::Dim, "Working it out…");
            let line = self.problem.as_ref().map_or_else(waiting, error_line);
            return draw::lines(
                frame.buffer_mut(),
                inside,
                draw::wrap_all(&[line], inside.width),
            );
        };
        let footer = self.footer(workbench, grid);
        self.view
            .draw(frame.buffer_mut(), inside, project, grid, &footer);
        if let Some(analysis) = workbench.current_analysis() {
            let vehicles = &analysis.vehicles;
            match &mut self.list {
                Some(OpenList::Parts(list)) => {
                    list.draw(frame, body, |query| choices::parts(vehicles, grid, query));
                }
                Some(OpenList::Columns(list)) => {
                    list.draw(frame, body, |query| choices::columns(vehicles, grid, query));
                }
                None => {}
            }
        }
    }

    fn hints(&self) -> KeyHints {
        const CHOOSE: (&str, &str) = ("Enter", "choose its part");
        const SPLIT: (&str, &str) = ("s", "split");
        if self.list.is_some() {
            &[("type", "to narrow"), ("↑↓", "choose"), ("Enter", "take")]
        } else if self.has_choices() {
            &[
                ("a", "apply"),
                CHOOSE,
                SPLIT,
                ("u", "take back"),
                ("J K", "scroll"),
            ]
        } else if self.round.is_some() {
            &[CHOOSE, SPLIT, ("e", "edit as formula"), ("a", "next")]
        } else {
            &[CHOOSE, ("s", "split by a family"), ("e", "edit as formula")]
        }
    }
}
