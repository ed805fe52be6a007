//! Single vehicles and sets of them: narrowing, configuring, exploding and counting.

mod census;
mod configure;
mod explode;
mod focus;
mod parts;

pub use census::{Census, Share};
pub use configure::{Because, Choices, Outlook, Presence};
pub use explode::{Breach, Exploder, Explosion, demand, explode_all};
pub use focus::{Focus, Narrowing};
pub use parts::{PartTotal, Parts, Totals};
