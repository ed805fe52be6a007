//! Reads a matrix: a column for each type or option, with a cross or a quantity in the cells.
//!
//! The columns fall into sets of alternatives: all types are one set, and so is each family. A
//! vehicle gets a part if it has one of the crossed columns of each set in which the row has any.

mod columns;
mod options;
mod parts;

pub use options::rules_of_options;
pub use parts::read_parts;
