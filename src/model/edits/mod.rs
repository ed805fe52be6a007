//! TODO

pub mod edit;
pub mod exchange;
pub mod list_edits;
pub mod merge;
pub mod operations;
