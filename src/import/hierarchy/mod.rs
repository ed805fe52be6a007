//! The rest of step 3 for tables of parts: arranges their rows as nodes and materials.
//!
//! `items` hands over each such table as a [`PartTable`], from `part_row.rs`. Sources mean their
//! levels and parents in one of two ways, and `tree_reading.rs` decides for each table which:
//!
//! - In `positions`, children stand below a position, and serve all its variants. A flat table is
//!   read in this way too.
//! - In `lists`, children make up the parts list of the part above them.
//!
//! `nodes.rs` makes the item of a node for both. Start reading at [`add_nodes_and_materials`].

mod lists;
mod nodes;
mod part_row;
mod positions;
mod tree_reading;

pub use part_row::{PartRow, PartTable};

use super::builder::ImportBuilder;

/// Adds the nodes and materials of all tables of parts and nodes to the builder.
pub fn add_nodes_and_materials(tables: Vec<PartTable>, builder: &mut ImportBuilder) {
    let are_lists = tree_reading::are_lists(&tables, builder);
    let mut list_tables = Vec::new();
    let mut position_rows = Vec::new();
    for (table, is_list) in tables.into_iter().zip(are_lists) {
        if is_list {
            list_tables.push(table);
        } else {
            position_rows.extend(positions::place_rows(table, builder));
        }
    }
    let parts_at_positions: Vec<String> = position_rows
        .iter()
        .flat_map(PartRow::part_names)
        .map(String::from)
        .collect();
    positions::add(position_rows, builder);
    lists::add(list_tables, &parts_at_positions, builder);
}
