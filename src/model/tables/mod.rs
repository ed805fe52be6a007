//! Tables whose columns are families of options, and whose rows are combinations of their values.
//!
//! A [`ValueTable`] is such a table as plain data. A [`VariantTable`] is one that a rule holds,
//! beside the text in which it is written. `reading.rs` and `writing.rs` convert between the two,
//! and `syntax.rs` cuts the text into cells for both. `merging.rs` makes fewer rows, and `versions.rs`
//! compares two texts.

mod merging;
mod reading;
mod syntax;
mod value_table;
mod variant_table;
mod versions;
mod writing;

#[cfg(test)]
mod tests;

pub use value_table::{TableCell, ValueTable};
pub use variant_table::{Listing, TableField, VariantTable};
pub use versions::lines_missing_in;
pub(super) use versions::merged_text;
pub use writing::{RowChange, cell_text, table_text};
