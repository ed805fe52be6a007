//! The building blocks of the UI, which know nothing of particular views or commands.
//!
//! `outline.rs` is the foldable list that every view uses, with its rows in `row.rs` and their
//! counts of findings in `tally.rs`. `input.rs` is a line of typed text, and `field.rs` adds
//! completion and error marks to it. `draw.rs` puts text and boxes on the screen, and `scroll.rs`
//! has the arithmetic of cursors and scrolling.

pub mod draw;
pub mod field;
pub mod input;
pub mod outline;
pub mod row;
pub mod scroll;
pub mod tally;
