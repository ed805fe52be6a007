//! The rules of one type for other solvers.

use crate::model::{Project, TypeId};
use crate::util::text::printable;

/// Options are named in `c` lines; other variables are helpers that the options decide.
pub fn text(project: &Project, product_type: TypeId, date: jiff::civil::Date) -> String {
    let (options, cnf) = crate::queries::clauses::clauses(project, product_type, date);
    let names = (1..).zip(options).map(|(variable, id): (usize, _)| {
        format!("c {variable} {}\n", printable(project.code(id)))
    });
    let clauses = cnf.clauses().map(|clause| {
        clause
            .map(|literal| format!("{literal} "))
            .collect::<String>()
            + "0\n"
    });
    names
        .chain([format!(
            "p cnf {} {}\n",
            cnf.variables(),
            cnf.clauses().count()
        )])
        .chain(clauses)
        .collect()
}
