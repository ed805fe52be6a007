//! Changes the TOML text of a project file so that it says what the edited project says, and keeps
//! every other byte: comments, order, quotes and white space.
//!
//! Start with `rewrite.rs`, which compares the project as it was opened with the edited one, entry
//! by entry. `keys.rs` changes the keys within one entry, and `comma_list.rs` the items of an array
//! or inline table. All of them express their changes as splices, which replace ranges of bytes
//! (`splice.rs`). `spelling.rs` writes new values and entries as TOML.

mod comma_list;
mod keys;
pub mod rewrite;
pub mod spelling;
mod splice;
