//! `void-type` and `dead-option`: faults of the rules alone, which the rule base has found
//! while it was made.

use crate::check::findings::finding::{Fault, Finding};
use crate::check::rules::rule_base::RuleBase;
use crate::model::{Project, TypeSet};

pub fn rule_findings(project: &Project, rule_base: &RuleBase) -> Vec<Finding> {
    let void = project
        .product_types()
        .iter()
        .filter(|&&id| !rule_base.live.contains(id));
    let void = void.map(|&id| Finding {
        fault: Fault::VoidType(id),
        types: TypeSet::only(id),
    });
    let dead = project
        .options
        .ids()
        .iter()
        .filter(|&&id| !rule_base.live.is_empty() && rule_base.is_dead(id));
    let dead = dead.map(|&id| Finding {
        fault: Fault::DeadOption(id),
        types: rule_base.live.clone(),
    });
    void.chain(dead).collect()
}
