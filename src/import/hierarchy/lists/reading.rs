//! Finds the list and the position that each row belongs to, from its level or from its parent.
//!
//! This is the first step of reading tables as parts lists. With levels, the rows below each use of
//! an assembly are an occurrence of its list. With parents, all rows of one table that name the
//! assembly are one occurrence.

use rustc_hash::{FxHashMap, FxHashSet};

use super::bom::{BomRow, SourceBom};
use crate::import::builder::{ImportBuilder, Topic};
use crate::import::hierarchy::part_row::{PartRow, PartTable, depths};
use crate::import::hints::TreeReading;
use crate::import::layout::Layout;
use crate::model::{EntryKind, Item, Key, Problem};
use crate::util::text::listed;

/// The occurrence for each part number that the rows of one table name as their parent.
type OccurrencesByParent = FxHashMap<String, usize>;

/// Adds the rows of the table with this index to the BOM, each to the list that it is in.
pub fn read_table(
    bom: &mut SourceBom,
    index: usize,
    table: PartTable,
    builder: &mut ImportBuilder,
) {
    let PartTable {
        label,
        layout,
        mut rows,
    } = table;
    rows.retain_mut(|row| row.accept(layout, builder));
    for row in &mut rows {
        row.make_folder_if_only_named();
        ensure_part_number(row, layout);
        if let Some(assembly) = row.node.text(Key::PartOf).map(String::from) {
            row.set_parent(&assembly);
        }
    }
    fill_levels(&mut rows);

    // Levels are followed where they are sound. A table that also has parents can do without them.
    let has_parents = rows.iter().any(|row| row.parent().is_some());
    let mut sound_depths = None;
    if layout.has_levels() {
        match depths(&rows) {
            Ok(depths) if !has_parents || levels_agree_with_parents(&rows, &depths) => {
                sound_depths = Some(depths)
            }
            Err(error) if !has_parents => {
                builder.fail(&rows[error.row].location, error.problem);
                return;
            }
            _ => {}
        }
    }
    if sound_depths.is_none() {
        fill_parents_down(&mut rows, builder);
    }
    let first_row = bom.rows.len();
    bom.rows
        .extend(rows.into_iter().map(|row| BomRow::new(row, index)));
    match sound_depths {
        Some(depths) => follow_levels(bom, first_row, &depths, builder),
        None => follow_parents(bom, first_row),
    }
    fill_positions_down(bom, index, label, builder);

    if !layout.has_positions() {
        // Without constraints, no part could be an alternative to another.
        let has_constraints = layout.has_constraints();
        let topic = if has_constraints {
            Topic::Doubt
        } else {
            Topic::Guessed
        };
        let text =
            "has no column of positions, so each part is a node of its own, with no alternatives";
        builder.note(topic, format!("{label} {text}"));
    }
    if bom
        .occurrences
        .iter()
        .any(|occurrence| occurrence.table == index)
    {
        let text = "each assembly has its own parts list (else: --tree positions)";
        builder.note(Topic::Read, format!("{label}: {text}"));
    }
}

/// Takes the id of a material without a part number as that, since a parts list belongs to a part
/// number. If the column of ids holds nothing but part numbers, the material is left without an id.
fn ensure_part_number(row: &mut PartRow, layout: &Layout) {
    if let Some(material) = &mut row.material
        && material.get(Key::Part).is_none()
    {
        material.set(Key::Part, material.get(Key::Id).cloned());
        if layout.has_only_material_numbers() {
            material.set(Key::Id, None);
        }
    }
}

/// Gives a level to those rows without one for which it can be understood.
fn fill_levels(rows: &mut [PartRow]) {
    // A row with no other position than the row above is another variant there.
    for index in 1..rows.len() {
        let is_same_position = rows[index]
            .position()
            .is_none_or(|position| position == rows[index - 1].node.id());
        if rows[index].level.is_none() && is_same_position {
            rows[index].level = rows[index - 1].level;
        }
    }
    // An export often has the product itself in its first row, above all levels.
    if let [first, second, ..] = rows
        && first.level.is_none()
    {
        first.level = second.level.and_then(|level| level.checked_sub(1));
    }
}

