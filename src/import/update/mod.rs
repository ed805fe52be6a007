//! TODO

pub mod merge;
pub mod numbering;
pub mod record;
mod relabel;
