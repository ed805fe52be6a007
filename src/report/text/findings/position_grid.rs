//! Draws a position's grid, which has a column for each family.

use crate::advice::position_table::{
    Cell, Column, ColumnValue, Grid, GridRow, Heading, RowChoice, RowState,
};
use crate::model::{MaterialId, Project};
use crate::report::prose::{Para, Role, cut};
use crate::util::text::listed;

const MAX_COLUMN_WIDTH: usize = 24;
const BLANKS_BETWEEN_COLUMNS: usize = 2;

/// The text of a grid, before it is known how many columns fit.
pub struct GridText {
    /// For each column, its heading and then its cells, all of one width.
    columns: Vec<Vec<Para>>,
    /// The heading of the last column, and then what each row gets.
    outcomes: Vec<Para>,
    /// Whether a cell was too long for its column.
    pub is_cut: bool,
}

impl GridText {
    pub fn new(project: &Project, grid: &Grid) -> Self {
        let mut is_cut = false;
        let mut columns = Vec::new();
        for (index, column) in grid.columns.iter().enumerate() {
            let cells = grid
                .rows
                .iter()
                .map(|row| cell(project, column, &row.cells[index]));
            let texts: Vec<_> = [heading(project, column)]
                .into_iter()
                .chain(cells)
                .collect();
            let widest_cell = texts[1..].iter().map(Para::width).max().unwrap_or(0);
            is_cut |= widest_cell > MAX_COLUMN_WIDTH;
            let width = widest_cell.max(texts[0].width()).min(MAX_COLUMN_WIDTH);
            let fitted = |text| cut(text, width).padded(width + BLANKS_BETWEEN_COLUMNS);
            columns.push(texts.into_iter().map(fitted).collect());
        }
        let outcomes = grid.rows.iter().map(|row| chosen_outcome(project, row));
        Self {
            columns,
            outcomes: [Para::of(Role::Dim, "gets")]
                .into_iter()
                .chain(outcomes)
                .collect(),
            is_cut,
        }
    }

    pub fn outcome_width(&self) -> usize {
        self.outcomes.iter().map(Para::width).max().unwrap_or(0)
    }

    /// Returns how many columns from `first` on fit into the width.
    pub fn fitting(&self, first: usize, width: usize) -> usize {
        let mut used = 0;
        let fits = |column: &&Vec<Para>| {
            used += column[0].width();
            used <= width
        };
        self.columns.iter().skip(first).take_while(fits).count()
    }

    /// Returns the headings and then the rows, with `count` columns from `first` on.
    pub fn lines(&self, first: usize, count: usize) -> Vec<Para> {
        let line = |(index, outcome): (usize, &Para)| {
            let columns = self.columns.iter().skip(first).take(count);
            let cells = columns.map(|column| column[index].clone());
            let start = cells.fold(Para::new().padded(2), Para::then).hanging();
            Para {
                link: outcome.link,
                ..start.then(outcome.clone())
            }
        };
        self.outcomes.iter().enumerate().map(line).collect()
    }
}

/// Returns the name of a column.
pub fn heading(project: &Project, column: &Column) -> Para {
    const MAX_CODES: usize = 2;
    match column.heading {
        Heading::Types => Para::of(Role::Strong, "Type"),
        Heading::Family(id) => {
            let label = project.label(id);
            Para::of(Role::Strong, label.name.as_deref().unwrap_or(&label.id))
        }
        Heading::Options => {
            let codes: Vec<_> = column.options().map(|id| project.code(id)).collect();
            let more = if codes.len() > MAX_CODES { "/…" } else { "" };
            Para::of(
                Role::Strong,
                codes[..codes.len().min(MAX_CODES)].join("/") + more,
            )
        }
    }
}

fn is_single_option(column: &Column) -> bool {
    column.heading == Heading::Options && column.options().count() == 1
}

fn cell(project: &Project, column: &Column, cell: &Cell) -> Para {
    let word = |value: &ColumnValue| match *value {
        ColumnValue::Option(_) if is_single_option(column) => "yes".into(),
        ColumnValue::NoOption if is_single_option(column) => "no".into(),
        ColumnValue::NoOption => "none".into(),
        ColumnValue::Type(id) => project.code(id).into(),
        ColumnValue::Option(id) => match &project[id].value_of {
            Some((_, value)) => value.to_string(),
            None => project.code(id).into(),
        },
    };
    match cell {
        Cell::Any => Para::of(Role::Dim, "any"),
        Cell::Others(_) => Para::of(Role::Plain, "others"),
        Cell::OneOf(values) => Para::of(Role::Option, listed(values.iter().map(word), usize::MAX)),
    }
}

/// Says which vehicles the row has, with the names of their options.
pub fn vehicles_of_row(project: &Project, grid: &Grid, row: &GridRow) -> Para {
    let mut line = Para::new();
    for (column, cell) in grid.columns.iter().zip(&row.cells) {
        let Some(values) = cell.values() else {
            continue;
        };
        let name = |value: &ColumnValue| match (*value, column.options().next()) {
            (ColumnValue::Type(id), _) => Para::of(Role::Plain, "type ").mention(project, id),
            (ColumnValue::Option(id), _) => Para::new().literal(project, (id.atom(), true)),
            (_, Some(only)) if is_single_option(column) => {
                Para::new().literal(project, (only.atom(), false))
            }
            _ => Para::of(Role::Plain, "none of ").then(heading(project, column)),
        };
        let opening = if line.width() == 0 {
            "Vehicles with "
        } else {
            ", and "
        };
        line = line.plain(opening).series(values.iter().map(name), "or");
    }
    if line.width() == 0 {
        line = line.plain("All vehicles");
    }
    line
}

fn chosen_outcome(project: &Project, row: &GridRow) -> Para {
    let Some(choice) = &row.choice else {
        return outcome(project, row.state, &row.gets);
    };
    let arrow = Para::of(Role::Good, "→ ");
    match choice {
        RowChoice::Material(id) => arrow.entry(project, *id),
        RowChoice::NewPart(part) => arrow.plain("new part ").push(Role::Strong, part),
        RowChoice::Nothing => arrow.plain("nothing"),
    }
}

/// Says what some vehicles get, and links to the first of those materials.
pub fn outcome(project: &Project, state: RowState, gets: &[MaterialId]) -> Para {
    let names = gets.iter().map(|&id| Para::new().entry(project, id));
    let materials = Para::new().series(names, "and");
    let text = match state {
        RowState::Gap => Para::of(Role::Error, "✖ gap"),
        RowState::Overlap => Para::of(Role::Error, "✖ overlap ").then(materials),
        RowState::Filled => materials,
        RowState::Empty => Para::of(Role::Dim, "nothing"),
    };
    Para {
        link: gets.first().map(|&id| id.into()),
        ..text
    }
}
