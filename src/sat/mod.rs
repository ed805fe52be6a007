//! Answers "is there a valid vehicle with ...". Knows options and types, but no nodes or findings.
//!
//! Questions are gates of a [`Circuit`]. A [`Prover`] looks for an answer in its bank of known
//! vehicles first, then tries a truth table and building a vehicle, and only then asks an engine.

mod bank;
mod batsat;
mod builder;
mod census;
mod circuit;
mod cnf;
mod consequences;
mod counting;
mod engine;
mod knowledge;
mod number;
mod propagator;
mod prover;
mod search;
mod solver;
mod space;
mod splr;
mod stop;
mod truth_table;

#[cfg(test)]
mod shortcut_tests;
#[cfg(test)]
mod tests;

pub use bank::Witness;
pub use census::Diagram;
pub use circuit::{Circuit, Gate, Inputs};
pub use cnf::ExactCnf;
pub use engine::{EngineKind, Taste};
pub use number::Number;
pub use prover::{Inquiry, Prover};
pub use solver::Solver;
pub use space::Space;
pub use stop::{NoVerdict, Stop, Verdict};
