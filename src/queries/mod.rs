//! Answers the questions about a project that go beyond its findings. Each query is a function that
//! takes the valid vehicles or a finished check, and returns plain data for `report` to put into
//! words. The commands and the workbench call them. Nothing here prints or does I/O.
//!
//! - `change` says which parts and findings come and go with a date, a plan or a new version.
//! - `vehicles` configures one vehicle, explodes orders, and counts vehicles.
//! - `limits` finds the range of a sum, and selects variants so that the limits hold.
//! - `where_used` says where a part is built in, and what it consists of.
//! - `clauses` gives the valid vehicles as CNF, for other tools.
//!
//! The five do not build on each other, except that `limits` counts with `vehicles`. So start with
//! the one that you need.

pub mod change;
pub mod clauses;
pub mod cover;
pub mod limits;
pub mod orders;
pub mod release;
pub mod requests;
pub mod vehicles;
pub mod where_used;

#[cfg(test)]
mod tests;
