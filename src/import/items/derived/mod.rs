//! Derives the keys that no single cell holds. `rows.rs` has read each cell that is the value of one
//! key; the columns with a derived role are read here, together with other columns and rows.
//!
//! For a table of parts, `levels.rs` gives the rows their levels, `matrix` reads columns of
//! crosses, and `amounts.rs` and `part_keys.rs` the rest. `requirements.rs` makes rules of "Requires" and "Excludes",
//! and `families.rs` makes groups. `conditions.rs` writes the formulas for all of them.

mod amounts;
mod conditions;
mod families;
mod levels;
mod matrix;
mod part_keys;
mod requirements;

pub use families::add_families;

use super::rows::ParsedRow;
use crate::import::builder::ImportBuilder;
use crate::import::layout::{Declared, RecognisedTable};
use crate::model::EntryKind;

/// Completes the rows of a table of such entries. Rows may be added, removed and put in another order.
pub fn complete(
    mut rows: Vec<ParsedRow>,
    table: &RecognisedTable,
    kind: EntryKind,
    declared: &Declared,
    builder: &mut ImportBuilder,
) -> Vec<ParsedRow> {
    families::check_family_rules(table, builder);
    match kind {
        EntryKind::Material => {
            part_keys::read_item_types(&mut rows, table);
            conditions::read_option_lists(&mut rows, table, declared, builder);
            amounts::divide_by_base_quantities(&mut rows, table, builder);
            part_keys::read_blocks(&mut rows, table, builder);
            rows = levels::arrange(rows, table, builder);
            part_keys::name_parts_without_numbers(&mut rows, table, builder);
            part_keys::read_alternatives(&mut rows, table);
            amounts::read_total_quantities(&mut rows, table, builder);
            amounts::doubt_quantities_like_totals(&rows, table, builder);
            rows = matrix::read_parts(rows, table, declared, builder);
            part_keys::doubt_lack_of_alternatives(&rows, table, builder);
            rows
        }
        EntryKind::Rule => {
            requirements::complete_rules(&mut rows, table, declared, builder);
            rows
        }
        EntryKind::Option => {
            let mut rules = requirements::rules_of_options(table, declared, builder);
            rules.extend(matrix::rules_of_options(table, declared, builder));
            families::keep_plain_options(&mut rows, declared);
            rows.extend(rules);
            rows
        }
        EntryKind::Group => families::complete_groups(rows, table, builder),
        _ => rows,
    }
}
