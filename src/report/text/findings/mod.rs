//! TODO

pub mod cause;
pub mod change;
pub mod explanation;
pub mod finding;
pub mod position_table;
pub mod proposal;
pub mod summary;
pub mod unproved;
