//! Answers questions about single vehicles and sets of them.
//!
//! `choices` holds the options that a user has picked for one vehicle, and `configure` says what
//! follows from them and why; start there. `combinations` lists which values of a few families
//! go together, and `dead_rows` the rows of a table that no vehicle has.
//! `counting` says how many vehicles there are, and how many of them meet
//! some condition. `known_options` has what is known of the options while a formula is read.

mod choices;
mod combinations;
mod configure;
mod counting;
mod dead_rows;
mod known_options;

pub use choices::Choices;
pub use combinations::{Combinations, MissingRow};
pub use configure::{
    ForcedBy, Presence, SettledOptions, complete_vehicle, settled_options, why_not,
};
pub use counting::{Share, VehicleCounts, sorted_by_vehicles_hit};
pub use dead_rows::dead_rows;
pub use known_options::{KnownOptions, OptionValues, settled_by_type};
