//! The popups: boxes that lie over the panes and take the keys until they are closed.
//!
//! Start reading at `popup.rs`, which has the trait that all of them implement, and the actions by
//! which they ask for changes. Two general popups have many uses: forms with labelled fields
//! (`forms/`), and lists that narrow as one types (`pickers/`). `review/` has the popups for nodes
//! without a completeness constraint, `table/` edits a position as a table, and `variant_table/` a rule.
//! `layout.rs` places the boxes, and `orders_preview.rs` serves all that preview an edit. Each other file is one popup.

pub mod editor;
mod export_progress;
pub mod forms;
pub mod help;
pub mod layout;
pub mod offers;
mod orders_preview;
pub mod pickers;
pub mod popup;
pub mod question;
mod ranges;
pub mod review;
pub mod table;
pub mod variant_table;
