//! TODO

pub mod conflict;
pub mod narrowing;
pub mod rule_base;
pub mod valid_vehicles;
pub mod validity_rule;
