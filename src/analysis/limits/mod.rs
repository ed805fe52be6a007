//! Numbers over all vehicles: limits, the range of a sum, and choosing components by limits.

mod algebra;
mod amounts;
mod breaking;
mod cheapest_choice;
mod figures;
mod gates;
mod range;
mod select;

pub use algebra::Exact;
pub(super) use algebra::exact;
pub use figures::{Figure, Total};
pub use range::{End, Range};
pub use select::{Selected, Selecting};
