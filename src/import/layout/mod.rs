//! Step 2 of importing a table: from rows of cells to recognised tables. It decides where the
//! tables of a sheet are, what kind of entry each holds, and what each column is. It makes no items
//! and no notes; `items` and `hierarchy` do that from the [`RecognisedTable`]s.
//!
//! Recognition goes by headers alone, and builds up from one cell to the whole sheet:
//!
//! - `headers.rs` knows the words, and says what one header means by itself. `mapping.rs` lets the
//!   user overrule that with `--column`.
//! - `header_row.rs` takes one row for a header, and derives the table's kind and the role of each
//!   column. The result is a [`Layout`], from `columns.rs`.
//! - `search.rs` tries the rows of a sheet, chooses the headers, and cuts the sheet into tables.
//!   Start reading there, at [`find_tables`].
//! - [`remarks`] tells which rows below a header are no entries, such as totals and footers.

mod columns;
mod header_row;
mod headers;
mod mapping;
mod recognised_table;
pub mod remarks;
mod search;
mod unit_columns;

pub use columns::{ColumnRole, Layout, TableKind};
pub use headers::{folded, id_header};
pub use mapping::{Mapping, ignore_fallback_headers};
pub use recognised_table::RecognisedTable;
pub use search::{find_separator, find_tables, looks_like_table, no_header_in_text};
