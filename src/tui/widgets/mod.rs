//! TODO

pub mod field;
pub mod input;
pub mod outline;
