//! Step 3 of importing a table: from the rows of recognised tables to items, which are entries as
//! plain values with their ids in text.
//!
//! First, [`settle_notation`] tells from the formulas how they are written. Then start reading at
//! [`add_tables`] in `tables.rs`. It settles how each table writes its dates and
//! numbers, and has `rows.rs` parse the rows, while `summary.rs` tells the user what was read and
//! what was not. Rows of parts and nodes then go to `hierarchy`, and all others to `entries.rs`.
//! Before a cell is parsed, `cells` works out what it stands for. `derived` reads what no single cell holds, such as a tree of chapter
//! numbers or a matrix of crosses.
//!
//! Once all sources are read, rule sets too, [`declare_used_names`] declares the
//! options, variables and types that the items only use. Then `variant_tables.rs` makes a rule of
//! each variant table.

mod cells;
mod declaring;
mod derived;
mod entries;
mod notation;
mod rows;
mod summary;
mod tables;
mod variant_tables;

pub use declaring::declare_used_names;
pub use declaring::names::names_used_by;
pub use notation::settle_notation;
pub use summary::refuse_if_nothing_to_check;
pub use tables::add_tables;
pub use variant_tables::{add_variant_tables, declare_unknown_columns};
