//! Tests of the check, mostly against the enumeration of all vehicles in `support/testing`.
mod checks;
mod skipping;
mod suspected_gaps;
mod waivers;
