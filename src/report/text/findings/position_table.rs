//! Shows which vehicles get which materials at one position: as a grid if that is small, and
//! otherwise with a formula for each row.

use super::position_grid::{GridText, outcome};
use crate::advice::position_table::{Grid, PositionTable, TableRow};
use crate::formula::Formula;
use crate::model::{Project, TypeSet};
use crate::report::prose::{Para, Role};

/// The greatest width of all the grid's columns together.
const MAX_GRID_WIDTH: usize = 48;

/// Returns the title and the lines of the table.
pub fn table(project: &Project, table: &PositionTable) -> Vec<Para> {
    let grid = table.grid.as_ref();
    let (product_type, lines) = grid
        .and_then(|grid| Some((grid.product_type, grid_lines(project, grid)?)))
        .unwrap_or_else(|| (table.product_type, formula_lines(project, table)));
    let mut title = Para::of(Role::Strong, "Which vehicles get what");
    if let Some(list) = table.list {
        title = title.plain(" in ").assembly(project, list);
    }
    if let Some(id) = product_type {
        title = title.in_types(project, &TypeSet::only(id));
    }
    [vec![title], lines].concat()
}

/// Returns `None` if the grid has no column, or cannot be shown in full.
fn grid_lines(project: &Project, grid: &Grid) -> Option<Vec<Para>> {
    let text = GridText::new(project, grid);
    let count = text.fitting(0, MAX_GRID_WIDTH);
    (count > 0 && count == grid.columns.len() && !text.is_cut).then(|| text.lines(0, count))
}

fn formula_lines(project: &Project, table: &PositionTable) -> Vec<Para> {
    let rows = table.rows.iter().map(|row| row_with_formula(project, row));
    let more = (!table.is_complete).then(|| Para::of(Role::Dim, "  and more combinations"));
    rows.chain(more).collect()
}

fn row_with_formula(project: &Project, row: &TableRow) -> Para {
    let start = outcome(project, row.state, &row.gets).indented(2);
    let line = match &row.when {
        Some(Formula::Const(true)) => start.dim(" for every vehicle"),
        Some(when) => start.dim(" for ").formula(project, when),
        None => start.dim(" for vehicles that no short formula describes"),
    };
    Para { hang: 6, ..line }
}
