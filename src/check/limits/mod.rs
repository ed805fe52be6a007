//! Numbers over all vehicles: limits, the range of a sum, and choosing components by limits.

pub mod algebra;
pub mod amounts;
mod breaking;
mod gates;
