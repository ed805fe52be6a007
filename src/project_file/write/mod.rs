//! Changes a file's text so that it says what the edited project says, and keeps every other byte:
//! comments, order, quotes and blanks.
//!
//! Start with `rewrite.rs`, which compares the two projects entry by entry. `keys.rs` changes the
//! keys within one entry, and `comma_list.rs` the items of an array or inline table. All of them
//! express their changes as splices (`splice.rs`). New text comes from `spelling.rs`.

mod comma_list;
mod keys;
pub mod rewrite;
pub mod spelling;
mod splice;
