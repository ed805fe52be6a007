//! The entries that the sources have today, under the ids that the project knows them by, each with
//! the rows that it stands in.

use rustc_hash::FxHashMap;

use crate::import::builder::{Imported, SourceLocation};
use crate::model::{EntryKind, Item, Key, Project, all_items};

/// The label of a table, and the number of a row in it.
type RowId<'a> = (&'a str, usize);

fn row_id(location: &SourceLocation) -> RowId<'_> {
    (location.label(), location.row)
}

/// An entry is known by its index, which is the same in both lists of items.
pub struct SourceEntries<'a> {
    /// The entries with the ids of the project.
    pub items: Vec<Item>,
    /// The entries with the ids that an import by itself gives them.
    pub as_imported: Vec<Item>,
    locations: Vec<Option<&'a SourceLocation>>,
    index_by_id: FxHashMap<(EntryKind, String), usize>,
    materials_by_node: FxHashMap<String, Vec<usize>>,
    repeats: FxHashMap<RowId<'a>, Vec<&'a SourceLocation>>,
}

impl<'a> SourceEntries<'a> {
    pub fn new(imported: &'a Imported, baseline: &Project, edited: &Project) -> Self {
        // Giving the entries other ids keeps their order.
        let items = all_items(&imported.numbered_like(baseline, edited));
        let as_imported = all_items(&imported.project);
        let origins: FxHashMap<_, _> = imported
            .origins
            .iter()
            .map(|(item, location)| ((item.kind, item.id()), location))
            .collect();
        let locations = as_imported
            .iter()
            .map(|item| origins.get(&(item.kind, item.id())).copied())
            .collect();
        let mut index_by_id = FxHashMap::default();
        let mut materials_by_node: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (index, item) in items.iter().enumerate() {
            index_by_id.insert((item.kind, item.id().to_owned()), index);
            if let (EntryKind::Material, Some(node)) = (item.kind, item.text(Key::Node)) {
                materials_by_node
                    .entry(node.into())
                    .or_default()
                    .push(index);
            }
        }
        let mut repeats: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for each in &imported.repeats {
            let of_row = repeats.entry(row_id(&each.original)).or_default();
            of_row.push(&each.repeat);
        }
        Self {
            items,
            as_imported,
            locations,
            index_by_id,
            materials_by_node,
            repeats,
        }
    }

    pub fn find(&self, kind: EntryKind, id: &str) -> Option<usize> {
        self.index_by_id.get(&(kind, id.to_owned())).copied()
    }

    /// Returns the row that the entry was read from, and then all that repeat it.
    pub fn rows(&self, entry: usize) -> Vec<SourceLocation> {
        let Some(location) = self.locations[entry] else {
            return Vec::new();
        };
        let repeats = self.repeats.get(&row_id(location)).into_iter().flatten();
        let rows = [location].into_iter().chain(repeats.copied());
        without_duplicates(rows.cloned().collect())
    }

    /// Returns the rows of the materials at the node with this id.
    pub fn rows_of_materials(&self, node: &str) -> Vec<SourceLocation> {
        let materials = self.materials_by_node.get(node).into_iter().flatten();
        materials.flat_map(|&entry| self.rows(entry)).collect()
    }

    /// Returns the rows that a new material belongs beside: those of the last one at its node.
    pub fn rows_beside(&self, added: &Item) -> Vec<SourceLocation> {
        let node = added
            .text(Key::Node)
            .filter(|_| added.kind == EntryKind::Material);
        let last = node.and_then(|node| self.materials_by_node.get(node)?.last());
        last.map_or(Vec::new(), |&entry| self.rows(entry))
    }
}

/// Returns each of the rows once, in the order of the sources.
pub fn without_duplicates(mut rows: Vec<SourceLocation>) -> Vec<SourceLocation> {
    rows.sort_by(|a, b| row_id(a).cmp(&row_id(b)));
    rows.dedup_by(|a, b| row_id(a) == row_id(b));
    rows
}

/// Tells whether the row is one of these.
pub fn is_among(row: &SourceLocation, rows: &[SourceLocation]) -> bool {
    rows.iter().any(|other| row_id(other) == row_id(row))
}
