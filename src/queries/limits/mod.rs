//! Answers two questions about the numbers in a project.
//!
//! `range` finds the least and the greatest sum of a property, such as the lightest and the
//! heaviest vehicle. `select` works out usage constraints for candidate variants, so that each
//! vehicle gets the cheapest ones that keep it within the limits. Start with either; `fitting` and
//! `cheapest_combination` are the two main steps of `select`.

mod cheapest_combination;
mod fitting;
mod range;
mod select;

pub use range::{End, Range, find_ranges};
pub use select::{VariantSelection, VariantSelectionRequest, select_variants, selection_edits};
