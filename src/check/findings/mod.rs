//! TODO

pub mod claim;
pub mod filtered;
pub mod finding;
pub mod verify;
mod waivers;
