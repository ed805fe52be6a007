//! What a date, a plan or a new version changes.

mod impact;
mod parts;
mod timeline;
mod versions;

pub use impact::{Impact, NoImpact, Plan, find_impact};
pub use parts::{PartChange, PartsDelta, Reason, Trigger};
pub use timeline::{FindingsDelta, Milestone, check_each_date};
pub use versions::{ChangeKind, Comparison, EntryChange, Relation, Sample};
