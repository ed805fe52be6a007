//! A position's table of option combinations against materials.

use unicode_width::UnicodeWidthStr;

use crate::advice::position_table::{PositionTable, RowState};
use crate::check::Literal;
use crate::formula::{Atom, Formula, Junction};
use crate::model::{OptionId, Project, TypeSet};
use crate::report::prose::{Para, Role};

/// Wider than this, the options are written as formulas instead of columns.
const WIDEST_COLUMNS: usize = 36;
const MOST_LINES_A_ROW: usize = 4;

pub fn table(project: &Project, table: &PositionTable) -> Vec<Para> {
    let title = Para::of(Role::Strong, "Which vehicles get what");
    let title = table.list.into_iter().fold(title, |title, list| {
        title.plain(" in ").assembly(project, list)
    });
    let mut paras = vec![table.product_type.into_iter().fold(title, |title, id| {
        title.in_types(project, &TypeSet::only(id))
    })];
    let results = table.rows.iter().map(|row| {
        let materials = Para::new().series(
            row.gets.iter().map(|&id| Para::new().entry(project, id)),
            "and",
        );
        let result = match row.state {
            RowState::Gap => Para::of(Role::Error, "✖ gap"),
            RowState::Overlap => Para::of(Role::Error, "✖ overlap ").then(materials),
            RowState::Filled => materials,
            RowState::Empty => Para::of(Role::Dim, "nothing"),
        };
        Para {
            link: row.gets.first().map(|&id| id.into()),
            ..result
        }
    });
    let combinations: Option<Vec<_>> = table
        .rows
        .iter()
        .map(|row| combinations(row.when.as_ref()?))
        .collect();
    let mut columns: Vec<Atom> = combinations
        .iter()
        .flatten()
        .flatten()
        .flatten()
        .map(|&(atom, _)| atom)
        .collect();
    columns.sort_unstable();
    columns.dedup();
    let code = |atom| project.code(OptionId::of(atom));
    let width = |atom| code(atom).width().max(3) + 1;
    let fits = (1..=WIDEST_COLUMNS).contains(&columns.iter().map(|&atom| width(atom)).sum());
    match combinations.filter(|_| fits) {
        Some(combinations) => {
            let cells = |cell: &dyn Fn(Atom) -> Para| {
                columns.iter().fold(Para::new().padded(2), |line, &atom| {
                    line.then(cell(atom).padded(width(atom)))
                })
            };
            paras.push(cells(&|atom| Para::of(Role::Option, code(atom))));
            for (result, combinations) in results.zip(combinations) {
                for combination in combinations {
                    let cell = |atom| match combination.iter().find(|&&(other, _)| other == atom) {
                        Some(&(_, has)) => Para::of(Role::Plain, if has { "yes" } else { "no" }),
                        None => Para::of(Role::Dim, "·"),
                    };
                    paras.push(Para {
                        link: result.link,
                        ..cells(&cell).plain(" ").hanging().then(result.clone())
                    });
                }
            }
        }
        None => paras.extend(results.zip(&table.rows).map(|(result, row)| {
            let start = Para {
                link: result.link,
                ..Para::new().padded(2).then(result)
            };
            let line = match &row.when {
                Some(Formula::Const(true)) => start.dim(" for every vehicle"),
                Some(when) => start.dim(" for ").formula(project, when),
                None => start.dim(" for vehicles that no short formula describes"),
            };
            Para { hang: 6, ..line }
        })),
    }
    paras.extend((!table.is_complete).then(|| Para::of(Role::Dim, "  and more combinations")));
    paras
}

/// The formula as a few conjunctions of literals, if it is that simple.
fn combinations(formula: &Formula) -> Option<Vec<Vec<Literal>>> {
    let all =
        match formula {
            Formula::Const(true) => vec![Vec::new()],
            Formula::Atom(atom) => vec![vec![(*atom, true)]],
            Formula::Not(inner) => vec![vec![(
                *inner
                    .atoms()
                    .first()
                    .filter(|_| matches!(**inner, Formula::Atom(_)))?,
                false,
            )]],
            Formula::Or(ways) => ways
                .iter()
                .map(combinations)
                .collect::<Option<Vec<_>>>()?
                .concat(),
            Formula::And(_) => Junction::And.split(formula).iter().try_fold(
                vec![Vec::new()],
                |so_far, factor| {
                    let ways = combinations(factor)?;
                    let product = so_far.iter().flat_map(|start: &Vec<Literal>| {
                        ways.iter().map(move |way| [start.as_slice(), way].concat())
                    });
                    let consistent = product
                        .filter(|all| all.iter().all(|&(atom, has)| !all.contains(&(atom, !has))));
                    Some(consistent.collect::<Vec<_>>()).filter(|all| all.len() <= MOST_LINES_A_ROW)
                },
            )?,
            _ => return None,
        };
    Some(all).filter(|all| all.len() <= MOST_LINES_A_ROW)
}
