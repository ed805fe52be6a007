//! Says which parts and findings come and go with a later date, a plan or a new version.
//!
//! A part is *needed* if some valid vehicle selects a variant with its number. Start with
//! `needed_parts`, which finds those for one state of a project and compares two states. The result
//! is in `parts_delta`, which also explains it, and `findings_delta` is the same for findings.
//!
//! Three queries build on that. `impact` compares two dates and a plan, `timeline` goes through
//! every date on which something starts or ends, and `versions` compares two versions of a project,
//! with `rewrite` for the formulas that differ.

mod findings_delta;
mod impact;
mod needed_parts;
mod parts_delta;
mod rewrite;
mod timeline;
mod versions;

pub use findings_delta::FindingsDelta;
pub use impact::{Impact, NoImpact, Plan, find_impact};
pub use parts_delta::{PartChange, PartsDelta, Reason, Trigger};
pub use rewrite::{Relation, Sample};
pub use timeline::{Milestone, check_each_date};
pub use versions::{ChangeKind, Comparison, EntryChange};
