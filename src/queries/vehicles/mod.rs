//! Answers questions about single vehicles and sets of them.
//!
//! `choices` holds the options that a user has picked for one vehicle, and `configure` says what
//! follows from them and why; start there. `orders` explodes many orders, adds up their demand, and
//! corrects an invalid one. `counting` says how many vehicles there are, and how many of them meet
//! some condition. `known_options` has what is known of the options while a formula is read.

mod choices;
mod configure;
mod counting;
mod known_options;
mod orders;

pub use choices::Choices;
pub use configure::{
    ForcedBy, Presence, SettledOptions, complete_vehicle, settled_options, why_not,
};
pub use counting::{Share, VehicleCounts, sorted_by_vehicles_hit};
pub use known_options::{KnownOptions, OptionValues, settled_by_type};
pub use orders::{demand, explode_all, fewest_changes};
