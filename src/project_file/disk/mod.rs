//! TODO

pub mod atomic;
pub mod commit;
pub mod lock;
