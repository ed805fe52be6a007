//! Helps with the findings of a check: says why they hold, what causes them, and how to mend them.
//!
//! `explain` gives the evidence for one finding, `causes.rs` groups many, and `repair` offers
//! edits, each previewed by `effect.rs`. What these do for a finding is chosen by its kind, in
//! `check/kinds`. `propose.rs` and `suspected_gaps.rs` help with nodes that have no completeness
//! constraint. `position_table` shows and changes which vehicles get what, and `tidy` finds what
//! could be said more briefly. All results are data, which `report` puts into words.

pub mod causes;
pub mod effect;
pub mod explain;
pub mod position_table;
pub mod propose;
pub mod repair;
pub mod suspected_gaps;
pub mod tidy;

#[cfg(test)]
mod tests;
