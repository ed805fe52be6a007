//! What a finding is, and what happens to it between the check and a report.
//!
//! `finding.rs`, `claim.rs` and `definition.rs` say what a finding is and what each kind must
//! define. `narrowed.rs`, `waiver_matching.rs` and `filtered.rs` decide which findings are listed.
//! `waivers.rs` makes new waivers, and `verify.rs` has a second solver confirm findings.

pub mod claim;
pub mod definition;
pub mod filtered;
pub mod finding;
pub mod narrowed;
pub mod verify;
pub mod waiver_matching;
pub mod waivers;
