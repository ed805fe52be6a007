//! The popups for positions that have no completeness constraint, and so are not checked for gaps.
//!
//! Start reading at `proposals.rs`, which proposes constraints for one position. A *review* shows
//! that popup for each such position in turn, after `accept_filled.rs` has offered to accept the
//! easy ones all at once. `gap_answer.rs` records the user's answer to a suspected gap.

pub mod accept_filled;
pub mod gap_answer;
pub mod proposals;
