//! Reads a matrix in a table of parts, which says which vehicles get each.

use super::columns::{ColumnSet, Cross, MatrixColumn, columns, crosses};
use rust_decimal::Decimal;

use crate::import::builder::{ImportBuilder, SourceLocation};
use crate::import::items::derived::conditions::{joined, require, spelled};
use crate::import::items::rows::ParsedRow;
use crate::import::layout::{Crosses, Declared, RecognisedTable};
use crate::model::{EntryKind, Key, Problem, Value};
use crate::util::text::listed;

/// Gives each material the types and the constraint of its crosses. A row with different quantities
/// becomes a material for each.
pub fn read_parts(
    rows: Vec<ParsedRow>,
    table: &RecognisedTable,
    declared: &Declared,
    builder: &mut ImportBuilder,
) -> Vec<ParsedRow> {
    let columns = columns(table, declared, builder);
    if columns.is_empty() {
        return rows;
    }
    let read = |row: &ParsedRow| {
        crosses(
            &columns,
            table,
            &row.location,
            row.item.get(Key::When).is_some(),
            builder,
        )
    };
    let mut all_crosses: Vec<Vec<Cross>> = rows.iter().map(read).collect();
    // A matrix of nothing but ones has crosses, and leaves the quantity to its own column.
    let is_one = |cross: &Cross| {
        cross
            .quantity
            .is_none_or(|quantity| quantity == Decimal::ONE)
    };
    if all_crosses.iter().flatten().all(is_one) {
        all_crosses
            .iter_mut()
            .flatten()
            .for_each(|cross| cross.quantity = None);
    }
    // An author who crosses every column for a common part means "none" by an empty row.
    let is_empty_none = columns.iter().all(|column| column.set == ColumnSet::Types)
        || all_crosses
            .iter()
            .any(|crosses| is_common(crosses, &columns));
    let expected = expects_crosses(&rows, &all_crosses);
    // Another matrix may yet declare types that this one has no column for.
    let type_count = if declared.matrix_count > 1 {
        usize::MAX
    } else {
        builder.items_of(EntryKind::Type).count()
    };
    let mut materials = Vec::new();
    for ((mut row, crosses), is_expected) in rows.into_iter().zip(all_crosses).zip(expected) {
        if crosses.is_empty() {
            let is_part = row.item.get(Key::Part).is_some() || row.item.get(Key::Id).is_some();
            let is_heading = table
                .row(row.location.row)
                .is_some_and(|row| row.cells.len() == 1);
            if is_empty_none && is_part && is_expected && !is_heading {
                row.item.set(
                    Key::When,
                    Some(builder.standard_formula("false").as_str().into()),
                );
            }
            materials.push(row);
            continue;
        }
        let shares = by_quantity(&crosses, &row.location, builder);
        for (quantity, crosses) in shares {
            let mut material = row.clone();
            if let Some(quantity) = quantity {
                material
                    .item
                    .set(Key::Quantity, Some(Value::Number(quantity)));
            }
            restrict(&mut material, &crosses, &columns, type_count, builder);
            materials.push(material);
        }
    }
    materials
}

/// Splits the crosses of a row by their quantities. Those may differ within one set of alternatives.
fn by_quantity<'a>(
    crosses: &[Cross<'a>],
    location: &SourceLocation,
    builder: &mut ImportBuilder,
) -> Vec<(Option<Decimal>, Vec<Cross<'a>>)> {
    let Some(first) = crosses.iter().find(|cross| cross.quantity.is_some()) else {
        return vec![(None, crosses.to_vec())];
    };
    let (counted, others): (Vec<Cross>, Vec<Cross>) = crosses
        .iter()
        .partition(|cross| cross.column.set == first.column.set);
    let mut shares: Vec<(Option<Decimal>, Vec<Cross>)> = Vec::new();
    for cross in counted {
        match shares
            .iter_mut()
            .find(|(quantity, _)| *quantity == cross.quantity)
        {
            Some((_, crosses)) => crosses.push(cross),
            None => shares.push((cross.quantity, [others.as_slice(), &[cross]].concat())),
        }
    }
    let disagrees = |cross: &Cross| {
        cross.quantity.is_some() && (shares.len() > 1 || cross.quantity != first.quantity)
    };
    if others.iter().any(disagrees) || (shares.len() > 1 && first.column.set == ColumnSet::Free) {
        builder.fail(
            location,
            Problem::new(
                "the row has different quantities for options that one vehicle can have together",
            ),
        );
    }
    shares
}

/// Tells whether a part is crossed for all alternatives. It is then for all vehicles, even those with
/// none of them.
fn is_common(crosses: &[Cross], columns: &[MatrixColumn]) -> bool {
    crosses.len() == columns.len()
        && columns.len() > 1
        && columns.iter().all(|column| column.set != ColumnSet::Free)
}

/// Returns for each row whether crosses are expected of it. They are not of an assembly, nor of the
/// parts of one if none of those has any.
fn expects_crosses(rows: &[ParsedRow], crosses: &[Vec<Cross>]) -> Vec<bool> {
    let mut parents = Vec::new();
    let mut open: Vec<usize> = Vec::new();
    let (mut has_children, mut has_crossed_child) =
        (vec![false; rows.len()], vec![false; rows.len()]);
    for (index, row) in rows.iter().enumerate() {
        open.truncate(open.partition_point(|&above| rows[above].level < row.level));
        if let Some(&parent) = open.last() {
            has_children[parent] = true;
            has_crossed_child[parent] |= !crosses[index].is_empty();
        }
        parents.push(open.last().copied());
        open.push(index);
    }
    let expects = |index: usize| {
        !has_children[index] && parents[index].is_none_or(|parent| has_crossed_child[parent])
    };
    (0..rows.len()).map(expects).collect()
}

/// Limits the material to the vehicles with these crosses.
fn restrict(
    row: &mut ParsedRow,
    crosses: &[Cross],
    columns: &[MatrixColumn],
    type_count: usize,
    builder: &mut ImportBuilder,
) {
    let mut sets: Vec<&ColumnSet> = Vec::new();
    for cross in crosses {
        if !sets.contains(&&cross.column.set) {
            sets.push(&cross.column.set);
        }
    }
    let mut conditions = Vec::new();
    for set in sets {
        let ids: Vec<&str> = crosses
            .iter()
            .filter(|cross| cross.column.set == *set)
            .map(|cross| cross.column.id.as_str())
            .collect();
        let sign = match (set, builder.hints.answers.crosses) {
            (ColumnSet::Types, _) => {
                if ids.len() < type_count {
                    row.item.set(
                        Key::Types,
                        Some(Value::List(ids.into_iter().map(Into::into).collect())),
                    );
                }
                continue;
            }
            _ if is_common(crosses, columns) => continue,
            (ColumnSet::Free, Some(Crosses::AllOptions)) => " & ",
            (ColumnSet::Free, None) if ids.len() > 1 => {
                let message = format!(
                    "the part may need all of {}, or any of them",
                    listed(&ids, 5)
                );
                let help = "say --crosses all-options or --crosses any-option".to_owned();
                builder.ask_once(&row.location, Problem::new(message).help(help));
                continue;
            }
            _ => " | ",
        };
        conditions.extend(joined(ids.into_iter().map(spelled), sign));
    }
    if let Some(formula) = joined(conditions, " & ") {
        require(&mut row.item, &formula, builder);
    }
}
