//! The rows of plain entries and of sections that list them, which several views share.

use crate::model::{EntryId, EntryKind};
use crate::tui::views::state::ViewState;
use crate::tui::widgets::row::{OutlineRow, RowKey};

/// Returns the row of an entry, with the tally of its findings.
pub fn entry_row(state: &ViewState, id: EntryId, depth: usize) -> OutlineRow {
    let row = OutlineRow::new(RowKey::Entry(id), depth);
    match &state.results {
        Some(results) => row.with_tally(results.tally(id)),
        None => row,
    }
}

/// Adds a heading with all entries of the kind below it, or nothing if there are no such entries.
pub fn add_section(rows: &mut Vec<OutlineRow>, state: &ViewState, kind: EntryKind) {
    let ids = state.project().ids(kind);
    if !ids.is_empty() {
        rows.push(OutlineRow::new(RowKey::Section(kind), 0));
    }
    rows.extend(ids.into_iter().map(|id| entry_row(state, id, 1)));
}
