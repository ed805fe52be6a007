//! TODO

pub mod parts_list;
pub mod tree;
