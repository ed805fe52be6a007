//! The JSON that bomproof prints, as serde structs.
//!
//! Other programs rely on it, so fields may be added but never renamed or removed. Fields are
//! written in the order in which they are declared. An `Option` is written as `null`, unless its
//! attribute says that it is left out. Counts and exact numbers are decimal strings, because many
//! readers of JSON round large numbers, and formulas are always in the standard notation.
//!
//! There is a file for each group of commands; start with `check`. `shared` has the parts that
//! several groups use, and `page` has the data inside the HTML report.

pub mod change;
pub mod check;
pub mod import;
pub mod mend;
pub mod orders;
pub mod page;
pub mod release;
pub mod shared;
pub mod tidying;
pub mod vehicles;
pub mod where_used;
