//! Counts the solutions of clauses exactly, which is known as model counting or #SAT. The queries
//! that say how many vehicles there are, or how many a finding hits, are built on it.
//!
//! The clauses are compiled once into a decision diagram, a decision-DNNF (a kind of d-DNNF).
//! Counting under further conditions is then a walk over that diagram. Compiling has three stages:
//!
//! 1. `simplify` takes out the variables that are fixed or equal to another, and has `strengthen`
//!    shorten the clauses.
//! 2. `order` chooses the order of the decisions, on which the size of the diagram depends. Both
//!    stages give their result as a `substitution` of the variables.
//! 3. `compile` decides one variable at a time, has `split` divide the rest into independent
//!    components, and compiles each distinct component only once. `components` stores the result.
//!
//! Start reading at `diagram`, which runs these stages and does the counting.

mod compile;
mod components;
pub mod diagram;
mod order;
mod simplify;
mod split;
mod strengthen;
mod substitution;
