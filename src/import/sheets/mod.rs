//! Step 1 of importing a table: from the bytes of a file to rows of cells. Nothing here knows what
//! a table is about; that is the job of `layout`.
//!
//! Start with `sheet.rs`, which has the [`Sheet`] that every reader returns. `delimited.rs` reads
//! CSV and its kin, and `workbook.rs` reads xlsx. [`cells`] reads a single cell as a date, number,
//! flag or level. `write.rs` goes the other way, for exports and reports.

pub mod cells;
mod delimited;
mod number_format;
mod sheet;
mod workbook;
mod write;

pub use delimited::{check_text_size, read_delimited, read_with_each_separator};
pub use sheet::{Cell, Sheet, SheetRow, column_letters};
pub use workbook::{is_workbook, read_workbook};
pub use write::{OutputTable, csv, needs_guard, xlsx};
