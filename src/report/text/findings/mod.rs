//! Writes the text for findings, and the advice that goes with them.
//!
//! Start with `finding`, which names a finding and states what is wrong, and `summary`, which words
//! a whole check. `explanation` says why a finding holds, `cause` what several have in common, and
//! `position_table` which vehicles get what. `unproved` has the suspected gaps and doubts. `change`
//! says what an edit would do, `proposal` words proposed completeness constraints, and `for_entry`
//! puts these together for `bomproof explain` and `repair`.

pub mod cause;
pub mod change;
mod example;
pub mod explanation;
pub mod finding;
pub mod for_entry;
pub mod position_table;
pub mod proposal;
pub mod summary;
pub mod unproved;
