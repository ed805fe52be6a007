//! All that must be right for a proof to be right, apart from reading the project.
//!
//! Read it in this order:
//!
//! 1. `statement` says in formulas what a valid vehicle is, and what it selects.
//! 2. `findings` puts the questions that define each finding, all of the form "is there a valid
//!    vehicle that meets these conditions?".
//! 3. `verifier` has a search answer them, and accepts no answer without its evidence.
//! 4. `vehicle` evaluates the formulas for a vehicle, which is the evidence for a "yes".
//! 5. `encoding` turns the formulas into clauses, and `checker` replays a proof over those, which
//!    is the evidence for a "no".
//! 6. `limits` adds arithmetic. A project without limits does not need it.
//!
//! This code is plain on purpose. It takes nothing from `sat` and `check` but the types of their
//! results, which `tests/layers.rs` enforces. Whatever only makes a proof faster belongs in
//! `search`.

pub mod checker;
pub mod encoding;
pub mod findings;
pub mod limits;
pub mod statement;
pub mod vehicle;
pub mod verifier;
