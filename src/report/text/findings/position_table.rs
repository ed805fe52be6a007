//! Draws the table that says which vehicles get which materials at one position.
//!
//! If the formulas of its rows are simple, it is a grid with a column of "yes" and "no" for each
//! option. Otherwise each row is written with its formula.

use unicode_width::UnicodeWidthStr;

use crate::advice::position_table::{PositionTable, RowState, TableRow};
use crate::check::Literal;
use crate::formula::{Atom, Formula, Junction};
use crate::model::{OptionId, Project, TypeSet};
use crate::report::prose::{Para, Role};

/// The greatest width of all option columns together. A wider table is written with formulas.
const MAX_GRID_WIDTH: usize = 36;
/// The most lines of the grid that one row of the table may take.
const MAX_LINES_PER_ROW: usize = 4;

/// Options that a vehicle has or lacks, all at once. It is one line of the grid.
type Conjunction = Vec<Literal>;

/// Returns the title and the lines of the table.
pub fn table(project: &Project, table: &PositionTable) -> Vec<Para> {
    let mut title = Para::of(Role::Strong, "Which vehicles get what");
    if let Some(list) = table.list {
        title = title.plain(" in ").assembly(project, list);
    }
    if let Some(id) = table.product_type {
        title = title.in_types(project, &TypeSet::only(id));
    }
    let mut paras = vec![title];
    match grid(project, &table.rows) {
        Some(lines) => paras.extend(lines),
        None => paras.extend(table.rows.iter().map(|row| row_with_formula(project, row))),
    }
    if !table.is_complete {
        paras.push(Para::of(Role::Dim, "  and more combinations"));
    }
    paras
}

/// Draws the rows as a grid. It returns `None` if a formula is too complex for that, or if the
/// grid would have no column or be too wide.
fn grid(project: &Project, rows: &[TableRow]) -> Option<Vec<Para>> {
    let mut lines = Vec::new();
    for row in rows {
        for combination in combinations(row.when.as_ref()?)? {
            lines.push((combination, row));
        }
    }
    let literals = lines.iter().flat_map(|(combination, _)| combination);
    let mut columns: Vec<Atom> = literals.map(|&(atom, _)| atom).collect();
    columns.sort_unstable();
    columns.dedup();

    let code = |atom| project.code(OptionId::of(atom));
    let column_width = |atom| code(atom).width().max("yes".len()) + 1;
    let width: usize = columns.iter().map(|&atom| column_width(atom)).sum();
    if columns.is_empty() || width > MAX_GRID_WIDTH {
        return None;
    }
    let draw_cells = |cell: &dyn Fn(Atom) -> Para| {
        let mut line = Para::new().padded(2);
        for &atom in &columns {
            line = line.then(cell(atom).padded(column_width(atom)));
        }
        line
    };
    let mut paras = vec![draw_cells(&|atom| Para::of(Role::Option, code(atom)))];
    for (combination, row) in &lines {
        let cells = draw_cells(&|atom| yes_or_no(combination, atom));
        paras.push(append_materials(cells.plain(" ").hanging(), project, row));
    }
    Some(paras)
}

/// Draws one cell of the grid. A dot means that the option makes no difference.
fn yes_or_no(combination: &Conjunction, atom: Atom) -> Para {
    match combination.iter().find(|&&(other, _)| other == atom) {
        Some((_, true)) => Para::of(Role::Plain, "yes"),
        Some((_, false)) => Para::of(Role::Plain, "no"),
        None => Para::of(Role::Dim, "·"),
    }
}

fn row_with_formula(project: &Project, row: &TableRow) -> Para {
    let start = append_materials(Para::new().padded(2), project, row);
    let line = match &row.when {
        Some(Formula::Const(true)) => start.dim(" for every vehicle"),
        Some(when) => start.dim(" for ").formula(project, when),
        None => start.dim(" for vehicles that no short formula describes"),
    };
    Para { hang: 6, ..line }
}

/// Appends what the row's vehicles get, and links the line to the first of those materials.
fn append_materials(start: Para, project: &Project, row: &TableRow) -> Para {
    let names = row.gets.iter().map(|&id| Para::new().entry(project, id));
    let materials = Para::new().series(names, "and");
    let result = match row.state {
        RowState::Gap => Para::of(Role::Error, "✖ gap"),
        RowState::Overlap => Para::of(Role::Error, "✖ overlap ").then(materials),
        RowState::Filled => materials,
        RowState::Empty => Para::of(Role::Dim, "nothing"),
    };
    Para {
        link: row.gets.first().map(|&id| id.into()),
        ..start.then(result)
    }
}

/// Multiplies the formula out into combinations, of which a vehicle must meet at least one. It
/// returns `None` if there would be too many, or if the formula is more than "and" and "or" over
/// options and their negations.
fn combinations(formula: &Formula) -> Option<Vec<Conjunction>> {
    let all = match formula {
        Formula::Const(true) => vec![Vec::new()],
        Formula::Atom(atom) => vec![vec![(*atom, true)]],
        Formula::Not(inner) => match **inner {
            Formula::Atom(atom) => vec![vec![(atom, false)]],
            _ => return None,
        },
        Formula::Or(alternatives) => {
            let mut all = Vec::new();
            for alternative in alternatives.iter() {
                all.extend(combinations(alternative)?);
            }
            all
        }
        Formula::And(_) => {
            let mut all = vec![Vec::new()];
            for factor in Junction::And.split(formula) {
                all = consistent_pairs(&all, &combinations(factor)?);
                if all.len() > MAX_LINES_PER_ROW {
                    return None;
                }
            }
            all
        }
        _ => return None,
    };
    (all.len() <= MAX_LINES_PER_ROW).then_some(all)
}

/// Joins each combination on the left with each on the right, and drops those that would both have
/// and lack an option.
fn consistent_pairs(left: &[Conjunction], right: &[Conjunction]) -> Vec<Conjunction> {
    let mut pairs = Vec::new();
    for first in left {
        for second in right {
            let joined = [first.as_slice(), second].concat();
            if joined
                .iter()
                .all(|&(atom, has)| !joined.contains(&(atom, !has)))
            {
                pairs.push(joined);
            }
        }
    }
    pairs
}
