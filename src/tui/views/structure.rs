//! The Structure view: the assembly tree, then the virtual nodes and the steps.
//!
//! A parts list has its rows below its first use, and that is where its findings are counted. Below any
//! other use, its rows are made only when that use is unfolded, since the paths can be too many.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

use super::Scene;
use super::results::Tally;
use crate::formula::Formula;
use crate::model::{EntryId, EntryKind, ListId, NodeId, Project, edits};
use crate::tui::widgets::outline::{Outline, Row, RowKey, STARTS_UNFOLDED};

/// Where the walk through the tree is.
#[derive(Clone, Copy)]
struct Path {
    depth: usize,
    /// Set below a use that is not the first of its list. It tells this path from all others.
    repeat: Option<u64>,
}

struct Builder<'a> {
    scene: Scene<'a>,
    outline: &'a Outline,
    /// Whether the tree is short enough to show every list at every use from the start.
    is_short: bool,
    shown_lists: FxHashSet<ListId>,
    rows: Vec<Row>,
}

pub fn rows(scene: Scene, outline: &Outline) -> Vec<Row> {
    let (project, lists) = (scene.project(), scene.project().lists());
    let mut builder = Builder {
        scene,
        outline,
        is_short: !lists.is_empty() && is_short_in_full(project),
        shown_lists: FxHashSet::default(),
        rows: Vec::with_capacity(project.materials.len() + project.nodes.len()),
    };
    builder.add(project.structure().roots(), 0);
    for list in lists
        .top_down()
        .iter()
        .map(|&id| &lists[id])
        .filter(|list| list.uses.is_empty())
    {
        builder.rows.push(Row::new(
            RowKey::UnusedList(list.tops[0]),
            0,
            Tally::default(),
        ));
        builder.add(&list.tops, 1);
    }
    let mut rows = builder.rows;
    rows.extend(scene.heading(EntryKind::VirtualNode));
    for (id, node) in project.virtual_nodes.iter() {
        rows.push(scene.row(id, 1));
        // A material's findings are counted where it stands in the tree.
        rows.extend(
            node.materials
                .iter()
                .map(|&member| Row::new(RowKey::Member(id, member), 2, Tally::default())),
        );
    }
    rows.extend(scene.section(EntryKind::Step));
    rows
}

fn is_short_in_full(project: &Project) -> bool {
    let mut entries = 0;
    project
        .structure()
        .walk(&project.tops_with_unused_lists(), (), |_, ()| {
            entries += 1;
            (entries <= STARTS_UNFOLDED).then_some(())
        });
    entries <= STARTS_UNFOLDED
}

impl Builder<'_> {
    fn add(&mut self, tops: &[NodeId], depth: usize) {
        let structure = self.scene.project().structure();
        structure.walk(
            tops,
            Path {
                depth,
                repeat: None,
            },
            |id, path| self.visit(id, path),
        );
    }

    fn visit(&mut self, id: EntryId, path: Path) -> Option<Path> {
        let project = self.scene.project();
        let mut row = match path.repeat {
            None => self.scene.row(id, path.depth),
            Some(hash) => Row::new(RowKey::Repeat(hash, id), path.depth, Tally::default()),
        };
        let mut below = Some(Path {
            depth: path.depth + 1,
            ..path
        });
        match id {
            EntryId::Node(node) if self.needs_no_row(node) => return Some(path),
            EntryId::Material(material) => {
                row.stands_for_node = self.needs_no_row(project[material].node);
                if project
                    .lists()
                    .carried_by(material)
                    .is_some_and(|list| !self.shown_lists.insert(list))
                {
                    row.has_unmade_rows =
                        self.outline.chosen_fold(row.key).unwrap_or(!self.is_short);
                    let repeat = Some(FxBuildHasher.hash_one((path.repeat, material)));
                    below = below
                        .filter(|_| !row.has_unmade_rows)
                        .map(|path| Path { repeat, ..path });
                }
            }
            _ => {}
        }
        self.rows.push(row);
        below
    }

    /// An indented BOM has one line for each part. So a position with a single material has a row of its
    /// own only if there is something to say about it.
    fn needs_no_row(&self, node: NodeId) -> bool {
        let project = self.scene.project();
        !project.lists().is_empty()
            && matches!(project.structure().materials(node), &[only] if edits::is_alone_in_node(project, only))
            && project[node]
                .complete_when
                .as_ref()
                .is_none_or(|own| own.formula == Formula::TRUE)
            && self.scene.wanted_node != Some(node)
            && self
                .scene
                .results
                .is_none_or(|results| results.tally(node.into()) == Tally::default())
    }
}
