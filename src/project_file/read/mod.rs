//! TODO

pub mod layout;
pub mod load;
mod pieces;
pub mod values;
