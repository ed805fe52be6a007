//! Step 3 of importing a table: from the rows of recognised tables to items, which are entries as
//! plain values with their ids in text.
//!
//! First, [`settle_notation`] tells from the formulas how they are written. Then start reading at
//! [`add_tables`] in `tables.rs`. It settles how each table writes its dates and
//! numbers, and has `rows.rs` parse the rows, while `summary.rs` tells the user what was read and
//! what was not. Rows of parts and nodes then go to `hierarchy`, and all others to `entries.rs`.
//! Before a cell is parsed, `meant_cells.rs` works out what it stands for, with `quantities.rs` and
//! `units.rs` for the amounts. `derived` reads what no single cell holds, such as a tree of chapter
//! numbers or a matrix of crosses.
//!
//! Once all sources are read, rule sets too, [`declare_used_names`] in `declare.rs` declares the
//! options, variables and types that the items only use. It finds them with `names.rs`, and has
//! `variables` work out their values. `slips.rs` and `unknown_codes.rs` note whatever looks like a
//! typing or export mistake.

mod declare;
mod derived;
mod entries;
mod meant_cells;
mod names;
mod notation;
mod quantities;
mod rows;
mod slips;
mod summary;
mod tables;
mod units;
mod unknown_codes;
mod used_name;
mod variables;

pub use declare::declare_used_names;
pub use names::names_used_by;
pub use notation::settle_notation;
pub use summary::refuse_if_nothing_to_check;
pub use tables::add_tables;
