//! Puts findings, entries and proposals into words and into JSON. It decides nothing about them.

pub mod bars;
pub mod cause;
pub mod change;
pub mod diff;
pub mod diff_table;
pub mod dimacs;
pub mod entry;
pub mod explanation;
pub mod files;
pub mod finding;
mod html;
pub mod impact;
pub mod import;
pub mod json;
mod junit;
pub mod limit;
pub mod look;
pub mod number;
pub mod parts_list;
pub mod proposal;
mod prose;
pub mod summary;
pub mod table;
pub mod tree;
pub mod unproved;
pub mod vehicle;
pub mod where_used;
mod wrap;

pub use prose::{Para, Piece, Role, formula_roles};
pub use wrap::{cut, plain_text, wrap};
