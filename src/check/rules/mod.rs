//! Turns a project's rules into the set of valid vehicles on one date.
//!
//! Start with `valid_vehicles.rs`, which the rest of the program asks. `validity_rule.rs` encodes
//! each rule as a gate, and `rule_base.rs` prepares them all for the solver. `narrowing.rs` picks
//! some of the vehicles, and `conflict.rs` finds the rules that stand in the way of something.

pub mod conflict;
pub mod narrowing;
pub mod rule_base;
mod table_supports;
pub mod valid_vehicles;
pub mod validity_rule;
