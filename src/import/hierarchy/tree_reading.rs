//! Decides whether the rows of a table stand in the parts lists of assemblies, or below positions.
//!
//! ERP and CAD systems keep a list for each part number. Tables from product documentation have
//! variants at positions, and the children of a position serve all its variants. The user can say
//! which is meant with `--tree`; otherwise it is guessed here.

use rustc_hash::FxHashSet;

use super::part_row::{PartRow, PartTable};
use crate::import::builder::{ImportBuilder, Topic};
use crate::import::hints::TreeReading;
use crate::import::layout::{ColumnRole, Layout, TableKind};
use crate::model::{EntryKind, Key};
use crate::util::text::listed;

/// What a column of parents may refer to, in any table of the import.
struct ParentCandidates<'a> {
    positions: FxHashSet<&'a str>,
    parts: FxHashSet<&'a str>,
}

/// How a table seems to be meant.
struct TreeGuess {
    is_list: bool,
    /// What to tell the user if the table could mean either.
    doubt: Option<String>,
}

/// Returns for each table whether its rows go into parts lists.
pub fn are_lists(tables: &[PartTable], builder: &mut ImportBuilder) -> Vec<bool> {
    let rows = || tables.iter().flat_map(|table| &table.rows);
    let candidates = ParentCandidates {
        positions: rows().filter_map(PartRow::position).collect(),
        parts: rows().flat_map(PartRow::part_names).collect(),
    };
    tables
        .iter()
        .map(|table| is_list(table, &candidates, builder))
        .collect()
}

fn is_list(table: &PartTable, candidates: &ParentCandidates, builder: &mut ImportBuilder) -> bool {
    if !has_tree_of_parts(table.layout) {
        return false;
    }
    match builder.hints.tree {
        TreeReading::Lists => true,
        TreeReading::Positions => false,
        TreeReading::Auto | TreeReading::Flat => {
            let guess = guess(table, candidates);
            if let Some(doubt) = guess.doubt {
                builder.note(Topic::Doubt, doubt);
            }
            guess.is_list
        }
        TreeReading::AsFirstImported => {
            if guess(table, candidates).is_list && has_children(table) {
                let text = "was read as when this project was first imported, with children below their position. \
                    To give each assembly its own parts list, import it into a new file";
                builder.note(Topic::Guessed, format!("{} {text}", table.label));
            }
            false
        }
    }
}

/// Tells whether the table has the columns that parts lists need: parts, and levels or parents.
fn has_tree_of_parts(layout: &Layout) -> bool {
    layout.kind == TableKind::Entries(EntryKind::Material)
        && layout.has_tree()
        && layout.names_parts()
}

/// Tells whether any row stands below another.
fn has_children(table: &PartTable) -> bool {
    let first_level = table.rows.iter().find_map(|row| row.level);
    let is_child =
        |row: &PartRow| row.parent().is_some() || (row.level.is_some() && row.level != first_level);
    table.rows.iter().any(is_child)
}

/// Guesses from the columns, or else from whether the parents are positions or part numbers.
fn guess(table: &PartTable, candidates: &ParentCandidates) -> TreeGuess {
    let layout = table.layout;
    if layout.has(&ColumnRole::OfNode(Key::PartOf)) && !layout.has(&ColumnRole::OfNode(Key::Parent))
    {
        return TreeGuess {
            is_list: true,
            doubt: None,
        };
    }
    let has_variants = layout.has(&ColumnRole::Key(Key::Id)) && !layout.has_only_material_numbers();
    if has_variants {
        return TreeGuess {
            is_list: false,
            doubt: None,
        };
    }

    let mut parents: Vec<&str> = table.rows.iter().filter_map(PartRow::parent).collect();
    parents.sort_unstable();
    parents.dedup();
    let parents_among = |names: &FxHashSet<&str>| -> Vec<&str> {
        parents
            .iter()
            .copied()
            .filter(|parent| names.contains(parent))
            .collect()
    };
    let as_positions = parents_among(&candidates.positions);
    let as_parts = parents_among(&candidates.parts);
    // No position stands below itself, so such a parent is a part number.
    let is_own_parent = |row: &PartRow| {
        row.parent()
            .is_some_and(|parent| parent == row.node.id() && candidates.parts.contains(parent))
    };
    let is_list = as_positions.is_empty()
        || as_parts.len() > as_positions.len()
        || table.rows.iter().any(is_own_parent);
    if as_positions.is_empty() || as_parts.is_empty() {
        return TreeGuess {
            is_list,
            doubt: None,
        };
    }

    let (read_as, other_flag) = if is_list {
        ("part numbers", "positions")
    } else {
        ("positions", "lists")
    };
    let doubt = format!(
        "{}: of the parents, {} can be positions and {} can be part numbers. They were read as {read_as}; otherwise say --tree {other_flag}",
        table.label,
        listed(as_positions, 3),
        listed(as_parts, 3),
    );
    TreeGuess {
        is_list,
        doubt: Some(doubt),
    }
}
