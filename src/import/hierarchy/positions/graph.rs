//! Links the positions of all rows to their parents, and unfolds the result into a tree.
//!
//! In a source, one position may stand under several parents. In a project a node has only one, so
//! such a position is copied under each parent, together with all that stands below it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::notes::{note_children_of_single_variants, note_repeated_positions};
use crate::import::builder::{ImportBuilder, Topic};
use crate::import::hierarchy::part_row::{PartRow, RowError};
use crate::model::{EntryKind, Item, Key, Problem};
use crate::util::text::{listed, thousands};

/// The most entries that copying may make. Copies of sub-assemblies multiply from level to level.
const MAX_COPIED_ENTRIES: usize = 1_000_000;

/// A long id counts as one more entry for each so many bytes.
const ID_BYTES_PER_ENTRY: usize = 64;

/// The positions as the sources have them. Rows and positions are referred to by their indices.
pub struct PositionGraph {
    /// The rows of all tables, and behind them one for each parent that has no row of its own.
    pub rows: Vec<PartRow>,
    /// The positions, in the order of their first rows.
    positions: Vec<SourcePosition>,
    /// For each row, the positions that its parent stands for. There are several if the parent is a
    /// part that stands at several positions.
    parents_of_rows: Vec<Vec<usize>>,
}

/// All the rows that have one position id.
#[derive(Default)]
struct SourcePosition {
    /// The indices of the rows. There is at least one.
    rows: Vec<usize>,
    parents: Vec<usize>,
    children: Vec<usize>,
}

/// A position at one place in the tree, which becomes one node of the project.
pub struct PositionCopy {
    pub position: usize,
    pub parent: Option<ParentCopy>,
    /// The node's id. It is the position's own if this is the only copy, and else
    /// `PARENT/POSITION`.
    pub id: String,
}

/// The copy that another copy stands below.
pub struct ParentCopy {
    position: usize,
    pub id: String,
}

/// Finds the positions that the name in a parent cell stands for.
#[derive(Default)]
struct PositionIndex {
    by_id: FxHashMap<String, usize>,
    /// The positions at which each variant or part number stands. An ERP system names the
    /// assembly's part number as the parent, and not its position.
    by_part: FxHashMap<String, Vec<usize>>,
}

impl PositionGraph {
    /// Groups the rows by position, and links each position to the parents that its rows name.
    pub fn new(rows: Vec<PartRow>, builder: &mut ImportBuilder) -> Self {
        let mut graph = Self {
            rows,
            positions: Vec::new(),
            parents_of_rows: Vec::new(),
        };
        let mut index = graph.group_rows();
        note_children_of_single_variants(
            graph.positions_with_children_of_one_variant(&index),
            builder,
        );
        graph.resolve_parents(&mut index, builder);
        graph.link_positions();
        graph
    }

    fn group_rows(&mut self) -> PositionIndex {
        let mut index = PositionIndex::default();
        for (row_index, row) in self.rows.iter().enumerate() {
            let position = *index
                .by_id
                .entry(row.node.id().into())
                .or_insert(self.positions.len());
            if position == self.positions.len() {
                self.positions.push(SourcePosition::default());
            }
            self.positions[position].rows.push(row_index);
            for name in row.part_names() {
                let positions = index.by_part.entry(name.into()).or_default();
                if positions.last() != Some(&position) {
                    positions.push(position);
                }
            }
        }
        index
    }

    /// Returns the ids of positions at which a part that is named as a parent has an alternative.
    fn positions_with_children_of_one_variant(&self, index: &PositionIndex) -> Vec<&str> {
        let has_other_part = |position: usize, name: &str| {
            let mut rows = self.positions[position]
                .rows
                .iter()
                .map(|&row| &self.rows[row]);
            rows.any(|row| row.material.is_some() && row.part_names().all(|other| other != name))
        };
        let parts_as_parents: FxHashSet<&str> = self
            .rows
            .iter()
            .filter_map(PartRow::parent)
            .filter(|&name| !index.by_id.contains_key(name))
            .collect();
        let mut ids = Vec::new();
        for name in parts_as_parents {
            if let Some(positions) = index.by_part.get(name)
                && let Some(&position) = positions
                    .iter()
                    .find(|&&position| has_other_part(position, name))
            {
                ids.push(self.id(position));
            }
        }
        ids
    }

    /// Looks up the parent of each row, as a position or else as a part. A parent that is neither
    /// becomes an empty folder at the top.
    fn resolve_parents(&mut self, index: &mut PositionIndex, builder: &mut ImportBuilder) {
        let mut folders = Vec::new();
        for row in 0..self.rows.len() {
            let Some(name) = self.rows[row].parent() else {
                self.parents_of_rows.push(Vec::new());
                continue;
            };
            let parents = if let Some(&position) = index.by_id.get(name) {
                vec![position]
            } else if let Some(positions) = index.by_part.get(name) {
                positions.clone()
            } else {
                let name = name.to_owned();
                let position = self.add_folder(&name, row);
                index.by_id.insert(name.clone(), position);
                folders.push(name);
                vec![position]
            };
            self.parents_of_rows.push(parents);
        }
        // The rows of the new folders have no parents.
        self.parents_of_rows.resize(self.rows.len(), Vec::new());
        if !folders.is_empty() {
            let text = format!(
                "parent {} has no row of its own, and became an empty folder",
                listed(folders, 8)
            );
            builder.note(Topic::Doubt, text);
        }
    }

