//! An open project: its edits, undo, and the check that follows them in the background.
//! Knows nothing of terminals.

mod bench;
mod search;
mod task;

#[cfg(test)]
mod tests;

pub use bench::{Checked, Freshness, Workbench};
pub use search::{best_matches, search};
pub use task::{Task, Wake};
