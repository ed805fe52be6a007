//! Connects to the engines, which are the third-party SAT solvers `batsat` and `splr`.
//!
//! Start with `solver`, which the rest of the program uses: it takes questions as gates and encodes
//! them for an engine. `engine` is the interface that the two adapters implement, and `kind`
//! chooses between them.

mod batsat;
pub mod engine;
pub mod kind;
pub mod solver;
mod splr;
