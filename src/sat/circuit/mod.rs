//! TODO

mod cardinality;
pub mod cnf;
pub mod gates;
pub mod number;
