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
mod invalidation;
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
mod suspected_gaps;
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
pub use checks::SuspectedGap;
pub use clauses::clauses;
pub use control::Control;
pub use effect::Effect;
pub use explain::{Evidence, Example, Explanation, Impossibility, Link, Misfit, Misfits, Source};
pub use finding::{Fault, Finding};
pub use fleet::{Fleet, Settings};
pub use laws::Law;
pub use limits::*;
pub use propose::{Method, NoProposal, Proposal, Proposals, propose};
pub use reasoner::Literal;
pub use repair::Repair;
pub use run::Analysis;
pub use standing::{Idle, Listed, Standing};
pub use suspected_gaps::{Answer, Hole};
pub use table::{RowState, Table};
pub use vehicles::*;
pub use where_used::{Content, Reach, Traced, Usage, WhereUsed};
