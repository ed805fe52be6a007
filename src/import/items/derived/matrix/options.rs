//! Reads a matrix in a table of options, which says which models offer each.

use rustc_hash::FxHashSet;

use super::columns::{ColumnSet, MatrixColumn, columns, crosses};
use crate::import::builder::ImportBuilder;
use crate::import::items::derived::conditions::{joined, negated, spelled};
use crate::import::items::rows::ParsedRow;
use crate::import::layout::cell_words::is_standard;
use crate::import::layout::{Crosses, Declared, RecognisedTable};
use crate::model::{EntryKind, Item, Key, Value};

/// Returns the rules that the matrix states: where an option is not offered, and where it is standard.
pub fn rules_of_options(
    table: &RecognisedTable,
    declared: &Declared,
    builder: &mut ImportBuilder,
) -> Vec<ParsedRow> {
    let columns = columns(table, declared, builder);
    if columns.is_empty() {
        return Vec::new();
    }
    let rows: Vec<_> = declared
        .options_of(table)
        .map(|option| {
            (
                option,
                crosses(&columns, table, &option.location, true, builder),
            )
        })
        .collect();
    let crossed: FxHashSet<(&str, &str)> = rows
        .iter()
        .flat_map(|(option, crosses)| {
            crosses
                .iter()
                .map(|cross| (option.id.as_str(), cross.column.id.as_str()))
        })
        .collect();
    let answer = builder.hints.answers.crosses;
    let are_exclusions = answer == Some(Crosses::Excluded);
    let is_square = are_exclusions || answer == Some(Crosses::Allowed);

    let mut rules = Vec::new();
    for (option, crosses) in &rows {
        // Of two options, either may have the cross, since a square matrix is often only half filled.
        let is_crossed = |column: &MatrixColumn| {
            crossed.contains(&(&option.id, &column.id))
                || crossed.contains(&(&column.id, &option.id))
        };
        // A model that is an option itself may have an empty row.
        let is_model =
            !is_square && crosses.is_empty() && columns.iter().any(|column| column.id == option.id);
        let is_barred = |column: &&MatrixColumn| {
            column.id != option.id && is_crossed(column) == are_exclusions && !is_model
        };
        // Among alternatives, the standard one is only the default.
        let has_alternatives = option
            .family
            .is_some_and(|family| declared.is_exclusive(family));
        let is_forced = |column: &&MatrixColumn| {
            !has_alternatives
                && table
                    .text_at(option.location.row, column.column.index)
                    .is_some_and(|text| is_standard(&text))
        };
        let own = spelled(&option.id);
        let barred = columns.iter().filter(is_barred).collect();
        let forced = columns.iter().filter(is_forced).collect();
        for (stem, columns, formula) in [
            ("not-offered", barred, negated(&own)),
            ("standard", forced, own.clone()),
        ] {
            let stated = rules_for(columns, &formula, &format!("{}-{stem}", option.id), builder);
            rules.extend(
                stated
                    .into_iter()
                    .map(|rule| ParsedRow::of(rule, option.location.clone())),
            );
        }
    }
    rules
}

/// Returns rules which say that the formula holds for the types and options of these columns.
fn rules_for(
    columns: Vec<&MatrixColumn>,
    formula: &str,
    stem: &str,
    builder: &ImportBuilder,
) -> Vec<Item> {
    let rule = |stem: &str, formula: &str| {
        Item::new(EntryKind::Rule, &builder.free_rule_id(stem))
            .with(Key::Formula, builder.standard_formula(formula).as_str())
    };
    let (types, options): (Vec<_>, Vec<_>) = columns
        .into_iter()
        .partition(|column| column.set == ColumnSet::Types);
    let mut rules = Vec::new();
    if !types.is_empty() {
        let types = Value::List(
            types
                .iter()
                .map(|column| column.id.as_str().into())
                .collect(),
        );
        rules.push(rule(stem, formula).with(Key::Types, types));
    }
    if let Some(any) = joined(options.iter().map(|column| spelled(&column.id)), " | ") {
        rules.push(rule(
            &format!("{stem}-with"),
            &format!("{any} -> {formula}"),
        ));
    }
    rules
}
