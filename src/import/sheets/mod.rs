//! Step 1 of importing a table: from the bytes of a file to rows of cells. Nothing here knows what
//! a table is about; that is the job of `layout`.
//!
//! Start with `sheet.rs`, which has the [`Sheet`] that every reader returns, and `cell_mark.rs`.
//! `delimited.rs` reads CSV and its kin with the help of `records.rs`, and `workbook` reads xlsx,
//! xlsb, xls and ods. Both have `ditto.rs` fill in ditto marks. `foreign.rs` refuses the files that
//! are none of these. [`cells`] reads a single cell as a date, number, quantity, flag or level.
//! `write.rs` goes the other way, for exports and reports.

mod cell_mark;
pub mod cells;
mod delimited;
mod ditto;
mod foreign;
mod records;
mod sheet;
mod workbook;
mod write;

pub use cell_mark::{CellMark, QuoteTrouble};
pub use delimited::{check_text_size, read_delimited, read_with_each_separator};
pub use foreign::{check_is_plain_text, check_signature};
pub use sheet::{Cell, Sheet, SheetRow, column_letters};
pub use workbook::{is_workbook, read_workbook};
pub use write::{OutputTable, csv, needs_guard, xlsx};
