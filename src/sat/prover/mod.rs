//! TODO

pub mod bank;
mod builder;
mod consequences;
pub mod knowledge;
pub mod propagator;
mod search;
pub mod session;
mod truth_table;

#[cfg(test)]
mod shortcut_tests;
