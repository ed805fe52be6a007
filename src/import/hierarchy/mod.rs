//! TODO

pub mod lists;
mod naming;
pub mod positions;
pub mod rows;
pub mod tree_reading;