    /// Adds a position without parts, with the location of the row that names it, and returns it.
    fn add_folder(&mut self, id: &str, named_by: usize) -> usize {
        let location = self.rows[named_by].location.clone();
        self.rows.push(PartRow::without_part(
            location,
            Item::new(EntryKind::Node, id),
        ));
        self.positions.push(SourcePosition {
            rows: vec![self.rows.len() - 1],
            ..SourcePosition::default()
        });
        self.positions.len() - 1
    }

    /// Fills in the parents and children of each position from the parents of its rows.
    fn link_positions(&mut self) {
        for position in 0..self.positions.len() {
            let mut seen = FxHashSet::default();
            let parents: Vec<usize> = self.positions[position]
                .rows
                .iter()
                .flat_map(|&row| &self.parents_of_rows[row])
                .copied()
                .filter(|&parent| seen.insert(parent))
                .collect();
            for &parent in &parents {
                self.positions[parent].children.push(position);
            }
            self.positions[position].parents = parents;
        }
    }

    pub fn first_row(&self, position: usize) -> &PartRow {
        &self.rows[self.positions[position].rows[0]]
    }

    fn id(&self, position: usize) -> &str {
        self.first_row(position).node.id()
    }

    /// Returns the rows of a copy: those of its position that name its parent, or name none.
    pub fn rows_of(&self, copy: &PositionCopy) -> Vec<usize> {
        let belongs_here = |&row: &usize| {
            let parents = &self.parents_of_rows[row];
            parents.is_empty()
                || copy
                    .parent
                    .as_ref()
                    .is_some_and(|parent| parents.contains(&parent.position))
        };
        let rows = &self.positions[copy.position].rows;
        rows.iter().copied().filter(belongs_here).collect()
    }

    /// Returns a copy of each position for each copy of its parents, in the order of the positions'
    /// first rows. Fails if parents form a cycle, or if there would be too many copies.
    pub fn copies(&self, builder: &mut ImportBuilder) -> Result<Vec<PositionCopy>, RowError> {
        // This is a topological sort: a position is ready once all its parents have been copied.
        let mut uncopied_parents: Vec<usize> = self
            .positions
            .iter()
            .map(|position| position.parents.len())
            .collect();
        let mut ready: Vec<usize> = (0..self.positions.len())
            .filter(|&position| uncopied_parents[position] == 0)
            .collect();
        let mut copies: Vec<Vec<PositionCopy>> =
            self.positions.iter().map(|_| Vec::new()).collect();
        let mut entries = 0;
        while let Some(position) = ready.pop() {
            let SourcePosition {
                rows,
                parents,
                children,
            } = &self.positions[position];
            let mut parent_copies = Vec::new();
            for copy in parents.iter().flat_map(|&parent| &copies[parent]) {
                // This estimates the node, and its share of the position's materials.
                entries += 1 + copy.id.len() / ID_BYTES_PER_ENTRY + rows.len() / parents.len();
                parent_copies.push(ParentCopy {
                    position: copy.position,
                    id: copy.id.clone(),
                });
            }
            if entries > MAX_COPIED_ENTRIES {
                let message = format!(
                    "with a copy of each sub-assembly under each parent, there would be more than {} entries",
                    thousands(MAX_COPIED_ENTRIES)
                );
                return Err(self.parent_error(position, message));
            }
            copies[position] = self.copies_under(position, parent_copies);
            for &child in children {
                uncopied_parents[child] -= 1;
                if uncopied_parents[child] == 0 {
                    ready.push(child);
                }
            }
        }
        if let Some(position) = self.position_on_cycle(&uncopied_parents) {
            let message = format!(
                "a cycle of parents: position {} would stand below itself",
                self.id(position)
            );
            return Err(self.parent_error(position, message));
        }
        let repeated: Vec<&str> = (0..copies.len())
            .filter(|&position| copies[position].len() > 1)
            .map(|position| self.id(position))
            .collect();
        note_repeated_positions(&repeated, builder);
        Ok(copies.into_iter().flatten().collect())
    }

    /// Returns one copy of the position for each parent, or one at the top if there is none.
    fn copies_under(&self, position: usize, mut parents: Vec<ParentCopy>) -> Vec<PositionCopy> {
        let id = self.id(position);
        if parents.len() <= 1 {
            return vec![PositionCopy {
                position,
                parent: parents.pop(),
                id: id.into(),
            }];
        }
        let copy_under = |parent: ParentCopy| PositionCopy {
            position,
            id: format!("{}/{id}", parent.id),
            parent: Some(parent),
        };
        parents.into_iter().map(copy_under).collect()
    }

    /// Returns a position on a cycle, if the topological sort has left any positions over.
    fn position_on_cycle(&self, uncopied_parents: &[usize]) -> Option<usize> {
        // Each position that is left has a parent that is left. So a walk upwards that is as long
        // as there are positions ends on a cycle.
        let is_left = |position: &usize| uncopied_parents[*position] > 0;
        let mut position = (0..self.positions.len()).find(is_left)?;
        for _ in 0..self.positions.len() {
            position = self.positions[position]
                .parents
                .iter()
                .copied()
                .find(is_left)?;
        }
        Some(position)
    }

    fn parent_error(&self, position: usize, message: String) -> RowError {
        RowError {
            row: self.positions[position].rows[0],
            problem: Problem::new(message).at(Key::Parent),
        }
    }
}
