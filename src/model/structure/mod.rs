//! How nodes and materials hang together, derived from their keys.
//!
//! Start with [`tree::Structure`], the assembly tree. It holds the [`parts_list::PartsLists`],
//! which are subtrees that stand once and hold wherever their part number is used. A project
//! derives both when they are first needed, and again after an edit of a node, material or step.

pub mod parts_list;
pub mod tree;
