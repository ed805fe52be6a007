//! The popups that edit a position as a table, with a column for each family.
//!
//! `editor.rs` has the table, in which the expert chooses the part of a row or splits a row, and
//! `choices.rs` the lists for those two. `grid_view.rs` draws the rows. `new_option.rs` leads through
//! the tables of all positions that have no part for a new option.

mod choices;
pub mod editor;
mod grid_view;
pub mod new_option;
