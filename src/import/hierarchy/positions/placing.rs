//! Gives each row its position and its parent, where the source leaves them to be understood: from
//! the row above, from the levels of an indented BOM, or from the assembly that the row is in.
//!
//! This is the first step of reading a table as positions. Afterwards, rows with the same position
//! id are meant as the same position.

use rustc_hash::{FxHashMap, FxHashSet};

use super::notes::{note_children_of_single_variants, note_repeated_positions};
use crate::import::builder::{ImportBuilder, Topic};
use crate::import::hierarchy::part_row::{PartRow, PartTable, depths};
use crate::import::layout::{ColumnRole, Layout};
use crate::model::{Key, Problem};

/// Returns the rows of one table that are entries. Each has a position, and a parent unless it is
/// at the top.
pub fn place_rows(table: PartTable, builder: &mut ImportBuilder) -> Vec<PartRow> {
    let PartTable {
        layout, mut rows, ..
    } = table;
    fill_parents_down(&mut rows, builder);
    let mut placed: Vec<PartRow> = Vec::new();
    for mut row in rows {
        let above = placed.last();
        if !row.accept(layout, builder) || !fill_position(&mut row, above, layout, builder) {
            continue;
        }
        // Further variants of a position need not repeat its level and parent.
        if let Some(above) = above
            && above.node.id() == row.node.id()
        {
            row.level = row.level.or(above.level);
            row.fill_node_from(&above.node, &[Key::Parent]);
        }
        placed.push(row);
    }
    if layout.has_levels() && !layout.has(&ColumnRole::OfNode(Key::Parent)) {
        set_parents_from_levels(&mut placed, builder);
    }
    placed
}

/// Gives rows without a parent that of the row above, if the table writes parents like headings:
/// each only once, starting in the first row.
fn fill_parents_down(rows: &mut [PartRow], builder: &mut ImportBuilder) {
    let names_of_rows: FxHashSet<&str> = rows
        .iter()
        .flat_map(|row| row.part_names().chain([row.node.id()]))
        .collect();
    let mut named = FxHashSet::default();
    // A parent that has a row of its own shows that rows without a parent are at the top.
    let are_headings = rows
        .iter()
        .filter_map(PartRow::parent)
        .all(|parent| !names_of_rows.contains(parent) && named.insert(parent));
    if !are_headings {
        return;
    }
    let Some(mut heading) = rows.first().and_then(PartRow::parent).map(String::from) else {
        return;
    };
    for row in rows.iter_mut().filter(|row| row.material.is_some()) {
        if let Some(parent) = row.parent() {
            heading = parent.to_owned();
        } else if row.part_names().next().is_some() {
            row.set_parent(&heading);
            let text = "each parent is named once, so a row without one has that of the row above";
            builder.note(Topic::Doubt, format!("{}: {text}", row.location.label()));
        }
    }
}

/// Gives a position to a row that has none. Returns false if that is not possible; the row is then
/// left out, with a note or an error.
fn fill_position(
    row: &mut PartRow,
    above: Option<&PartRow>,
    layout: &Layout,
    builder: &mut ImportBuilder,
) -> bool {
    if row.position().is_some() {
        return true;
    }
    if !layout.has_positions() {
        let position = row.part_names().next().map(|part| format!("at-{part}"));
        if let Some(position) = position {
            row.set_position(&position);
            row.has_made_up_id = true;
            let text = "has no column of positions, so each part is a node of its own, with no alternatives";
            builder.note(Topic::Doubt, format!("{} {text}", row.location.label()));
            return true;
        }
    } else if let Some(above) = above
        && row.material.is_some()
        && (row.level.is_none() || row.level == above.level)
    {
        row.fill_node_from(&above.node, &[Key::Id, Key::Parent]);
        let text = "a row without a position belongs to the position above it";
        builder.note(Topic::Guessed, format!("{}: {text}", row.location.label()));
        return true;
    }
    if row.material.is_none() && row.level.is_none() && row.parent().is_none() {
        let text = "it has no position and no part";
        builder.note(
            Topic::Ignored,
            format!("{}: {text}", row.location.describe()),
        );
    } else {
        builder.fail(
            &row.location,
            Problem::new("the row has no position").at(Key::Node),
        );
    }
    false
}

