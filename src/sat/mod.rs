//! Answers questions of the form "is there a valid vehicle with ...?". This module knows options
//! and product types, but nothing of assembly trees or findings. `check` is its main caller.
//!
//! A question is a [`Gate`] of a Boolean [`Circuit`]. A [`VehicleSpace`] holds the validity rules
//! as clauses. There are four ways to ask about it:
//!
//! - A [`Prover`] answers many yes-or-no questions quickly. It looks in its bank of known vehicles
//!   first, then tries a truth table and building a vehicle, and only then asks an engine.
//! - A [`VehicleFinder`] is for callers that want to read the vehicle that was found, or which gates a
//!   proof needed.
//! - A [`Solver`] puts every question to an engine, which is a third-party SAT solver.
//! - A [`Diagram`] counts vehicles exactly.
//!
//! Any of them can end with [`Undecided`], which must never be taken for "no".
//!
//! Start reading at `circuit`, then `space` and `prover`. Throughout this module, "node" means a
//! node of a circuit, and never a position in the assembly tree.

mod circuit;
mod clauses;
mod counting;
mod elimination;
mod engines;
mod finder;
mod partial_vehicle;
mod propagator;
mod prover;
#[cfg(test)]
pub mod sabotage;
mod space;
mod stop;

#[cfg(test)]
mod tests;

pub use circuit::exact_cnf::ExactCnf;
pub use circuit::gate::Gate;
pub use circuit::graph::Circuit;
pub use circuit::inputs::Inputs;
pub use circuit::number::Number;
pub use counting::diagram::Diagram;
pub use engines::engine::PhasePolicy;
pub use engines::kind::EngineKind;
pub use engines::solver::Solver;
pub use finder::VehicleFinder;
pub use partial_vehicle::{PartialVehicle, Savepoint};
pub use prover::Prover;
pub use prover::bank::Witness;
pub use prover::session::ProverSession;
pub use space::VehicleSpace;
pub use stop::{SolveResult, Stop, Undecided};
