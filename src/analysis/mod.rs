//! Finds the faults of a project, and proposes formulas. It does no I/O and prints nothing.

mod checks;
mod claim;
mod control;
mod effect;
mod finding;
mod laws;
mod meaning;
mod propose;
mod rule_base;
mod run;
mod shorten;
mod standing;
mod verify;

#[cfg(test)]
mod tests;

pub use control::Control;
pub use effect::Effect;
pub use finding::{Fault, Finding};
pub use propose::{Method, NoProposal, Proposal, Proposals, propose};
pub use run::{Analysis, Settings};
pub use standing::{Idle, Listed, Standing};
