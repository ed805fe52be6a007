//! Builds the rows of each view, after anything that they are made from has changed.
//!
//! Start reading at [`build_rows`]. The Structure, Findings, Vehicle and Release views have a file
//! each. `entries.rs` makes the rows of plain entries, and `report.rs` makes rows from a report's
//! lines.

mod entries;
mod findings;
pub mod release;
mod report;
mod structure;
mod vehicle;

use super::state::ViewState;
use super::view::View;
use crate::tui::widgets::outline::Outline;
use crate::tui::widgets::row::OutlineRow;

/// Returns the view's rows in preorder. `outline` tells which rows the user has unfolded.
pub fn build_rows(view: View, state: &ViewState, outline: &Outline) -> Vec<OutlineRow> {
    match view {
        View::Structure => structure::rows(state, outline),
        View::Findings => findings::rows(state),
        View::Vehicle => report::rows(vehicle::lines(state)),
        View::Changes => report::rows(state.changes.lines()),
        View::Release => report::rows(release::lines(state).into_iter().map(Into::into).collect()),
        View::Rules | View::Options => {
            let mut rows = Vec::new();
            if view == View::Rules && !state.project().rules.is_empty() {
                rows = report::rows(state.tidying.lines());
            }
            // The main kind is the long section. It goes last, so that the others can be seen.
            for &kind in view.kinds().iter().rev() {
                entries::add_section(&mut rows, state, kind);
            }
            rows
        }
    }
}
