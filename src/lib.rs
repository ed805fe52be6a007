//! bomproof proves that the parts list of a configurable product has no orphans, gaps or overlaps.
//!
//! ```
//! let project = bomproof::Project::parse(
//!     r#"
//!     format = 1
//!     option = [{ id = "SEAT" }]
//!
//!     [[node]]
//!     id = "switch"
//!     complete_when = "true"
//!     material = [{ id = "seat-switch", when = "SEAT" }]
//!     "#,
//! )?;
//! let report = project.check("2027-01-01", None)?;
//!
//! // Vehicles without SEAT get no switch.
//! assert_eq!(report.findings[0].kind, "gap");
//! assert_eq!(report.findings[0].ids, ["switch"]);
//! # Ok::<(), bomproof::Error>(())
//! ```
//!
//! For all else, programs use the commands and their JSON.

#![warn(missing_docs)]

mod analysis;
mod api;
mod bits;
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

#[cfg(any(test, feature = "fuzzing"))]
#[doc(hidden)]
pub mod fuzzing;

pub use api::{Error, Finding, Project, Report};
pub use cli::main;
