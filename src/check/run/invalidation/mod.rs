//! TODO

pub mod rules;
pub mod structure;
