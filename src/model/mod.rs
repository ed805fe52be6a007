//! The project as plain data with typed ids, its validation, and invertible edits.
//! Nothing here does I/O or calls a solver.

mod compound;
mod edit;
mod entries;
mod entry;
mod exchange;
mod field;
mod key;
mod kind;
mod limit;
mod list_edits;
mod listing;
mod merge;
mod names;
mod operations;
mod order;
mod parts_list;
mod problem;
mod project;
mod spelling;
mod structure;
mod table;
mod type_set;
mod validate;
mod variables;

#[cfg(test)]
mod tests;

pub use compound::Clause;
pub use edit::{Draft, Edit};
pub use entries::*;
pub use entry::{Entry, EntryId, EntryKind, PositionId, Record, Reference};
pub use exchange::{Exchange, Overlap};
pub use field::{Shape, Value, parse_date};
pub use key::Key;
pub use kind::{Kind, Level};
pub use list_edits::{CopyFor, Target};
pub use listing::Item;
pub use merge::{Clash, Clashing, merge};
pub use names::{Names, Namespace};
pub use operations::{Direction, Place};
pub use order::Order;
pub use parts_list::{ListId, PartsLists};
pub use problem::{Part, Problem};
pub use project::Project;
pub use table::Id;
pub use type_set::TypeSet;
pub use validate::{MAX_TREE_DEPTH, contains_itself};
