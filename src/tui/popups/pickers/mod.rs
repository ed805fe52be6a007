//! Pickers: popups with a list that narrows as the user types, from which Enter takes one item.
//!
//! Start reading at `picker.rs`, which has the general popup. `items.rs` has items that several
//! pickers share. Each other file makes the pickers of one topic, by giving the general popup a
//! title, its items, and the action that follows a choice.

pub mod adding;
pub mod findings;
pub mod items;
pub mod list;
pub mod moving;
pub mod navigation;
mod picker;
pub mod scope;
