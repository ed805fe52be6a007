//! TODO

pub mod action;
pub mod bars;
pub mod diff;
pub mod entry;
pub mod findings;
pub mod impact;
pub mod import;
pub mod limit;
pub mod parts_list;
pub mod vehicle;
pub mod where_used;
