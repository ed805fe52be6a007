//! A foldable tree with a cursor. Each view has one.
//!
//! The tree is a flat list of rows in preorder, in which a row's descendants follow it directly.
//! The rows are replaced after every change of the project, while the cursor and the folds stay,
//! because they are remembered by [`RowKey`]. Below, an *index* counts all rows, and a *position*
//! counts only those that no fold hides.

use rustc_hash::FxHashMap;

use super::row::{OutlineRow, RowKey};
use super::scroll::clamped_index;
use super::tally::Tally;
use crate::model::{EntryId, EntryKind, OptionId};

/// An outline with more rows than this starts with its branches folded.
pub const MAX_UNFOLDED_ROWS: usize = 400;
/// An inner branch of a report with more lines than this starts folded.
const MAX_UNFOLDED_REPORT_LINES: usize = 40;

#[derive(Default)]
pub struct Outline {
    rows: Vec<OutlineRow>,
    /// The indices of the rows that no fold hides, in ascending order.
    visible: Vec<usize>,
    /// The position of the selected row.
    cursor: usize,
    /// The position of the first row on the screen.
    pub top: usize,
    /// Says for each row that was folded or unfolded on purpose whether it is folded.
    chosen_folds: FxHashMap<RowKey, bool>,
    /// Whether all other branches are folded. The first rows that the outline gets decide this once
    /// and for all, so that an edit never folds anything.
    starts_folded: Option<bool>,
    needs_deferred_rows: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SearchDirection {
    Forward,
    Backward,
}

/// Says that the cursor is on match `number` of `total`, counting from 1.
pub struct MatchNumber {
    pub number: usize,
    pub total: usize,
}

impl Outline {
    /// Replaces the rows. The cursor stays on its row if that is still there.
    pub fn set_rows(&mut self, mut rows: Vec<OutlineRow>) {
        let selected = self.selected_key();
        sum_up_subtrees(&mut rows);
        if self.starts_folded.is_none() && !rows.is_empty() {
            self.starts_folded = Some(rows.len() > MAX_UNFOLDED_ROWS);
        }
        self.rows = rows;
        self.needs_deferred_rows = false;
        self.update_visible();
        // A cursor on a heading at the very top stays at the top, also when rows come in above it.
        if let Some(key) = selected
            && (self.cursor > 0 || key.entry().is_some())
        {
            self.select(key);
        }
    }

    /// Returns whether a row with deferred rows has been unfolded since [`Self::set_rows`].
    pub fn needs_deferred_rows(&self) -> bool {
        self.needs_deferred_rows
    }

    pub fn visible_rows(&self) -> impl ExactSizeIterator<Item = &OutlineRow> {
        self.visible.iter().map(|&index| &self.rows[index])
    }

    /// Returns the position of the selected row.
    pub fn cursor(&self) -> usize {
        self.cursor
    }

    pub fn selected_row(&self) -> Option<&OutlineRow> {
        self.selected_index().map(|index| &self.rows[index])
    }

    pub fn selected_key(&self) -> Option<RowKey> {
        self.selected_row().map(|row| row.key)
    }

    /// Returns the index of the selected row among all rows, hidden ones included.
    pub fn selected_index(&self) -> Option<usize> {
        self.visible.get(self.cursor).copied()
    }

    // Moving

    /// Puts the cursor at this position, or on the last row if there are fewer.
    pub fn set_cursor(&mut self, position: usize) {
        self.cursor = clamped_index(position, 0, self.visible.len());
    }

    pub fn move_cursor(&mut self, rows: isize) {
        self.cursor = clamped_index(self.cursor, rows, self.visible.len());
    }

    /// Puts the cursor on the row with this key, if there is one, and unfolds what hides it.
    pub fn select(&mut self, key: RowKey) {
        if let Some(index) = self.rows.iter().position(|row| row.key == key) {
            self.select_index(index);
        }
    }

    /// Selects the row that offers the option for a vehicle.
    pub fn select_option(&mut self, wanted: OptionId) {
        let offers_it = |row: &OutlineRow| {
            row.line
                .as_ref()
                .is_some_and(|line| line.option == Some(wanted))
        };
        if let Some(index) = self.rows.iter().position(offers_it) {
            self.select_index(index);
        }
    }

    /// Selects the entry's row, and returns whether there is one. An entry of a shared parts list
    /// can have several rows, and then the nearest is taken.
    pub fn select_entry(&mut self, wanted: EntryId) -> bool {
        let selected = self.selected_index().unwrap_or(0);
        let shows_entry = |&index: &usize| match self.rows[index].key {
            RowKey::Entry(id) | RowKey::Repeat(_, id) => id == wanted,
            RowKey::Line(_, Some(id @ EntryId::Task(_))) => id == wanted,
            _ => false,
        };
        let nearest = (0..self.rows.len())
            .filter(shows_entry)
            .min_by_key(|index| index.abs_diff(selected));
        if let Some(index) = nearest {
            self.select_index(index);
        }
        nearest.is_some()
    }

    /// Puts the cursor on the row with this index, and unfolds what hides it.
    fn select_index(&mut self, index: usize) {
        if self.visible.binary_search(&index).is_err() {
            let ancestors: Vec<_> = self.ancestors(index).collect();
            for ancestor in ancestors {
                self.chosen_folds.insert(self.rows[ancestor].key, false);
            }
            self.update_visible();
        }
        self.cursor = self.visible.partition_point(|&other| other < index);
    }

