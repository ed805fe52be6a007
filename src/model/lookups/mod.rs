//! Questions about a project that can be answered by reading it, without a solver.
//!
//! `searches.rs` finds entries: what uses an option, which positions are unchecked, where two
//! projects differ. `limits.rs` says which properties and nodes a limit reads, and `order.rs`
//! checks an order for vehicles against the project. `families.rs` finds the options that exclude
//! each other by declaration. The files do not depend on each other.

pub mod families;
pub mod limits;
pub mod order;
mod searches;
