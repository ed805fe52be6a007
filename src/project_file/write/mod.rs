//! TODO

pub mod rewrite;
pub mod spelling;
mod splice;
