//! Shows rows of a table of combinations in aligned columns: those of a variant table, and the
//! combinations that can be built.

use crate::advice::explain::TableRows;
use crate::check::Literal;
use crate::formula::Formula;
use crate::model::{Family, Project, TableCell, ValueTable, VariantTable, cell_text};
use crate::report::prose::{Para, Role, cut};
use crate::util::text::{counted, listed, thousands};

/// In an excerpt, a cell is cut to this width.
const MAX_CELL_WIDTH: usize = 28;
/// The most rows that an explanation shows of one table.
const MAX_ROWS_EXPLAINED: usize = 5;

/// Returns a line such as "12 allowed rows of Engine, Gearbox".
pub fn one_line(project: &Project, table: &VariantTable) -> Para {
    let noun = format!("{} row", table.listing().key().name());
    let columns = table.rows().columns().iter();
    let columns = listed(columns.map(|family| project.code(family.entry)), 12);
    Para::of(
        Role::Dim,
        format!("{} of ", counted(table.rows().row_count(), &noun)),
    )
    .push(Role::Option, columns)
}

pub fn cell(project: &Project, family: &Family, cell: &TableCell) -> Para {
    let role = if *cell == TableCell::Any {
        Role::Dim
    } else {
        Role::Option
    };
    Para::of(role, cell_text(project, family, cell))
}

pub fn header(project: &Project, family: &Family) -> Para {
    Para::of(Role::Strong, project.code(family.entry))
}

/// Returns the header and up to `max_rows` of these rows, each behind its number. A last line says
/// how many more there are.
pub fn excerpt(
    project: &Project,
    table: &ValueTable,
    rows: impl ExactSizeIterator<Item = usize>,
    max_rows: usize,
) -> Vec<Para> {
    let more = rows.len().saturating_sub(max_rows);
    let headers = table.columns().iter().map(|family| header(project, family));
    let mut lines = vec![Vec::from_iter(
        [Para::of(Role::Dim, "row")].into_iter().chain(headers),
    )];
    for row in rows.take(max_rows) {
        let cells = table.columns().iter().zip(table.row(row));
        let cells = cells.map(|(family, each)| cut(cell(project, family, each), MAX_CELL_WIDTH));
        lines.push(
            [Para::of(Role::Dim, (row + 1).to_string())]
                .into_iter()
                .chain(cells)
                .collect(),
        );
    }
    let mut lines = aligned(lines, MAX_CELL_WIDTH);
    if more > 0 {
        lines.push(Para::of(Role::Dim, format!("and {} more", thousands(more))));
    }
    lines
}

/// Joins the cells of each line in columns. A cell that is wider than `max_width` juts out.
pub fn aligned(lines: Vec<Vec<Para>>, max_width: usize) -> Vec<Para> {
    let mut widths = vec![0; lines.first().map_or(0, Vec::len)];
    for line in &lines {
        for (width, cell) in widths.iter_mut().zip(line) {
            *width = cell.width().min(max_width).max(*width);
        }
    }
    let joined = |cells: Vec<Para>| {
        let (mut line, mut start) = (Para::new(), 0);
        for (cell, width) in cells.into_iter().zip(&widths) {
            if start > 0 {
                line = line.plain("  ").padded(start);
            }
            line = line.then(cell);
            start += width + 2;
        }
        line
    };
    lines.into_iter().map(joined).collect()
}

/// Returns the rows of a table that an explanation rests on, or says that it has none that fits.
pub fn rows_that_matter(project: &Project, table: &VariantTable, rows: &TableRows) -> Vec<Para> {
    let shown = |rows: &[usize]| {
        excerpt(
            project,
            table.rows(),
            rows.iter().copied(),
            MAX_ROWS_EXPLAINED,
        )
    };
    let all_of = |given: &[Literal]| {
        Formula::all(given.iter().map(|&(atom, has)| Formula::literal(atom, has)))
    };
    match rows {
        TableRows::Forbidding(rows) => shown(rows),
        TableRows::Fitting { given, rows } if rows.is_empty() => {
            vec![Para::of(Role::Dim, "no row fits ").formula(project, &all_of(given))]
        }
        TableRows::Fitting { given, rows } => {
            let start = Para::of(Role::Dim, "with ")
                .formula(project, &all_of(given))
                .dim(" there is only");
            std::iter::once(start).chain(shown(rows)).collect()
        }
    }
}
