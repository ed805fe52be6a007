//! Single vehicles and sets of them: narrowing, configuring, exploding and counting.

mod configure;
mod counting;

pub use configure::{Choices, ForcedBy, Presence, SettledOptions};
pub use counting::{Share, VehicleCounts};
