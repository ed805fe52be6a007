//! TODO

pub mod count;
pub mod explode;
pub mod range;
pub mod select;
