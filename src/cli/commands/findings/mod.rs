//! TODO

pub mod check;
pub mod edit;
pub mod explain;
pub mod level;
pub mod propose;
pub mod repair;
pub mod waive;
