//! Step 2 of importing a table: from rows of cells to recognised tables. It decides where the
//! tables of a sheet are, what kind of entry each holds, and what each column is. It makes no items;
//! `items` and `hierarchy` do that from the [`RecognisedTable`]s.
//!
//! Start reading in `search.rs`, which runs these steps:
//!
//! 1. `header_search.rs` finds the headers of a sheet, with what `headers` knows about their words.
//! 2. Each table becomes a `draft`, whose columns mean what their headers say.
//! 3. `evidence` corrects and completes the draft from the cells. It uses `cell_words.rs`, and the
//!    options and types of all tables, from `declared`.
//! 4. `draft/roles.rs` makes the [`Layout`] of the draft, which is in `columns.rs`.
//!
//! A variant table takes none of the last three steps: `variant_tables.rs` lays it out.
//!
//! The user's [`Answers`] go before all of this. Where nothing settles a column, the layout has a
//! question, and `review.rs` refuses the import with it. [`remarks`] tells which rows below a header
//! are no entries, such as totals and footers.

mod answers;
pub mod cell_words;
mod columns;
mod declared;
mod draft;
mod evidence;
mod header_search;
mod headers;
mod recognised_table;
pub mod remarks;
mod review;
mod search;
mod variant_tables;

pub use answers::translations::{Translation, WORD_MEANINGS};
pub use answers::{
    Answers, Crosses, HeaderRow, Mapping, SheetChoice, SheetRole, ignore_fallback_headers,
};
pub use columns::{
    BlockContents, ColumnRole, DerivedRole, Layout, Outline, TableColumn, TableKind,
};
pub use declared::{Declared, DeclaredOption, Family, Heading, restrictions};
pub use headers::{column_keys, folded, id_header, is_header_word};
pub use recognised_table::RecognisedTable;
pub use review::{check_answers_are_used, review};
pub use search::{examine_tables, find_separator, find_tables};
pub use variant_tables::{COMMENT_HEADER, stated_listing, titled_listing};
