//! Runs a check: divides the project into units, and has every kind of finding search each.
//!
//! Start with `analysis.rs`. `unit_checker.rs` has the questions that a search can ask, and
//! `invalidation` tells which units an edit has left untouched. `suspected_gap.rs` guesses where a
//! material is missing at a position that cannot be checked for gaps.

pub mod analysis;
pub mod invalidation;
pub mod suspected_gap;
pub mod unit;
pub mod unit_checker;
