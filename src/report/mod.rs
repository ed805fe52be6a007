//! Puts findings, entries and proposals into words and into JSON. It decides nothing about them.

pub mod cause;
pub mod change;
pub mod entry;
pub mod explanation;
pub mod finding;
pub mod json;
pub mod proposal;
mod prose;
pub mod summary;
pub mod table;
mod wrap;

pub use prose::{Para, Piece, Role, formula_roles};
pub use wrap::{cut, plain_text, wrap};
