//! TODO

pub mod look;
pub mod number;
mod para;
pub mod tree;
mod wrap;

pub use para::{Para, Role, formula_roles};
pub use wrap::{cut, plain_text, wrap};