    /// Returns the indices of a row's ancestors, starting with its parent.
    fn ancestors(&self, index: usize) -> impl Iterator<Item = usize> {
        (0..index)
            .rev()
            .filter(move |&above| above + self.rows[above].descendants >= index)
    }

    /// Selects the root with this number, unfolds it, and scrolls it to the top.
    pub fn go_to_root(&mut self, number: usize) {
        let mut roots = (0..self.rows.len()).filter(|&index| self.rows[index].depth == 0);
        if let Some(index) = roots.nth(number) {
            self.select_index(index);
            self.set_folded(false);
            self.top = self.cursor;
        }
    }

    pub fn go_to_parent(&mut self) {
        let selected = self.selected_index();
        if let Some(parent) = selected.and_then(|index| self.ancestors(index).next()) {
            self.select_index(parent);
        }
    }

    /// Selects the next row whose tally matches, hidden or not, and wraps around at the ends.
    /// Returns `None` if no row matches.
    pub fn go_to_next_match(
        &mut self,
        direction: SearchDirection,
        is_match: fn(Tally) -> bool,
    ) -> Option<MatchNumber> {
        let selected = self.selected_index()?;
        let matches: Vec<_> = (0..self.rows.len())
            .filter(|&index| is_match(self.rows[index].tally))
            .collect();
        let total = matches.len();
        if total == 0 {
            return None;
        }
        let next = match direction {
            SearchDirection::Forward => matches.partition_point(|&index| index <= selected),
            SearchDirection::Backward => {
                matches.partition_point(|&index| index < selected) + total - 1
            }
        } % total;
        self.select_index(matches[next]);
        Some(MatchNumber {
            number: next + 1,
            total,
        })
    }

    // Folding

    /// Returns true if the user has folded the row, false if unfolded, and `None` if neither.
    pub fn chosen_fold(&self, key: RowKey) -> Option<bool> {
        self.chosen_folds.get(&key).copied()
    }

    pub fn is_folded(&self, row: &OutlineRow) -> bool {
        if row.has_deferred_rows {
            return true;
        }
        row.descendants > 0
            && self
                .chosen_fold(row.key)
                .unwrap_or_else(|| self.is_folded_by_default(row))
    }

    fn is_folded_by_default(&self, row: &OutlineRow) -> bool {
        if let Some(line) = &row.line {
            let is_date_of_timeline = line.date.is_some() && row.depth == 1;
            let is_long_list = row.depth > 1 && row.descendants > MAX_UNFOLDED_REPORT_LINES;
            return line.is_folded || is_date_of_timeline || is_long_list;
        }
        // Outside the Structure view, a section such as the rules is most of its view, and folding
        // it would leave nothing to see.
        if let RowKey::Section(kind) = row.key
            && kind.namespace() != EntryKind::Node.namespace()
        {
            return false;
        }
        self.starts_folded == Some(true)
    }

    /// Folds or unfolds the selected row. Returns whether that has changed anything.
    pub fn set_folded(&mut self, folded: bool) -> bool {
        let Some(index) = self.selected_index() else {
            return false;
        };
        let row = &self.rows[index];
        if !row.can_fold() || self.is_folded(row) == folded {
            return false;
        }
        self.needs_deferred_rows |= row.has_deferred_rows;
        self.chosen_folds.insert(row.key, folded);
        self.update_visible();
        true
    }

    /// Unfolds the selected row if it is folded, and folds it if not. Returns false for a leaf.
    pub fn toggle_fold(&mut self) -> bool {
        self.set_folded(true) || self.set_folded(false)
    }

    /// Folds or unfolds all branches. If that hides the selected row, its nearest visible ancestor
    /// is selected.
    pub fn set_all_folded(&mut self, folded: bool) {
        let selected = self.selected_index().unwrap_or(0);
        let branches = self.rows.iter().filter(|row| row.descendants > 0);
        self.chosen_folds = branches.map(|row| (row.key, folded)).collect();
        self.update_visible();
        let up_to_selected = self.visible.partition_point(|&index| index <= selected);
        self.set_cursor(up_to_selected.saturating_sub(1));
    }

    fn update_visible(&mut self) {
        self.visible.clear();
        let mut index = 0;
        while let Some(row) = self.rows.get(index) {
            self.visible.push(index);
            if self.is_folded(row) {
                index += row.descendants;
            }
            index += 1;
        }
        self.set_cursor(self.cursor);
    }
}

/// Sets `descendants` and `subtree_tally` of all rows, from their depths.
fn sum_up_subtrees(rows: &mut [OutlineRow]) {
    // The stack holds the rows whose subtrees have not ended yet. A subtree ends at the next row
    // that is not deeper than its root, and one step past the last row ends them all.
    let mut stack: Vec<usize> = Vec::new();
    for index in 0..=rows.len() {
        let depth = rows.get(index).map_or(0, |row| row.depth);
        while let Some(ended) = stack.pop_if(|root| rows[*root].depth >= depth) {
            rows[ended].descendants = index - ended - 1;
            if let Some(&parent) = stack.last() {
                rows[parent].subtree_tally = rows[parent].subtree_tally + rows[ended].subtree_tally;
            }
        }
        stack.push(index);
    }
}
