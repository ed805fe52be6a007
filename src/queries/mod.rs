//! TODO

pub mod change;
pub mod clauses;
pub mod limits;
pub mod requests;
pub mod vehicles;
pub mod where_used;

#[cfg(test)]
mod tests;
