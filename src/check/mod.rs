//! Finds the faults of a project. It does no I/O and writes no reports.
//!
//! `rules` turns the rules into the set of valid vehicles, and `encoder.rs` turns materials, nodes
//! and steps into gates, the questions that `sat` answers. `run` divides the project into units and
//! has each of the `kinds` of finding search them; start there, with `run/analysis.rs`. `findings`
//! then decides what is listed.
//!
//! Three folders serve both the check and the modules after it: `limits` does arithmetic on gates,
//! `reasoner` works with single formulas, and `explosion` evaluates one vehicle without a solver.

mod control;
mod encoder;
mod explosion;
mod findings;
mod kinds;
mod limits;
mod reasoner;
pub mod rules;
mod run;
mod settings;

#[cfg(test)]
mod tests;

pub use control::Control;
pub use encoder::BomEncoder;
pub use explosion::explode::{Exploder, Explosion, Violation};
pub use explosion::figures::{Figure, Total};
pub use explosion::parts::{PartTotal, Parts, Totals, totals};
pub use findings::claim::{Claim, Premise};
pub use findings::definition::{
    AtIssue, Blame, CauseHint, Demand, ExplainBy, RepairStrategy, Symptom,
};
pub use findings::filtered::{FilteredFindings, ListedFinding};
pub use findings::finding::Finding;
pub use findings::narrowed::narrow_analysis;
pub use findings::verify::disputed_findings;
pub use findings::waiver_matching::WhyUnused;
pub use findings::waivers::{add_waiver, finding_to_waive, waiver_for};
pub use kinds::Fault;
pub use limits::algebra::{Exact, exact};
pub use limits::amounts::{addends, addends_of};
pub use limits::breaking::breaking_vehicle;
pub use limits::least_total::least_total;
pub use reasoner::{CostBounds, Literal, Reasoner, Vehicle, cheapest_vehicle};
pub use rules::conflict::{BuildGate, ConflictFinder, unfounded};
pub use rules::narrowing::{AppliedNarrowing, Narrowing};
pub use rules::rule_base::{RuleBase, all_rules};
pub use rules::valid_vehicles::ValidVehicles;
pub use rules::validity_rule::{
    ValidityRule, has, in_force, inputs_of_type, one_value_each, type_options, type_rules,
};
pub use run::analysis::Analysis;
pub use run::invalidation::structure::Unchanged;
pub use run::suspected_gap::SuspectedGap;
pub use settings::Settings;
