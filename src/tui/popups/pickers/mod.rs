//! TODO

pub mod choices;
pub mod moving;
pub mod picker;
