//! The popups: boxes that lie over the panes and take the keys until they are closed.
//!
//! Start reading at `popup.rs`, which has the trait that all of them implement, and the actions by
//! which they ask for changes. Two general popups have many uses: forms with labelled fields
//! (`forms/`), and lists that narrow as one types (`pickers/`). `review/` has the popups for nodes
//! without a completeness constraint, `table/` edits a position as a table, and `layout.rs` places
//! the boxes. Each other file is one popup.

pub mod editor;
mod export_progress;
pub mod forms;
pub mod help;
pub mod layout;
pub mod offers;
pub mod pickers;
pub mod popup;
pub mod question;
mod ranges;
pub mod review;
pub mod table;
