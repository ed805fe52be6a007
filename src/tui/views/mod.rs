//! The seven views of the list pane: which rows each has, and how they look.
//!
//! Start reading at `view.rs`, which names the views, and at `state.rs`, which holds all that they
//! are made from. `rows/` builds a view's rows from that state after every change. For each frame,
//! `list_pane.rs` draws the rows that are in sight, with the text that `row_text.rs` gives them.
//! The other files are parts of the state: the findings of the last check (`results.rs`), how they
//! are listed (`filter.rs`, `causes.rs`), and the reports of the Changes view (`changes.rs`) and
//! of the Rules view (`tidying.rs`).

mod background_report;
mod causes;
pub mod changes;
pub mod filter;
pub mod list_pane;
pub mod results;
pub mod row_text;
pub mod rows;
pub mod state;
pub mod test_vehicles;
mod tidying;
pub mod view;
