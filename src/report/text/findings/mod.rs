//! TODO

pub mod cause;
pub mod change;
mod example;
pub mod explanation;
pub mod finding;
pub mod position_table;
pub mod proposal;
pub mod summary;
pub mod unproved;
