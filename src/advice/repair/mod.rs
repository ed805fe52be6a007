//! Offers edits that mend a finding.
//!
//! It works in two steps. The strategies that the finding's kind lists each propose some candidate
//! edits, which come cheap and may be wrong. `ranking.rs` then really tries each, and offers only
//! those that mend the finding, with all else that they do. Start there. `candidates.rs` has what
//! the strategies share, and the other files have the strategies. `slips` serves all kinds: it
//! looks for the one small change that explains a finding and those around it.

mod assembly;
mod candidates;
mod lists;
mod position;
mod ranking;
mod rules;
mod slips;
mod steps;
mod tables;

pub use position::{add_to, successors_start};
pub use ranking::{find_repairs, find_slips};
