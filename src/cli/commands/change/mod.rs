//! TODO

pub mod diff;
pub mod exchange;
pub mod impact;
pub mod timeline;
pub mod where_used;
