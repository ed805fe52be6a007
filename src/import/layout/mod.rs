//! TODO

pub mod columns;
pub mod headers;
pub mod recognised_table;
pub mod remarks;
