//! Renders results as files for other people and programs. Every function returns bytes or text,
//! and the caller writes them.
//!
//! Start with `check_report`, which renders a check in one of the formats of `format`. `data` holds
//! what such a report says, and `html`, `junit` and `spreadsheet` each lay it out. `diff_table` is
//! the difference of two versions as a table, and `dimacs` is the rules of a type for other
//! solvers.

pub mod check_report;
pub mod data;
pub mod diff_table;
pub mod dimacs;
pub mod format;
mod html;
mod junit;
pub mod release_report;
mod spreadsheet;
pub mod vehicle_tables;
