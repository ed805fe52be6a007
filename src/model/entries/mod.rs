//! TODO

pub mod compound;
pub mod entry_table;
pub mod field;
pub mod key;
pub mod limit;
pub mod records;
pub mod schema;
pub mod type_set;
mod variables;
