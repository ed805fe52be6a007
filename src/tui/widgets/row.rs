//! One row of a view's outline. A row says what it stands for and where it is in the tree. Its text
//! is only made when it is drawn, so that a view of many thousand rows is cheap to rebuild.

use std::sync::Arc;

use super::tally::Tally;
use crate::check::Fault;
use crate::model::{
    EntryId, EntryKind, FindingKind, MaterialId, NodeId, PositionId, VirtualNodeId,
};
use crate::report::prose::tree::Line;

/// What a row stands for. The key stays the same when the rows are rebuilt, so the cursor and the
/// folds are remembered by it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum RowKey {
    Entry(EntryId),
    /// An entry of a shared parts list, shown again below another use of that list. The number is a
    /// hash of the path to it.
    Repeat(u64, EntryId),
    /// The heading of a parts list that nothing uses, identified by the list's first node.
    UnusedList(NodeId),
    /// The heading of the suspected gaps.
    SuspectedGaps,
    SuspectedGap(PositionId),
    /// A material, shown as a member of a virtual node.
    Member(VirtualNodeId, MaterialId),
    /// The heading of the entries of one kind.
    Section(EntryKind),
    /// The heading of the findings of one kind.
    Kind(FindingKind),
    /// The heading of the findings with a common cause, identified by the first of them.
    Cause(Fault),
    Finding(Fault),
    /// A line of a report, with a hash that identifies it and the entry that it is about.
    Line(u64, Option<EntryId>),
}

impl RowKey {
    /// Returns the entry that commands act on when this row is selected.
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
pub struct OutlineRow {
    pub key: RowKey,
    /// The level of indentation, which is 0 for a root.
    pub depth: usize,
    /// Counts the findings of this row alone.
    pub tally: Tally,
    /// Counts the findings of this row and of all rows below it. The outline works it out.
    pub subtree_tally: Tally,
    /// The number of rows below this one, at any depth. The outline works it out.
    pub descendants: usize,
    /// The text of a row whose key is [`RowKey::Line`].
    pub line: Option<Arc<Line>>,
    /// Whether there are rows below this one that are only built once it is unfolded.
    pub has_deferred_rows: bool,
    /// Whether this is a material that stands for its node too, which then has no row.
    pub stands_for_node: bool,
}

impl OutlineRow {
    pub fn new(key: RowKey, depth: usize) -> Self {
        Self {
            key,
            depth,
            tally: Tally::default(),
            subtree_tally: Tally::default(),
            descendants: 0,
            line: None,
            has_deferred_rows: false,
            stands_for_node: false,
        }
    }

    pub fn with_tally(self, tally: Tally) -> Self {
        Self {
            tally,
            subtree_tally: tally,
            ..self
        }
    }

    pub fn can_fold(&self) -> bool {
        self.descendants > 0 || self.has_deferred_rows
    }
}