/// Tells whether the rows are in the order of the tree, each below the row of its parent.
fn levels_agree_with_parents(rows: &[PartRow], depths: &[usize]) -> bool {
    let mut path: Vec<&PartRow> = Vec::new();
    for (row, &depth) in rows.iter().zip(depths) {
        path.truncate(depth);
        // Some exports name the product, and not the assembly, in every row.
        let is_product = |parent| path.first().is_some_and(|top| top.parent() == Some(parent));
        if let Some(above) = path.last()
            && let Some(parent) = row.parent()
            && above.part() != Some(parent)
            && !is_product(parent)
        {
            return false;
        }
        path.push(row);
    }
    true
}

/// A row on the way from the top of an indented table down to the present row.
#[derive(Clone, Copy)]
struct AncestorRow {
    row: usize,
    /// The occurrence that the row is in, or `None` if it is at the top.
    list: Option<usize>,
}

/// Puts each row from `first_row` on into the list of the nearest part above it with a lower level.
fn follow_levels(
    bom: &mut SourceBom,
    first_row: usize,
    depths: &[usize],
    builder: &mut ImportBuilder,
) {
    let mut path: Vec<AncestorRow> = Vec::new();
    let mut by_parent = OccurrencesByParent::default();
    for (row, &depth) in (first_row..).zip(depths) {
        path.truncate(depth);
        let list = match path.last() {
            None => list_of_parent(bom, row, &mut by_parent),
            Some(above) if bom.rows[above.row].source.material.is_none() => {
                bom.rows[row].folder = Some(above.row);
                above.list
            }
            Some(above) => {
                let Some(list) = list_below(bom, above.row) else {
                    let problem =
                        Problem::new("the row has rows below it, and so needs a part number");
                    builder.fail(&bom.rows[above.row].source.location, problem.at(Key::Part));
                    return;
                };
                Some(list)
            }
        };
        bom.add_to_list(list, row);
        path.push(AncestorRow { row, list });
    }
}

/// Returns the occurrence right below the row, and starts it if need be. Returns `None` if the row
/// has no part number.
fn list_below(bom: &mut SourceBom, row: usize) -> Option<usize> {
    if bom.rows[row].list_below.is_none() {
        let part = bom.rows[row].part()?.to_owned();
        bom.rows[row].list_below = Some(bom.new_occurrence(part, bom.rows[row].table));
    }
    bom.rows[row].list_below
}

/// Puts each row from `first_row` on into the list of the parent that it names.
fn follow_parents(bom: &mut SourceBom, first_row: usize) {
    let mut by_parent = OccurrencesByParent::default();
    for row in first_row..bom.rows.len() {
        let list = list_of_parent(bom, row, &mut by_parent);
        bom.add_to_list(list, row);
    }
}

/// Returns the occurrence for the parent that the row names, and starts it if need be. Returns
/// `None` if the row names no parent.
fn list_of_parent(
    bom: &mut SourceBom,
    row: usize,
    by_parent: &mut OccurrencesByParent,
) -> Option<usize> {
    let parent = bom.rows[row].source.parent()?.to_owned();
    let table = bom.rows[row].table;
    let occurrence = by_parent
        .entry(parent.clone())
        .or_insert_with(|| bom.new_occurrence(parent, table));
    Some(*occurrence)
}

/// Gives a row without a parent that of the row above, in two cases: the table writes a parent only
/// in the first row of its block, or the row is another variant at the position above. Otherwise an
/// empty parent means "at the top".
fn fill_parents_down(rows: &mut [PartRow], builder: &mut ImportBuilder) {
    let mut parents = FxHashSet::default();
    let mut is_each_named_once = true;
    for parent in rows.iter().filter_map(PartRow::parent) {
        is_each_named_once &= parents.insert(parent.to_owned());
    }
    let starts_with_product = rows
        .first()
        .and_then(PartRow::parent)
        .is_some_and(|first| rows.iter().all(|row| row.part() != Some(first)));
    let are_headings = is_each_named_once && starts_with_product;

    for index in 1..rows.len() {
        let above = &rows[index - 1];
        let row = &rows[index];
        let (Some(parent), None) = (above.parent(), row.parent()) else {
            continue;
        };
        let is_assembly = row.part().is_some_and(|part| parents.contains(part));
        let is_variant = above.position().is_some()
            && (row.position().is_none() || row.position() == above.position());
        if are_headings {
            let text = "each parent is named once, so a row without one has that of the row above";
            builder.note(Topic::Doubt, format!("{}: {text}", row.location.label()));
        }
        if are_headings || (is_variant && !is_assembly) {
            let parent = parent.to_owned();
            rows[index].set_parent(&parent);
        }
    }
}

