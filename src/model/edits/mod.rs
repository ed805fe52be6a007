//! TODO

pub mod action;
pub mod edit;
pub mod exchange;
pub mod list_edits;
pub mod merge;
pub mod operations;

pub use exchange::exchange_material;
pub use list_edits::{add_part, another_use, copy_list, file_of, is_alone_in_node, move_to_list};
pub use operations::{
    add, copy_of, duplicate, move_materials, remove, remove_all, set_formula, set_keys, set_level,
    settle, shift, take_out_of, template,
};
