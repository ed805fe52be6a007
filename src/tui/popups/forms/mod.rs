//! Forms: popups with labelled fields that Enter submits together.
//!
//! Start reading at `form.rs`, which has the general popup, and `line.rs`, which has one labelled
//! field. Each other file makes the forms of one topic, by giving the general popup a title, its
//! lines, and a function that turns the filled lines into an action or a problem.

pub mod changes;
pub mod entries;
pub mod files;
pub mod findings;
mod form;
mod line;
pub mod parts;
pub mod release;
pub mod vehicles;
