//! TODO

pub mod change;
pub mod files;
pub mod findings;
pub mod generate;
pub mod open;
pub mod vehicles;
