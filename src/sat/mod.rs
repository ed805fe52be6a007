//! Answers "is there a valid vehicle with ...". Knows options and types, but no nodes or findings.
//!
//! Questions are gates of a [`Circuit`]. A [`Prover`] looks for an answer in its bank of known
//! vehicles first, then tries a truth table and building a vehicle, and only then asks an engine.

mod circuit;
mod counting;
mod engines;
mod prover;
mod space;
mod stop;

#[cfg(test)]
mod tests;

pub use circuit::cnf::ExactCnf;
pub use circuit::gates::{Circuit, Gate, Inputs};
pub use circuit::number::Number;
pub use counting::diagram::Diagram;
pub use engines::engine::{EngineKind, PhasePolicy};
pub use engines::solver::Solver;
pub use prover::bank::Witness;
pub use prover::session::{Prover, ProverSession};
pub use space::VehicleSpace;
pub use stop::{SolveResult, Stop, Undecided};
