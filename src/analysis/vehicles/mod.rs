//! Single vehicles and sets of them: narrowing, configuring, exploding and counting.

mod census;
mod configure;
mod explode;
mod focus;

pub use census::{Census, Share};
pub use configure::{Because, Choices, Outlook, Presence};
pub use explode::{Breach, Demand, Exploder, Explosion, demand, explode_all};
pub use focus::{Focus, Narrowing};
