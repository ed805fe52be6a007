//! The commands about vehicles and their numbers. `explode` lists the parts of an order, `count`
//! counts the valid vehicles, `range` finds the least and the greatest sum of a property, and
//! `select` works out usage constraints from the limits. `count` is the simplest to start with.

pub mod combinations;
pub mod count;
pub mod cover;
pub mod explode;
pub mod range;
pub mod select;
