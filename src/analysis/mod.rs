//! Finds the faults of a project, explains and repairs them, and proposes formulas.
//! It does no I/O and prints nothing.

mod blame;
mod causes;
mod change;
mod checks;
mod claim;
mod clauses;
mod control;
mod effect;
mod explain;
mod finding;
mod fleet;
mod laws;
mod limits;
mod meaning;
mod propose;
mod reach;
mod reasoner;
mod repair;
mod rule_base;
mod run;
mod standing;
mod table;
mod vehicles;
mod verify;
mod waivers;
mod where_used;

#[cfg(any(test, feature = "benchmark"))]
pub mod baseline;
#[cfg(test)]
mod tests;

pub use causes::{Cause, Origin};
pub use change::*;
pub use clauses::clauses;
pub use control::Control;
pub use effect::Effect;
pub use explain::{Evidence, Example, Explanation, Impossibility, Link, Misfit, Source};
pub use finding::{Fault, Finding};
pub use fleet::{Fleet, Settings};
pub use laws::Law;
pub use limits::*;
pub use propose::{Method, NoProposal, Proposal, Proposals, propose};
pub use reasoner::Literal;
pub use repair::Repair;
pub use run::Analysis;
pub use standing::{Idle, Listed, Standing};
pub use table::{RowState, Table};
pub use vehicles::*;
pub use where_used::{Reach, Traced, Usage, WhereUsed};
