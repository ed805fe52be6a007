//! The popups for tables of combinations. `editor.rs` edits the table of a rule, with `rows_view.rs`
//! to draw it. `combinations.rs` shows which combinations can be built, and makes a rule of them.

pub mod combinations;
pub mod editor;
mod rows_view;
