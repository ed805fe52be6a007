//! What a date, a plan or a new version changes.

mod impact;
mod parts;
mod timeline;
mod versions;

pub use impact::{Impact, NoImpact, Plan};
pub use parts::{PartChange, PartsDelta, Reason, Trigger};
pub use timeline::{FindingsDelta, Milestone};
pub use versions::{ChangeKind, Comparison, EntryChange, Relation, Sample};
