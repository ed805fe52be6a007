//! Turns a project's files into a project, or into a list of all that is wrong with them.
//!
//! `source.rs` gets the texts, from disk or through `git.rs`. Start with `load.rs`, which does the
//! rest: it parses them (`pieces.rs`), checks their top-level keys (`settings.rs`), finds their
//! entries (`raw_entry.rs`), and converts the values (`values.rs`). `problem_log.rs` collects what
//! is wrong, and `layout.rs` finds places in the text, for messages and for saving.

mod git;
pub mod layout;
pub mod load;
mod pieces;
mod problem_log;
mod raw_entry;
pub mod settings;
pub mod source;
pub mod values;
