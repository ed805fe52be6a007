//! A foldable tree as a flat list of rows, with a cursor that survives rebuilding.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::check::Fault;
use crate::model::{
    EntryId, EntryKind, FindingKind, MaterialId, NodeId, PositionId, VirtualNodeId,
};
use crate::report::prose::tree::Line;
use crate::tui::keys::chord::stepped;
use crate::tui::views::Tally;

/// With more rows than this, branches start folded.
pub const STARTS_UNFOLDED: usize = 400;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum RowKey {
    Entry(EntryId),
    /// An entry of a shared parts list, shown again below another use. The number stands for the path to it.
    Repeat(u64, EntryId),
    /// Heads a parts list that nothing uses, and is known by its first node.
    UnusedList(NodeId),
    /// Heads the suspected gaps.
    SuspectedGaps,
    SuspectedGap(PositionId),
    /// A material as one of a virtual node's.
    Member(VirtualNodeId, MaterialId),
    /// Heads the entries of one kind.
    Section(EntryKind),
    /// Heads the findings of one kind.
    Kind(FindingKind),
    /// Heads the findings of one cause, and is known by the first of them.
    Cause(Fault),
    Finding(Fault),
    /// A line of a report, and the entry that it is about.
    Line(u64, Option<EntryId>),
}

impl RowKey {
    /// The entry that commands act on.
    pub fn entry(self) -> Option<EntryId> {
        match self {
            Self::Entry(id) | Self::Repeat(_, id) => Some(id),
            Self::SuspectedGap(id) => Some(id.into()),
            Self::Member(_, id) => Some(id.into()),
            Self::Finding(fault) => Some(fault.subject()),
            Self::Line(_, id) => id,
            Self::Section(_)
            | Self::Kind(_)
            | Self::Cause(_)
            | Self::UnusedList(_)
            | Self::SuspectedGaps => None,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Row {
    pub key: RowKey,
    pub depth: usize,
    pub own: Tally,
    /// Of this row and all below it.
    pub total: Tally,
    pub descendants: usize,
    pub line: Option<Arc<Line>>,
    /// Whether there are rows below it that are only made once it is unfolded.
    pub has_unmade_rows: bool,
    /// Whether it is a material that stands for its node too, which then has no row.
    pub stands_for_node: bool,
}

impl Row {
    pub fn new(key: RowKey, depth: usize, own: Tally) -> Self {
        Self {
            key,
            depth,
            own,
            total: own,
            descendants: 0,
            line: None,
            has_unmade_rows: false,
            stands_for_node: false,
        }
    }

    pub fn can_fold(&self) -> bool {
        self.descendants > 0 || self.has_unmade_rows
    }
}

#[derive(Default)]
pub struct Outline {
    rows: Vec<Row>,
    /// Indices of the rows that no fold hides.
    visible: Vec<usize>,
    /// An index into `visible`.
    cursor: usize,
    /// The first of `visible` on the screen.
    pub top: usize,
    folded: FxHashMap<RowKey, bool>,
    /// Settled by the first rows, so that an edit never folds anything.
    folded_by_default: Option<bool>,
    /// Set when a row with unmade rows has been unfolded, until the next [`Self::fill`].
    lacks_rows: bool,
}

impl Outline {
    pub fn fill(&mut self, mut rows: Vec<Row>) {
        let selected = self.selected();
        self.lacks_rows = false;
        let mut open: Vec<usize> = Vec::new();
        for index in 0..=rows.len() {
            let depth = rows.get(index).map_or(0, |row| row.depth);
            while let Some(done) = open.pop_if(|above| rows[*above].depth >= depth) {
                rows[done].descendants = index - done - 1;
                if let Some(&parent) = open.last() {
                    rows[parent].total = rows[parent].total + rows[done].total;
                }
            }
            open.push(index);
        }
        self.folded_by_default = self
            .folded_by_default
            .or((!rows.is_empty()).then_some(rows.len() > STARTS_UNFOLDED));
        self.rows = rows;
        self.refold();
        // A cursor that has not left the top stays there, also when rows come in above its own.
        if let Some(key) = selected.filter(|key| self.cursor > 0 || key.entry().is_some()) {
            self.select(key);
        }
    }

    pub fn visible(&self) -> impl ExactSizeIterator<Item = &Row> {
        self.visible.iter().map(|&index| &self.rows[index])
    }

    pub fn cursor(&self) -> usize {
        self.cursor
    }

    pub fn row(&self) -> Option<&Row> {
        self.index().map(|index| &self.rows[index])
    }

    pub fn selected(&self) -> Option<RowKey> {
        self.row().map(|row| row.key)
    }

    fn index(&self) -> Option<usize> {
        self.visible.get(self.cursor).copied()
    }

    pub fn lacks_rows(&self) -> bool {
        self.lacks_rows
    }

    /// Whether the user has folded or unfolded the row; `None` if neither.
    pub fn chosen_fold(&self, key: RowKey) -> Option<bool> {
        self.folded.get(&key).copied()
    }

    pub fn is_folded(&self, row: &Row) -> bool {
        // Rules and options are one long section each, and folding that would leave nothing.
        let is_list = match row.key {
            RowKey::Section(kind) => kind.namespace() != EntryKind::Node.namespace(),
            _ => false,
        };
        let by_default = match &row.line {
            // A date opens on request, and so does a long list.
            Some(line) => {
                line.is_folded
                    || line.date.is_some() && row.depth == 1
                    || row.descendants > STARTS_UNFOLDED / 10 && row.depth > 1
            }
            None => self.folded_by_default == Some(true) && !is_list,
        };
        row.has_unmade_rows
            || row.descendants > 0 && self.chosen_fold(row.key).unwrap_or(by_default)
    }

    fn refold(&mut self) {
        self.visible.clear();
        let mut index = 0;
        while let Some(row) = self.rows.get(index) {
            self.visible.push(index);
            index += 1 + if self.is_folded(row) {
                row.descendants
            } else {
                0
            };
        }
        self.move_to(self.cursor);
    }

    pub fn move_to(&mut self, position: usize) {
        self.cursor = stepped(position, 0, self.visible.len());
    }

    pub fn step(&mut self, by: isize) {
        self.cursor = stepped(self.cursor, by, self.visible.len());
    }

    /// Puts the cursor on the row, unfolding what hides it. Says whether there is such a row.
    pub fn select(&mut self, key: RowKey) -> bool {
        self.rows
            .iter()
            .position(|row| row.key == key)
            .map(|index| self.reveal(index))
            .is_some()
    }

    /// As [`Self::select`]. An entry of a shared parts list can have several rows, and the nearest is taken.
    pub fn select_entry(&mut self, id: EntryId) -> bool {
        let here = self.index().unwrap_or(0);
        let shows_it = |&index: &usize| matches!(self.rows[index].key, RowKey::Entry(own) | RowKey::Repeat(_, own) if own == id);
        let nearest = (0..self.rows.len())
            .filter(shows_it)
            .min_by_key(|index| index.abs_diff(here));
        nearest.map(|index| self.reveal(index)).is_some()
    }

    fn reveal(&mut self, index: usize) {
        if self.visible.binary_search(&index).is_err() {
            let above: Vec<_> = self
                .ancestors(index)
                .map(|above| (self.rows[above].key, false))
                .collect();
            self.folded.extend(above);
            self.refold();
        }
        self.cursor = self.visible.partition_point(|&other| other < index);
    }

    fn ancestors(&self, index: usize) -> impl Iterator<Item = usize> {
        (0..index)
            .rev()
            .filter(move |&above| above + self.rows[above].descendants >= index)
    }

    /// Says whether that changed anything.
    pub fn set_folded(&mut self, folded: bool) -> bool {
        let Some(row) = self
            .row()
            .filter(|row| row.can_fold() && self.is_folded(row) != folded)
        else {
            return false;
        };
        let key = row.key;
        self.lacks_rows |= row.has_unmade_rows;
        self.folded.insert(key, folded);
        self.refold();
        true
    }

    pub fn toggle(&mut self) -> bool {
        self.set_folded(true) || self.set_folded(false)
    }

    pub fn set_all_folded(&mut self, folded: bool) {
        let here = self.index().unwrap_or(0);
        self.folded = self
            .rows
            .iter()
            .filter(|row| row.descendants > 0)
            .map(|row| (row.key, folded))
            .collect();
        self.refold();
        self.move_to(
            self.visible
                .partition_point(|&other| other <= here)
                .saturating_sub(1),
        );
    }

    /// Goes to one of the rows that have none above them, and opens it.
    pub fn go_to_top_row(&mut self, number: usize) {
        if let Some(index) = (0..self.rows.len())
            .filter(|&index| self.rows[index].depth == 0)
            .nth(number)
        {
            self.reveal(index);
            self.set_folded(false);
            self.top = self.cursor;
        }
    }

    pub fn go_to_parent(&mut self) {
        if let Some(parent) = self.index().and_then(|index| self.ancestors(index).next()) {
            self.reveal(parent);
        }
    }

    /// Goes to the next row whose own tally `counts`, round the end if need be. Returns its
    /// number among those rows, and how many there are.
    pub fn go_to_finding(
        &mut self,
        forward: bool,
        counts: fn(Tally) -> bool,
    ) -> Option<(usize, usize)> {
        let here = self.index()?;
        let stops: Vec<_> = (0..self.rows.len())
            .filter(|&index| counts(self.rows[index].own))
            .collect();
        let next = match forward {
            true => stops.partition_point(|&stop| stop <= here),
            false => (stops.partition_point(|&stop| stop < here) + stops.len()).checked_sub(1)?,
        };
        let next = next.checked_rem(stops.len())?;
        self.reveal(stops[next]);
        Some((next + 1, stops.len()))
    }
}