/// Makes the nearest row above with a lower level the parent of each row. A position that so comes
/// to stand in several places gets its path as id, such as `10/20`.
fn set_parents_from_levels(rows: &mut [PartRow], builder: &mut ImportBuilder) {
    let depths = match depths(rows) {
        Ok(depths) => depths,
        Err(error) => {
            builder.fail(&rows[error.row].location, error.problem);
            return;
        }
    };
    // The path of a row has the positions from the top down to its own, and so is never empty.
    let mut paths: Vec<Vec<String>> = Vec::new();
    let mut path = Vec::new();
    let mut open_rows = Vec::new();
    for (index, (row, depth)) in rows.iter_mut().zip(depths).enumerate() {
        open_rows.truncate(depth);
        row.row_above = open_rows.last().copied();
        open_rows.push(index);
        path.truncate(depth);
        path.push(row.node.id().to_owned());
        paths.push(path.clone());
    }
    note_children_of_single_variants(positions_opened_again(&paths), builder);

    let repeated = positions_with_several_paths(&paths);
    let id_of = |path: &[String]| {
        let position = path.last()?;
        Some(if repeated.contains(position.as_str()) {
            path.join("/")
        } else {
            position.clone()
        })
    };
    for (row, path) in rows.iter_mut().zip(&paths) {
        let id = id_of(path);
        let parent = id_of(&path[..path.len() - 1]);
        row.has_made_up_id |= id.as_ref() != path.last();
        row.node.set(Key::Id, id.as_deref().map(Into::into));
        row.node.set(Key::Parent, parent.as_deref().map(Into::into));
    }
    let mut repeated: Vec<&str> = repeated.into_iter().collect();
    repeated.sort_unstable();
    note_repeated_positions(&repeated, builder);
}

/// Returns the positions at which more than one row is followed by children.
fn positions_opened_again(paths: &[Vec<String>]) -> Vec<&str> {
    let mut opened = FxHashSet::default();
    let mut positions = Vec::new();
    for pair in paths.windows(2) {
        let path = &pair[0];
        let has_children = pair[1].len() > path.len();
        if has_children && !opened.insert(path) {
            positions.push(path[path.len() - 1].as_str());
        }
    }
    positions
}

/// Returns the positions at which different paths end.
fn positions_with_several_paths(paths: &[Vec<String>]) -> FxHashSet<&str> {
    let mut first_paths = FxHashMap::default();
    let mut repeated = FxHashSet::default();
    for path in paths {
        let position = path[path.len() - 1].as_str();
        if *first_paths.entry(position).or_insert(path) != path {
            repeated.insert(position);
        }
    }
    repeated
}

/// Where a part first stands in the source. Two names with the same site, such as a variant and its
/// part number, mean the same assembly.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct PartSite<'a> {
    parent: Option<&'a str>,
    position: &'a str,
}

/// Renames a position that occurs in several assemblies to `ASSEMBLY/POSITION`. Where parents are
/// part numbers, each assembly counts its positions anew: 10 of one is not 10 of another.
pub fn split_positions_by_assembly(rows: &mut [PartRow], builder: &mut ImportBuilder) {
    let positions: FxHashSet<&str> = rows.iter().map(|row| row.node.id()).collect();
    let mut sites = FxHashMap::default();
    for row in rows.iter() {
        for name in row.part_names().filter(|name| !positions.contains(name)) {
            sites.entry(name).or_insert(PartSite {
                parent: row.parent(),
                position: row.node.id(),
            });
        }
    }
    // This is `None` for a row at the top, and for one whose parent is no part.
    let assembly_of = |row: &PartRow| sites.get(row.parent()?).copied();

    // For each position, the assemblies that have it, each with the name that is first used for it.
    let mut assemblies: FxHashMap<&str, FxHashMap<Option<PartSite>, Option<&str>>> =
        FxHashMap::default();
    for row in rows.iter() {
        let of_position = assemblies.entry(row.node.id()).or_default();
        of_position.entry(assembly_of(row)).or_insert(row.parent());
    }
    assemblies.retain(|_, of_position| of_position.len() > 1);
    let mut repeated: Vec<&str> = assemblies.keys().copied().collect();
    repeated.sort_unstable();
    note_repeated_positions(&repeated, builder);

    let new_id = |row: &PartRow| {
        let position = row.node.id();
        let assembly = assembly_of(row)?;
        let name = assemblies.get(position)?[&Some(assembly)]?;
        Some(format!("{name}/{position}"))
    };
    let new_ids: Vec<Option<String>> = rows.iter().map(new_id).collect();
    for (row, id) in rows.iter_mut().zip(new_ids) {
        if let Some(id) = id {
            row.set_position(&id);
            row.has_made_up_id = true;
        }
    }
}
