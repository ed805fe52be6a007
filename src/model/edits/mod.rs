//! Everything that an expert can do to a project.
//!
//! An [`edit::Edit`] is a value that says how one version of a project becomes the next, and can be
//! inverted for undo. A [`draft::Draft`] makes one from checked steps. Start with these two.
//!
//! The other files have the edits by job, such as `adding.rs` and `moving.rs`. Each has functions
//! that take a project and return an edit, or say why it cannot be done. Each also adds its steps
//! to `Draft`, so that several can be joined into one edit. `merge.rs` joins two sets of changes.

pub mod action;
mod adding;
pub mod draft;
pub mod edit;
pub mod exchange;
pub mod list_edits;
pub mod merge;
mod merging_options;
pub mod moving;
mod removing;
mod setting;

pub use adding::{add, add_to_group, copy_of, duplicate, template};
pub use exchange::exchange_material;
pub use list_edits::{add_part, another_use, copy_list, file_of, is_alone_in_node, move_to_list};
pub use merging_options::{merge_options, option_to_merge_with};
pub use moving::{move_materials, shift};
pub use removing::{remove, remove_all, settle_doubt, take_out_of};
pub use setting::{set_formula, set_keys, set_level};
