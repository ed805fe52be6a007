//! Says which parts and findings come and go with a later date, a plan or a new version.
//!
//! A part is *needed* if some vehicle that the rules allow gets a material with its part number.
//! Start with `needed_parts`, which finds those for one project on one date, and compares two such
//! results. The result is in `parts_delta`, which also explains it, and `findings_delta` is the
//! same for findings.
//!
//! Three queries build on that. `impact` compares an earlier date with a later one, both as
//! documented and under a plan, such as letting an option run out. `timeline` goes through every
//! date on which an entry becomes valid or expires, and `versions` compares two versions of a
//! project, where `rewrite` tells whether a changed formula is wider, narrower or equivalent.

mod findings_delta;
mod impact;
mod needed_parts;
mod parts_delta;
mod rewrite;
mod timeline;
mod versions;

pub use findings_delta::FindingsDelta;
pub use impact::{Impact, ImpactError, Plan, find_impact, find_impact_since, parts_added_on};
pub use parts_delta::{PartChange, PartsDelta, Reason, Trigger};
pub use rewrite::{Relation, Sample};
pub use timeline::{Milestone, check_each_date};
pub use versions::{ChangeKind, Comparison, EntryChange};
