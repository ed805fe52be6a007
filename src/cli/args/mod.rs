//! TODO

pub mod common;
pub mod detail;
pub mod narrowing;
pub mod subject;
