//! TODO

pub mod chord;
pub mod keyboard;
