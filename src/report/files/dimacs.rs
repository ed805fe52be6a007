//! Writes the rules of one type in DIMACS CNF, the text format that SAT solvers and model counters
//! read. `bomproof export` gets the clauses from `queries::clauses` and passes them here.

use crate::model::{OptionId, Project};
use crate::sat::ExactCnf;
use crate::util::text::printable;

/// Returns the text of the file. `options` are the first variables of `cnf`, and each is named in a
/// comment line. The other variables are helpers whose values follow from the options.
pub fn text(project: &Project, options: &[OptionId], cnf: &ExactCnf) -> String {
    let mut text = String::new();
    for (index, &option) in options.iter().enumerate() {
        text += &format!("c {} {}\n", index + 1, printable(project.code(option)));
    }
    text += &format!("p cnf {} {}\n", cnf.variables(), cnf.clauses().count());
    for clause in cnf.clauses() {
        for literal in clause {
            text += &format!("{literal} ");
        }
        text += "0\n";
    }
    text
}
