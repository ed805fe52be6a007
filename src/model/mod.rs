//! The project as plain data with typed ids, its validation, and edits that can be undone. Nothing
//! here does I/O or calls a solver.
//!
//! An *entry* is anything with an id in a project, such as an option, a rule, a node or a material.
//! It has two ids. The one that the user wrote is text, and is called its *code* wherever the two
//! could be confused. The *typed id*, such as a [`NodeId`], is an index that stays the same through
//! renaming, moving and undo.
//!
//! Start with [`Project`] in `project.rs`, and with the entries in `entries/records.rs`.
//! `structure` derives the assembly tree and the parts lists, `tables` has the variant tables of
//! rules, `process` the tasks of a release, `building` makes a project from what
//! was read, `edits` changes one, and `lookups` answers questions that need no solver.

mod building;
pub mod edits;
pub mod entries;
mod finding_kind;
mod items;
mod lookups;
mod names;
mod problem;
mod process;
mod project;
mod spelling;
mod structure;
mod tables;
mod value_sets;

#[cfg(test)]
mod tests;

pub use building::builder::{EntryReader, ProjectBuilder};
pub use building::cycles::{MAX_TREE_DEPTH, contains_itself, selection_statements};
pub use building::from_items::{align, project_of_items};
pub use edits::action::Direction;
pub use edits::action::{EditAction, Equivalence, Loss, Rewording};
pub use edits::draft::{Draft, InsertAt};
pub use edits::edit::Edit;
pub use edits::exchange::{Exchange, ExchangeOverlap};
pub use edits::list_edits::{CopyFor, ListTarget};
pub use edits::merge::{Clash, ClashKind, merge};
pub use entries::key::Key;
pub use entries::records::{
    Constraint, FileId, GroupId, LimitId, Material, MaterialId, NodeId, OptionId, RuleId, RuleKind,
    Scope, Select, SelectionId, StepId, TypeId, VariableId, VirtualNode, VirtualNodeId, Waiver,
    WaiverId, formula_or_true,
};
pub use entries::schema::{Entry, EntryId, EntryKind, PositionId, Record, Reference};
pub use entries::shape::{Shape, parse_date};
pub use entries::task::{Task, TaskId, TaskKind};
pub use entries::type_set::TypeSet;
pub use entries::value::{StatementText, Value};
pub use finding_kind::{FindingIds, FindingKind, Level};
pub use items::{Item, all_items, item_of, item_respelled};
pub use lookups::families::{Family, FamilyValue, in_family_terms};
pub use lookups::limits::{
    all_properties, known_property, materials_lacking, nodes_read_by, summed_properties,
    why_undefined,
};
pub use lookups::order::{Order, known_product, type_of_order};
pub use names::{Names, Namespace};
pub use problem::{Problem, ValuePart};
pub use process::{Process, ProcessTask};
pub use project::Project;
pub use structure::parts_list::ListId;
pub use tables::{
    Listing, RowChange, TableCell, ValueTable, VariantTable, cell_text, lines_missing_in,
    table_text,
};
