//! Makes a valid project from entries that name each other in text.
//!
//! Start with [`builder::ProjectBuilder`]. The loader of project files drives it with TOML tables,
//! and `from_items.rs` with items. `validate.rs` checks a single entry, and `cycles.rs` checks how
//! entries refer to each other; edits use both as well.

pub mod builder;
pub mod cycles;
pub mod from_items;
mod validate;
