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
//!
//! The feature `app`, which is on by default, adds the terminal UI and the command line behind
//! `main`. With `default-features = false`, the library builds without them and their crates.

#![warn(missing_docs)]
// Much of the library is reached only from the terminal UI and the command line.
#![cfg_attr(not(feature = "app"), allow(dead_code, unused_imports))]

// A module uses only those that are declared before it. Blank lines keep rustfmt from sorting them.
mod util;

mod formula;

mod model;

mod sat;

mod project_file;

mod import;

mod document;

mod check;

mod proof;

mod advice;

mod queries;

mod report;

mod release;

mod api;

#[cfg(feature = "app")]
mod workbench;

#[cfg(feature = "app")]
mod tui;

#[cfg(feature = "app")]
mod cli;

#[cfg(any(test, feature = "benchmark", feature = "fuzzing"))]
mod support;

pub use api::{Error, Finding, Project, Report};
#[cfg(feature = "app")]
pub use cli::main;

#[cfg(feature = "benchmark")]
#[doc(hidden)]
pub use support::benchmark;

#[cfg(feature = "fuzzing")]
#[doc(hidden)]
pub use support::fuzzing;
