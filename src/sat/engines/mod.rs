//! TODO

mod batsat;
pub mod engine;
pub mod solver;
mod splr;
