//! Gives the valid vehicles of one type as plain clauses (CNF). The DIMACS export writes them out
//! for other solvers and model counters.

use jiff::civil::Date;

use crate::check::{ValidityRule, has, one_value_each, type_options};
use crate::model::{OptionId, Project, TypeId};
use crate::sat::{Circuit, ExactCnf, Inputs};

/// Returns the project's options, and clauses that have exactly one solution for each valid vehicle
/// of the type. The first variables of the clauses are those options, in the same order.
pub fn clauses(project: &Project, product_type: TypeId, date: Date) -> (Vec<OptionId>, ExactCnf) {
    let mut inputs = Inputs::of(project);
    for &id in project.product_types() {
        inputs.fix(inputs.of_type(id).with_value(id == product_type));
    }
    let mut circuit = Circuit::new(inputs).with_pairs();

    let mut constraints = Vec::new();
    for (option, value) in type_options(project, &project.tdos(), product_type) {
        constraints.push(has(option, &circuit).with_value(value));
    }
    constraints.push(one_value_each(project, &mut circuit));
    for validity_rule in ValidityRule::all(project) {
        constraints.push(validity_rule.gate(project, date, &mut circuit));
    }

    let options = project.options.ids().to_vec();
    let option_gates: Vec<_> = options.iter().map(|&id| has(id, &circuit)).collect();
    (options, ExactCnf::of(&circuit, &option_gates, &constraints))
}
