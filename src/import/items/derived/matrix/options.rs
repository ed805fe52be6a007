//! Reads a matrix in a table of options, which says which models offer each.

use super::columns::{ColumnSet, MatrixColumn, columns, crosses};
use crate::import::builder::ImportBuilder;
use crate::import::items::derived::conditions::{joined, negated, spelled};
use crate::import::items::rows::ParsedRow;
use crate::import::layout::{Declared, RecognisedTable};
use crate::model::{EntryKind, Item, Key, Value};

/// Returns a rule for each option that some model of the matrix does not offer.
pub fn rules_of_options(
    table: &RecognisedTable,
    declared: &Declared,
    builder: &mut ImportBuilder,
) -> Vec<ParsedRow> {
    let columns = columns(table, declared, builder);
    let mut rules = Vec::new();
    for option in declared.options_of(table) {
        let crosses = crosses(&columns, table, &option.location, true, builder);
        let is_offered = |column: &&MatrixColumn| {
            column.id == option.id || crosses.iter().any(|cross| cross.column.id == column.id)
        };
        // A model that is an option itself may have an empty row.
        let is_model = columns.iter().any(|column| column.id == option.id);
        let missing = columns
            .iter()
            .filter(|column| !is_offered(column) && !(is_model && crosses.is_empty()));
        let (types, models): (Vec<_>, Vec<_>) =
            missing.partition(|column| column.set == ColumnSet::Types);
        let mut add = |stem: &str, formula: String, types: Option<Value>| {
            let id = builder.free_rule_id(&format!("{}-{stem}", option.id));
            let mut rule = Item::new(EntryKind::Rule, &id)
                .with(Key::Formula, builder.standard_formula(&formula).as_str());
            rule.set(Key::Types, types);
            rules.push(ParsedRow::of(rule, option.location.clone()));
        };
        if !types.is_empty() {
            let types = Value::List(
                types
                    .iter()
                    .map(|column| column.id.as_str().into())
                    .collect(),
            );
            add("not-offered", negated(&spelled(&option.id)), Some(types));
        }
        if let Some(none) = joined(
            models.iter().map(|column| negated(&spelled(&column.id))),
            " & ",
        ) {
            add(
                "not-with",
                format!("{} -> {none}", spelled(&option.id)),
                None,
            );
        }
    }
    rules
}
