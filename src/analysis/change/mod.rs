//! What a date, a plan or a new version changes.

mod impact;
mod parts;
mod timeline;
mod versions;

pub use impact::{Impact, NoImpact, Plan};
pub use parts::{PartChange, Reason, Shift, Trigger};
pub use timeline::{Milestone, Turnover};
pub use versions::{Comparison, EntryChange, Fate, Relation, Sample};
