//! Decides whether the rows of a table stand in the parts lists of assemblies, or below positions.
//!
//! ERP and CAD systems keep a list for each part number. Tables from product documentation have variants
//! at positions, and the children of a position serve all its variants.

use rustc_hash::FxHashSet;

use super::rows::PartRow;
use crate::import::Topic;
use crate::import::builder::ImportBuilder;
use crate::import::layout::columns::{ColumnRole, Layout};
use crate::model::{EntryKind, Key};
use crate::util::text::listed;

/// How the tree of a table is read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum TreeReading {
    /// The columns and cells of each table decide.
    #[default]
    Auto,
    /// Children go into the list of the part above them.
    Lists,
    /// Children stand below the position above them.
    Positions,
    /// As `Positions`, and without the names, doubts and columns that imports with parts lists have. A
    /// project that was imported without them is updated so, and keeps its shape.
    AsFirstImported,
}

/// The rows of one table of parts or nodes, as their cells have them.
pub struct PartTable<'a> {
    pub label: &'a str,
    pub layout: &'a Layout,
    pub rows: Vec<PartRow>,
}

/// For each table, whether its rows go into parts lists.
pub fn are_lists(tables: &[PartTable], builder: &mut ImportBuilder) -> Vec<bool> {
    let rows = || tables.iter().flat_map(|table| &table.rows);
    let positions = rows().filter_map(|row| row.node.text(Key::Id)).collect();
    let parts = rows().flat_map(PartRow::part_names).collect();
    let decide = |table: &PartTable| match builder.hints.tree {
        _ if !has_tree_of_parts(table.layout) => false,
        TreeReading::Lists => true,
        TreeReading::Positions => false,
        TreeReading::Auto => guess(table, &positions, &parts, Some(builder)),
        TreeReading::AsFirstImported => {
            if guess(table, &positions, &parts, None) && has_children(table) {
                let text = "was read as when this project was first imported, with children below their position. \
                    To give each assembly its own parts list, import it into a new file";
                builder.note(Topic::Guessed, format!("{} {text}", table.label));
            }
            false
        }
    };
    tables.iter().map(decide).collect()
}

fn has_tree_of_parts(layout: &Layout) -> bool {
    let has_tree = [
        ColumnRole::Level,
        ColumnRole::OfNode(Key::Parent),
        ColumnRole::OfNode(Key::PartOf),
    ]
    .iter()
    .any(|role| layout.has(role));
    let has_parts =
        layout.has(&ColumnRole::Key(Key::Part)) || layout.has(&ColumnRole::Key(Key::Id));
    layout.kind == Some(EntryKind::Material) && has_tree && has_parts
}

fn has_children(table: &PartTable) -> bool {
    let first_level = table.rows.iter().find_map(|row| row.level);
    table.rows.iter().any(|row| {
        row.node.get(Key::Parent).is_some() || row.level.is_some() && row.level != first_level
    })
}

fn guess(
    table: &PartTable,
    positions: &FxHashSet<&str>,
    parts: &FxHashSet<&str>,
    builder: Option<&mut ImportBuilder>,
) -> bool {
    let layout = table.layout;
    if layout.has(&ColumnRole::OfNode(Key::PartOf)) && !layout.has(&ColumnRole::OfNode(Key::Parent))
    {
        return true;
    }
    if layout.has(&ColumnRole::Key(Key::Id)) && !layout.has_only_material_numbers() {
        return false;
    }
    let mut parents: Vec<_> = table
        .rows
        .iter()
        .filter_map(|row| row.node.text(Key::Parent))
        .collect();
    parents.sort_unstable();
    parents.dedup();
    let (as_positions, as_parts): (Vec<_>, Vec<_>) = (
        parents
            .iter()
            .filter(|&parent| positions.contains(parent))
            .collect(),
        parents
            .iter()
            .filter(|&parent| parts.contains(parent))
            .collect(),
    );
    // No position stands below itself, so such a parent is a part number.
    let is_own_parent = |row: &PartRow| {
        row.node
            .text(Key::Parent)
            .is_some_and(|parent| parent == row.node.id() && parts.contains(parent))
    };
    let are_lists = as_positions.is_empty()
        || as_parts.len() > as_positions.len()
        || table.rows.iter().any(is_own_parent);
    if let Some(builder) = builder.filter(|_| !as_positions.is_empty() && !as_parts.is_empty()) {
        let (taken, other) = if are_lists {
            ("part numbers", "positions")
        } else {
            ("positions", "lists")
        };
        let text = format!(
            "{}: of the parents, {} can be positions and {} can be part numbers. They were read as {taken}; otherwise say --tree {other}",
            table.label,
            listed(as_positions, 3),
            listed(as_parts, 3),
        );
        builder.note(Topic::Doubt, text);
    }
    are_lists
}
