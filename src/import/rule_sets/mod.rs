//! TODO

pub mod dimacs;
pub mod uvl;
