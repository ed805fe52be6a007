//! TODO

pub mod declare;
mod records;
mod slips;
pub mod tables;
