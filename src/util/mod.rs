//! TODO

pub mod bits;
pub mod text;
pub mod threads;
