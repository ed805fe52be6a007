//! The valid vehicles of one type as plain clauses, for other tools.

use jiff::civil::Date;

use crate::check::{ValidityRule, has, one_value_each, type_options};
use crate::model::{OptionId, Project, TypeId};
use crate::sat::{Circuit, ExactCnf, Inputs};

/// Each solution is one vehicle, and the first variables are these options.
pub fn clauses(project: &Project, product_type: TypeId, date: Date) -> (Vec<OptionId>, ExactCnf) {
    let mut inputs = Inputs::of(project);
    project
        .product_types()
        .iter()
        .for_each(|&other| inputs.fix(inputs.of_type(other).with_value(other == product_type)));
    let mut circuit = Circuit::new(inputs).with_pairs();
    let own = type_options(project, &project.tdos(), product_type).into_iter();
    let mut validity_rules: Vec<_> = own
        .map(|(option, value)| has(option, &circuit).with_value(value))
        .collect();
    validity_rules.push(one_value_each(project, &mut circuit));
    validity_rules.extend(
        ValidityRule::all(project)
            .iter()
            .map(|validity_rule| validity_rule.gate(project, date, &mut circuit)),
    );
    let options = project.options.ids().to_vec();
    let first: Vec<_> = options.iter().map(|&id| has(id, &circuit)).collect();
    (options, ExactCnf::of(&circuit, &first, &validity_rules))
}
