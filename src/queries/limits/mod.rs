//! TODO

mod cheapest_choice;
mod range;
mod select;

pub use range::{End, Range};
pub use select::{VariantSelection, VariantSelectionRequest};
