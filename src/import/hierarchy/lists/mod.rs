//! Makes nodes and materials of tables in which each assembly has a parts list of its own. This is
//! `--tree lists`.
//!
//! An indented export repeats the list of an assembly at each use. One such run of rows is called
//! an occurrence of the list, and occurrences that say the same are one version of it. As a rule,
//! an assembly has just one version.
//!
//! `reading.rs` sorts the rows into occurrences, and keeps them in the `SourceBom` of `bom.rs`.
//! `versions.rs` finds which occurrences say the same. `entries.rs` then writes each version once,
//! as nodes with `part_of`.

mod bom;
mod entries;
mod reading;
mod versions;

use self::bom::SourceBom;
use super::part_row::PartTable;
use crate::import::builder::ImportBuilder;

/// Adds the nodes and materials of these tables. `parts_elsewhere` are the part numbers that other
/// tables use, and which therefore are no top products.
pub fn add(tables: Vec<PartTable>, parts_elsewhere: &[String], builder: &mut ImportBuilder) {
    let mut bom = SourceBom::default();
    for (index, table) in tables.into_iter().enumerate() {
        reading::read_table(&mut bom, index, table, builder);
    }
    reading::add_top_products(&mut bom, parts_elsewhere, builder);
    match versions::find_versions(&bom, builder) {
        Ok(versions) => entries::add_entries(&bom, &versions, builder),
        Err(error) => builder.fail(&bom.rows[error.row].source.location, error.problem),
    }
}
