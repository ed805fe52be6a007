//! TODO

pub mod explode;
pub mod figures;
pub mod parts;
