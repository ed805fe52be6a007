//! TODO

mod cheapest_choice;
mod range;
mod select;

pub use range::{End, Range, find_ranges};
pub use select::{VariantSelection, VariantSelectionRequest, select_variants, selection_edits};
