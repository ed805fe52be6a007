//! The rows of the Structure view: the assembly tree, the parts lists that nothing uses, the
//! virtual nodes and the manufacturing steps.
//!
//! A parts list has its rows below its first use, and that is where its findings are counted. Below
//! any other use its rows are *deferred*: they are only built when that use is unfolded, because
//! the paths through shared lists can be too many to build them all.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::entries::{add_section, entry_row};
use crate::formula::Formula;
use crate::model::{EntryId, EntryKind, ListId, NodeId, Project, edits};
use crate::tui::views::state::ViewState;
use crate::tui::widgets::outline::{MAX_UNFOLDED_ROWS, Outline};
use crate::tui::widgets::row::{OutlineRow, RowKey};
use crate::tui::widgets::tally::Tally;

pub fn rows(state: &ViewState, outline: &Outline) -> Vec<OutlineRow> {
    let project = state.project();
    let lists = project.lists();
    let mut tree = TreeRows {
        state,
        outline,
        is_small: !lists.is_empty() && is_small_when_unfolded(project),
        shown_lists: FxHashSet::default(),
        rows: Vec::with_capacity(project.materials.len() + project.nodes.len()),
    };
    tree.add_subtrees(project.structure().roots(), 0);
    for &id in lists.top_down() {
        let list = &lists[id];
        if list.uses.is_empty() {
            let heading = OutlineRow::new(RowKey::UnusedList(list.tops[0]), 0);
            tree.rows.push(heading);
            tree.add_subtrees(&list.tops, 1);
        }
    }
    let mut rows = tree.rows;
    add_virtual_nodes(&mut rows, state);
    add_section(&mut rows, state, EntryKind::Step);
    rows
}

fn add_virtual_nodes(rows: &mut Vec<OutlineRow>, state: &ViewState) {
    let virtual_nodes = &state.project().virtual_nodes;
    if !virtual_nodes.is_empty() {
        rows.push(OutlineRow::new(RowKey::Section(EntryKind::VirtualNode), 0));
    }
    for (id, virtual_node) in virtual_nodes.iter() {
        rows.push(entry_row(state, id.into(), 1));
        // Members have no tally, because a material's findings are counted in the tree.
        for &material in &virtual_node.materials {
            rows.push(OutlineRow::new(RowKey::Member(id, material), 2));
        }
    }
}

/// Returns whether the tree is small enough to show every parts list at every use from the start.
fn is_small_when_unfolded(project: &Project) -> bool {
    let mut entries = 0;
    let tops = project.tops_with_unused_lists();
    project.structure().walk(&tops, (), |_, ()| {
        entries += 1;
        // Returning `None` keeps the walk from going deeper.
        (entries <= MAX_UNFOLDED_ROWS).then_some(())
    });
    entries <= MAX_UNFOLDED_ROWS
}

/// Collects the rows during a walk through the assembly tree.
struct TreeRows<'a> {
    state: &'a ViewState,
    outline: &'a Outline,
    /// In a small tree, rows are only deferred below a use that the user has folded.
    is_small: bool,
    /// The parts lists whose first use has been visited.
    shown_lists: FxHashSet<ListId>,
    rows: Vec<OutlineRow>,
}

/// What the walk passes down from an entry to its children.
#[derive(Clone, Copy)]
struct TreeLevel {
    depth: usize,
    /// Below a use that is not the first of its list, this hash tells the path from all others.
    repeat: Option<u64>,
}

impl TreeRows<'_> {
    fn add_subtrees(&mut self, tops: &[NodeId], depth: usize) {
        let level = TreeLevel {
            depth,
            repeat: None,
        };
        let structure = self.state.project().structure();
        structure.walk(tops, level, |id, level| self.visit(id, level));
    }

    /// Adds the entry's row. Returns the level of its children, or `None` if they are deferred.
    fn visit(&mut self, id: EntryId, level: TreeLevel) -> Option<TreeLevel> {
        if let EntryId::Node(node) = id
            && self.shares_row_with_material(node)
        {
            return Some(level);
        }
        let mut row = match level.repeat {
            None => entry_row(self.state, id, level.depth),
            Some(hash) => OutlineRow::new(RowKey::Repeat(hash, id), level.depth),
        };
        let mut below = TreeLevel {
            depth: level.depth + 1,
            ..level
        };
        if let EntryId::Material(material) = id {
            let project = self.state.project();
            row.stands_for_node = self.shares_row_with_material(project[material].node);
            // A list that is in the set already has been shown below an earlier use.
            if let Some(list) = project.lists().carried_by(material)
                && !self.shown_lists.insert(list)
            {
                row.has_deferred_rows = self.outline.chosen_fold(row.key).unwrap_or(!self.is_small);
                below.repeat = Some(FxBuildHasher.hash_one((level.repeat, material)));
            }
        }
        let is_deferred = row.has_deferred_rows;
        self.rows.push(row);
        if is_deferred { None } else { Some(below) }
    }

    /// Returns whether the node gets no row, because its only material stands for it. An indented
    /// BOM has one line for each part, so such a node has a row only if there is something to say
    /// about it: a completeness constraint, a finding, or that the user has jumped to it.
    fn shares_row_with_material(&self, node: NodeId) -> bool {
        let project = self.state.project();
        if project.lists().is_empty() || self.state.revealed_node == Some(node) {
            return false;
        }
        let &[material] = project.structure().materials(node) else {
            return false;
        };
        let constraint = project[node].complete_when.as_ref();
        let results = self.state.results.as_ref();
        edits::is_alone_in_node(project, material)
            && constraint.is_none_or(|constraint| constraint.formula == Formula::TRUE)
            && results.is_none_or(|results| results.tally(node.into()) == Tally::default())
    }
}
