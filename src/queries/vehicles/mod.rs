//! Single vehicles and sets of them: narrowing, configuring, exploding and counting.

mod configure;
mod counting;
mod orders;

pub use configure::{
    Choices, ForcedBy, Presence, SettledOptions, complete_vehicle, settled_options, why_not,
};
pub use counting::{Share, VehicleCounts};
pub use orders::{demand, explode_all, fewest_changes};
