//! Writes files so that neither a crash nor a second copy of the program can damage them.
//!
//! Start with `atomic.rs`, which replaces a single file. `commit.rs` replaces several as one, and
//! `lock.rs` keeps two saves apart. Nothing here knows what is in the files.

pub mod atomic;
pub mod commit;
pub mod lock;
pub mod paths;
