//! TODO

pub mod adding;
pub mod changes;
pub mod entries;
pub mod export;
mod form;
pub mod numbers;
