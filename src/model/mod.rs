//! The project as plain data with typed ids, its validation, and invertible edits.
//! Nothing here does I/O or calls a solver.

pub mod edits;
pub mod entries;
mod finding_kind;
mod items;
mod names;
mod order;
mod problem;
mod project;
mod spelling;
mod structure;
mod validate;

#[cfg(test)]
mod tests;

pub use edits::action::{Action, Rewording};
pub use edits::edit::{Draft, Edit};
pub use edits::exchange::{Exchange, Transition};
pub use edits::list_edits::{CopyFor, ListTarget};
pub use edits::merge::{Clash, Clashing, merge};
pub use edits::operations::{Direction, InsertAt};
pub use entries::compound::StatementText;
pub use entries::field::{Shape, Value, parse_date};
pub use entries::key::Key;
pub use entries::limit::{
    all_properties, known_property, materials_lacking, nodes_read_by, summed_properties,
    why_undefined,
};
pub use entries::records::{
    Constraint, FileId, GroupId, LimitId, Material, MaterialId, NodeId, OptionId, RuleId, RuleKind,
    Scope, Select, SelectionId, StepId, TypeId, VariableId, VirtualNode, VirtualNodeId, Waiver,
    WaiverId, formula_or_true,
};
pub use entries::schema::{Entry, EntryId, EntryKind, PositionId, Record, Reference};
pub use entries::type_set::TypeSet;
pub use finding_kind::{FindingIds, FindingKind, Level};
pub use items::{Item, align, all_items, item_of, item_respelled, project_of_items};
pub use names::{Names, Namespace};
pub use order::{Order, known_product, type_of_order};
pub use problem::{Problem, ValuePart};
pub use project::Project;
pub use structure::parts_list::ListId;
pub use validate::{MAX_TREE_DEPTH, contains_itself, find_cycles, selection_statements};
