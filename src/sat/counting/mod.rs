//! Counts the solutions of clauses exactly.
//!
//! They are compiled once into a decision diagram (a d-DNNF): decide a variable, split what is left
//! into parts without a common variable, and do each part only once. How large that gets turns on
//! the order of the decisions, which comes from a tree decomposition. Counting under further
//! conditions is then a walk over the diagram.

mod compile;
pub mod diagram;
mod order;
mod simplify;
