//! TODO

pub mod claim;
pub mod filtered;
pub mod finding;
pub mod narrowed;
pub mod verify;
pub mod waivers;
