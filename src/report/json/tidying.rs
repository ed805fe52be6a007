//! The JSON of `bomproof propose --tidy`.

use serde::Serialize;

use crate::advice::tidy::Tidying;
use crate::check::ValidityRule;
use crate::model::Project;
use crate::report::codes::codes;

/// The default is for a project without valid vehicles.
#[derive(Default, Serialize)]
pub struct TidyingJson {
    has_vehicles: bool,
    redundant_rules: Vec<RedundantRuleJson>,
    universal_options: Vec<String>,
    inseparable_options: Vec<Vec<String>>,
}

#[derive(Serialize)]
struct RedundantRuleJson {
    /// There are several for the constructibility rules of one option.
    ids: Vec<String>,
    follows_from: Vec<String>,
}

impl TidyingJson {
    pub fn new(project: &Project, tidying: &Tidying) -> Self {
        let rules = tidying
            .redundant_rules
            .iter()
            .map(|each| RedundantRuleJson {
                ids: codes(project, each.rule.entries()),
                follows_from: codes(
                    project,
                    each.follows_from.iter().flat_map(ValidityRule::entries),
                ),
            });
        let sets = tidying.inseparable_options.iter();
        Self {
            has_vehicles: true,
            redundant_rules: rules.collect(),
            universal_options: codes(project, tidying.universal_options.iter().copied()),
            inseparable_options: sets
                .map(|set| codes(project, set.iter().copied()))
                .collect(),
        }
    }
}
