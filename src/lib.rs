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

// A module uses only those that are declared before it. Blank lines keep rustfmt from sorting them.
mod util;

mod formula;

mod model;

mod sat;

mod project_file;

mod import;

mod document;

mod check;

mod advice;

mod queries;

mod report;

mod api;

mod workbench;

mod tui;

mod cli;

#[cfg(any(test, feature = "benchmark", feature = "fuzzing"))]
mod support;

pub use api::{Error, Finding, Project, Report};
pub use cli::main;

#[cfg(feature = "benchmark")]
#[doc(hidden)]
pub use support::benchmark;

#[cfg(feature = "fuzzing")]
#[doc(hidden)]
pub use support::fuzzing;
