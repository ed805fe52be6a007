//! TODO

mod ambiguous;
mod dead_step;
mod gap;
mod orphan;
mod overlap;
mod unused_list;
mod void_type;

pub use unused_list::{unselected_in_list, unused_lists};
pub use void_type::rule_findings;
