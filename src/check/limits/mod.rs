//! Numbers over all vehicles: limits, the range of a sum, and choosing components by limits.

pub mod algebra;
mod amounts;
pub mod breaking;
mod gates;
pub mod least_total;
