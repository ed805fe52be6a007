//! bomproof proves that the parts list of a configurable product has no orphans, gaps or overlaps.
//!
//! Programs use it through its commands and their JSON. A module uses only those above it in the
//! table of docs/architecture.md.

mod analysis;
mod cli;
mod formula;
#[cfg(any(test, feature = "benchmark"))]
mod made_up_line;
mod model;
mod report;
mod sat;
mod store;
mod text;
mod threads;
mod tui;
mod workbench;

#[cfg(test)]
mod testing;

#[cfg(feature = "benchmark")]
#[doc(hidden)]
pub mod benchmark;

pub use cli::main;
