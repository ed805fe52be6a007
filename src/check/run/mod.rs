//! TODO

pub mod analysis;
pub mod invalidation;
pub mod suspected_gap;
pub mod unit_checker;
