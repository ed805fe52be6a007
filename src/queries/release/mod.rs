//! Works out where the release of a project stands: which of its tasks have passed, and why the
//! others have not.
//!
//! Start with `checklist`, which goes through the process. `questions` answers one task, on the
//! dates that `dates` checks. `scope` says what a task is held to, and `inputs` what a sign-off has
//! read. `proofs` remembers which states of a project have been proved.

mod checklist;
mod dates;
mod inputs;
mod proofs;
mod questions;
mod scope;

pub use checklist::{Checklist, ChecklistRequest, TaskResult, TaskState, work_through};
pub use inputs::{InputChange, fingerprints};
pub use proofs::{ProofLog, Proving};
pub use questions::{Dated, Outcome};