/// Makes each row of this table that has no position a variant at the position before it in the
/// same list.
fn fill_positions_down(
    bom: &mut SourceBom,
    table: usize,
    label: &str,
    builder: &mut ImportBuilder,
) {
    let lists = bom
        .occurrences
        .iter()
        .filter(|occurrence| occurrence.table == table)
        .map(|occurrence| &occurrence.rows)
        .chain([&bom.top_rows]);
    let mut variant_pairs = Vec::new();
    for pair in lists.flat_map(|rows| rows.windows(2)) {
        let above = &bom.rows[pair[0]];
        let row = &bom.rows[pair[1]];
        if above.table != table || above.folder != row.folder || row.source.material.is_none() {
            continue;
        }
        let Some(position) = above.source.position().map(String::from) else {
            continue;
        };
        if row.source.position().is_none() {
            bom.rows[pair[1]].source.set_position(&position);
            let text = "a row without a position belongs to the position above it";
            builder.note(Topic::Guessed, format!("{label}: {text}"));
        }
        if bom.rows[pair[1]].source.position() == Some(&position) {
            variant_pairs.push((pair[0], pair[1]));
        }
    }
    if builder.hints.tree == TreeReading::Auto {
        note_children_below_last_variant(bom, &variant_pairs, label, builder);
    }
}

/// Raises a doubt where a variant has rows below it, and the variant before it has no list at all.
/// A table that is meant as positions looks so: it has all variants of a position, and then the
/// children of them all. `variant_pairs` are the rows that follow each other at one position.
fn note_children_below_last_variant(
    bom: &SourceBom,
    variant_pairs: &[(usize, usize)],
    label: &str,
    builder: &mut ImportBuilder,
) {
    let assemblies: FxHashSet<&str> = bom.assemblies().collect();
    let mut parts = Vec::new();
    for &(first, second) in variant_pairs {
        let first_has_no_list = bom.rows[first]
            .part()
            .is_some_and(|part| !assemblies.contains(part));
        if first_has_no_list
            && bom.rows[second].list_below.is_some()
            && let Some(part) = bom.rows[second].part()
        {
            parts.push(part);
        }
    }
    if !parts.is_empty() {
        let text = format!(
            "{label}: the rows below {} became its parts list, and the variant above it at the same position has none. \
             If they are meant for all variants of the position, say --tree positions",
            listed(parts, 3)
        );
        builder.note(Topic::Doubt, text);
    }
}

/// Adds a row at the top for each assembly that no row uses, as a product of its own.
/// `parts_elsewhere` are the part numbers that tables outside this BOM use.
pub fn add_top_products(
    bom: &mut SourceBom,
    parts_elsewhere: &[String],
    builder: &mut ImportBuilder,
) {
    let mut has_row: FxHashSet<&str> = bom.rows.iter().filter_map(BomRow::part).collect();
    has_row.extend(parts_elsewhere.iter().map(String::as_str));
    let mut products = Vec::new();
    for occurrence in &bom.occurrences {
        if has_row.insert(&occurrence.part) {
            let location = bom.rows[occurrence.rows[0]].source.location.clone();
            let mut row = PartRow::without_part(location, Item::blank(EntryKind::Node));
            row.material =
                Some(Item::blank(EntryKind::Material).with(Key::Part, occurrence.part.as_str()));
            products.push(BomRow::new(row, occurrence.table));
        }
    }
    if products.is_empty() {
        return;
    }
    // One is the product. One more may be a slip in the number of a sub-assembly.
    let is_only_product = products.len() == 1 && bom.top_rows.is_empty();
    let topic = if is_only_product {
        Topic::Guessed
    } else {
        Topic::Doubt
    };
    let names = listed(products.iter().filter_map(BomRow::part), 8);
    builder.note(
        topic,
        format!("parent {names} has no row of its own, and became a top product"),
    );
    for product in products {
        bom.top_rows.push(bom.rows.len());
        bom.rows.push(product);
    }
}
