//! Reads tables in which each assembly has a parts list of its own.
//!
//! `spellings` finds for each row the assembly that it belongs to. An indented export spells a shared
//! list out again at each use, so `versions` finds which of those spellings say the same. `entries` then
//! writes each list once, as nodes with `part_of`.

mod entries;
mod spellings;
mod versions;

use super::rows::PartRow;
use super::tree_reading::PartTable;
use crate::import::builder::ImportBuilder;
use crate::model::Key;

/// The rows of all such tables, and the lists that they spell out.
#[derive(Default)]
struct Bom {
    rows: Vec<Row>,
    /// The rows that belong to no assembly.
    top: Vec<usize>,
    spellings: Vec<Spelling>,
}

struct Row {
    source: PartRow,
    /// The index of the table that it is from.
    table: usize,
    /// The row without a part that it stands below, within the same list.
    folder: Option<usize>,
    /// The list that the table spells out below this very row.
    spelling: Option<usize>,
}

/// The list of one assembly, as one place in the tables has it.
struct Spelling {
    part: String,
    table: usize,
    /// There is at least one.
    rows: Vec<usize>,
}

impl Row {
    fn part(&self) -> Option<&str> {
        self.source.material.as_ref()?.text(Key::Part)
    }
}

/// `parts_elsewhere` are the part numbers that other tables place, which therefore are no top products.
pub fn build(tables: Vec<PartTable>, parts_elsewhere: &[String], builder: &mut ImportBuilder) {
    let mut bom = Bom::default();
    for (index, table) in tables.into_iter().enumerate() {
        bom.read(index, table, builder);
    }
    bom.add_top_products(parts_elsewhere, builder);
    if let Some(lists) = versions::distinct_lists(&bom, builder) {
        entries::add(&bom, &lists, builder);
    }
}
