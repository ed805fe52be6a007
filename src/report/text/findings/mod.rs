//! Writes the text for findings, and the advice that goes with them.
//!
//! Start with `finding`, which names a finding and states what is wrong, and `summary`, which words
//! a whole check. `explanation` says why a finding holds, `cause` what several have in common, and
//! `position_table` and `position_grid` which vehicles get what. `unproved` has the suspected gaps
//! and doubts. `slip` asks "Did you mean", `change` says what an edit would do, and `proposal` words
//! proposed completeness constraints. `for_entry` puts these together for `explain` and `repair`.

pub mod cause;
pub mod change;
mod example;
pub mod explanation;
pub mod finding;
pub mod for_entry;
pub mod position_grid;
pub mod position_table;
pub mod proposal;
pub mod slip;
pub mod summary;
pub mod unproved;
