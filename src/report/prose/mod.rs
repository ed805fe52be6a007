//! The building blocks for all text that people read, shared by the commands and the terminal UI.
//!
//! Start with `para`: a [`Para`] is a paragraph whose pieces have a [`Role`] in place of a colour.
//! `phrases` adds methods to it that name a project's entries, such as options and product types,
//! and `formulas` adds methods for highlighted Boolean formulas. `tree` arranges paragraphs as an
//! indented list. At the end, `wrap` fits them to a width and `look` gives each role its colour.
//! `number` formats numbers and percentages, and `rows` cuts a text that is typed or outlined.

mod formulas;
#[cfg(feature = "app")]
pub mod look;
pub mod number;
mod para;
mod phrases;
pub mod rows;
pub mod tree;
mod wrap;

pub use formulas::role_by_offset;
pub use para::{Para, Role};
pub use wrap::{cut, plain_text, wrap};
