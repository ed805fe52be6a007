//! Presents what the rest of the library has worked out. It decides nothing, and never starts the
//! solver.
//!
//! `prose` is styled text that can be wrapped to any width. `text` puts findings, entries, vehicles
//! and changes into such prose, for the commands and the terminal UI alike. `json` has the structs
//! behind `--format json`, and `files` renders HTML, spreadsheets, JUnit XML and DIMACS. Start with
//! `text::findings::summary`, which words the result of a check.

pub mod codes;
pub mod files;
pub mod json;
pub mod prose;
pub mod text;
