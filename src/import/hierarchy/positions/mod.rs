//! Makes nodes and materials of tables in which children stand below a position, and serve all its
//! variants. This is `--tree positions`, and the way in which flat tables are read.
//!
//! Sources reuse numbers where a project cannot: variant 01 at every position, and one sub-assembly
//! under several parents. Those get ids made from their position or path, which do not depend on
//! the order of rows.
//!
//! `placing.rs` gives each row of one table its position and parent. [`add`] then takes the rows of
//! all tables together: `graph.rs` links the positions and copies each under every one of its
//! parents, and `materials.rs` gives the materials their ids. `notes.rs` has shared messages.

mod graph;
mod materials;
mod notes;
mod placing;

pub use placing::place_rows;

use std::sync::Arc;

use self::graph::{PositionCopy, PositionGraph};
use self::materials::{MaterialAtNode, add_materials};
use super::nodes::{name_after_parts, node_of_rows};
use super::part_row::PartRow;
use crate::import::builder::{ImportBuilder, Topic};
use crate::import::hints::TreeReading;
use crate::model::Key;
use crate::util::text::listed;

/// Adds the nodes and materials for rows that [`place_rows`] has returned.
pub fn add(mut rows: Vec<PartRow>, builder: &mut ImportBuilder) {
    placing::split_positions_by_assembly(&mut rows, builder);
    let graph = PositionGraph::new(rows, builder);
    let copies = match graph.copies(builder) {
        Ok(copies) => copies,
        Err(error) => {
            builder.fail(&graph.rows[error.row].location, error.problem);
            return;
        }
    };
    let blocks = block_numbers(&graph.rows);
    let mut materials = Vec::new();
    let mut scattered = Vec::new();
    for copy in &copies {
        let indices = graph.rows_of(copy);
        let mut blocks_of_materials = indices
            .iter()
            .filter(|&&row| graph.rows[row].material.is_some())
            .map(|&row| blocks[row]);
        if let Some(first) = blocks_of_materials.next()
            && blocks_of_materials.any(|block| block != first)
            && !copy.id.starts_with("at-")
        {
            scattered.push(copy.id.as_str());
        }

        let rows: Vec<&PartRow> = indices.iter().map(|&row| &graph.rows[row]).collect();
        let first_row = graph.first_row(copy.position);
        let is_copy = copy.id != first_row.node.id();
        add_node(copy, &rows, first_row, builder);
        for row in rows {
            if let Some(material) = &row.material {
                let material = material.clone().with(Key::Node, copy.id.as_str());
                materials.push(MaterialAtNode {
                    material,
                    row,
                    is_copy,
                });
            }
        }
    }
    if !scattered.is_empty() {
        let text = "has rows in several tables or blocks; they became alternatives in one node";
        builder.note(
            Topic::Doubt,
            format!("position {} {text}", listed(scattered, 5)),
        );
    }
    let node_ids: Vec<&str> = copies.iter().map(|copy| copy.id.as_str()).collect();
    add_materials(materials, &node_ids, builder);
}

/// Adds the node for one copy of a position, which has these rows. `first_row` is the first row of
/// the position as a whole.
fn add_node(
    copy: &PositionCopy,
    rows: &[&PartRow],
    first_row: &PartRow,
    builder: &mut ImportBuilder,
) {
    let (mut node, location) = node_of_rows(&copy.id, rows, &first_row.location, builder);
    if let Some(parent) = &copy.parent {
        node.set(Key::Parent, Some(parent.id.as_str().into()));
    }
    let part_of = rows
        .iter()
        .filter(|row| row.material.is_none())
        .find_map(|row| row.node.get(Key::PartOf));
    node.set(Key::PartOf, part_of.cloned());
    let has_made_up_id = copy.id != first_row.node.id() || first_row.has_made_up_id;
    if has_made_up_id && builder.hints.tree != TreeReading::AsFirstImported {
        name_after_parts(&mut node, rows);
    }
    builder.add(node, &location);
}

/// Returns for each row the number of its block. A block is a run of rows in one table, with no
/// empty row or title between them.
fn block_numbers(rows: &[PartRow]) -> Vec<usize> {
    let mut block = 0;
    let mut numbers = vec![block];
    for pair in rows.windows(2) {
        let above = &pair[0].location;
        let below = &pair[1].location;
        if !Arc::ptr_eq(&above.source, &below.source)
            || !(above.row..=above.row + 1).contains(&below.row)
        {
            block += 1;
        }
        numbers.push(block);
    }
    numbers
}
