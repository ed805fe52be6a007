//! TODO

pub mod causes;
pub mod effect;
pub mod explain;
pub mod position_table;
pub mod propose;
pub mod repair;
pub mod suspected_gaps;

#[cfg(test)]
mod tests;
