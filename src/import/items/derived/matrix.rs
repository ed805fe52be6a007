//! Reads a matrix: a column for each type or option, with a cross or a quantity in the cells.
//!
//! The columns fall into sets of alternatives: all types are one set, and so is each family. A
//! vehicle gets a part if it has one of the crossed columns of each set in which the row has any.

use rust_decimal::Decimal;

use super::conditions::{joined, negated, require, spelled};
use crate::import::builder::{ImportBuilder, SourceLocation, Topic};
use crate::import::items::rows::ParsedRow;
use crate::import::layout::cell_words::Mark;
use crate::import::layout::{
    Crosses, Declared, DerivedRole, Heading, RecognisedTable, TableColumn,
};
use crate::import::sheets::cells;
use crate::model::{EntryKind, Item, Key, Problem, Value};
use crate::util::text::listed;

/// The set of alternatives that a column belongs to.
#[derive(Clone, PartialEq, Eq)]
enum ColumnSet {
    Types,
    Family(String),
    /// The column is an option that may go together with any other.
    Free,
}

struct MatrixColumn<'a> {
    column: &'a TableColumn,
    /// The id of its type or option.
    id: String,
    set: ColumnSet,
}

/// A cell that says yes.
#[derive(Clone, Copy)]
struct Cross<'a> {
    column: &'a MatrixColumn<'a>,
    quantity: Option<Decimal>,
}

/// Returns the columns of the table's matrix, and declares the types and options that only their
/// headers name.
fn columns<'a>(
    table: &'a RecognisedTable,
    declared: &Declared,
    builder: &mut ImportBuilder,
) -> Vec<MatrixColumn<'a>> {
    let columns: Vec<&TableColumn> = table
        .layout
        .columns_with(DerivedRole::Cross.into())
        .collect();
    let heading = |column: &TableColumn| declared.heading(&column.header, column.group.as_deref());
    let are_options = match builder.hints.answers.crosses {
        Some(Crosses::AnyOption | Crosses::AllOptions) => true,
        Some(Crosses::Types) => false,
        _ => columns
            .iter()
            .any(|column| matches!(heading(column), Some(Heading::Option(_)))),
    };
    let has_groups = columns
        .iter()
        .any(|column| column.group != columns[0].group);
    let is_repeated = |own: &TableColumn| {
        columns
            .iter()
            .filter(|column| column.header == own.header)
            .count()
            > 1
    };
    let matrix_column = |column: &'a TableColumn| {
        let group = column.group.as_ref().filter(|_| has_groups);
        let (id, set) = match (heading(column), group) {
            (Some(Heading::Type(id)), _) => (id.to_owned(), ColumnSet::Types),
            (Some(Heading::Option(option)), _) if are_options => {
                let family = option.family.map(|family| &declared.families[family]);
                let family = family.filter(|family| family.rule.allows_several != Some(true));
                (
                    option.id.clone(),
                    family.map_or(ColumnSet::Free, |family| {
                        ColumnSet::Family(family.name.clone())
                    }),
                )
            }
            (_, Some(group)) => {
                let id = if is_repeated(column) {
                    format!("{group} {}", column.header)
                } else {
                    column.header.clone()
                };
                (
                    id,
                    if are_options {
                        ColumnSet::Family(group.clone())
                    } else {
                        ColumnSet::Types
                    },
                )
            }
            (_, None) => (
                column.header.clone(),
                if are_options {
                    ColumnSet::Free
                } else {
                    ColumnSet::Types
                },
            ),
        };
        MatrixColumn { column, id, set }
    };
    let matrix: Vec<MatrixColumn> = columns.iter().copied().map(matrix_column).collect();
    let undeclared: Vec<&MatrixColumn> = matrix
        .iter()
        .filter(|each| {
            heading(each.column).is_none()
                || (!are_options && declared.product_type(&each.id).is_none())
        })
        .collect();
    declare(&undeclared, table, builder);
    matrix
}

fn declare(columns: &[&MatrixColumn], table: &RecognisedTable, builder: &mut ImportBuilder) {
    let location = table.location();
    let mut types = Vec::new();
    for column in columns {
        match &column.set {
            ColumnSet::Types
                if builder
                    .items_of(EntryKind::Type)
                    .all(|item| item.id() != column.id) =>
            {
                builder.add(Item::new(EntryKind::Type, &column.id), &location);
                types.push(&column.id);
            }
            ColumnSet::Family(name)
                if builder
                    .items_of(EntryKind::Group)
                    .all(|item| item.id() != name) =>
            {
                let options = columns.iter().filter(|other| other.set == column.set);
                let options = Value::List(options.map(|option| option.id.clone().into()).collect());
                builder.add(
                    Item::new(EntryKind::Group, name).with(Key::Options, options),
                    &location,
                );
                let text = "a vehicle has exactly one of the options below each upper header";
                builder.note(Topic::Guessed, format!("{}: {text}", table.label));
            }
            _ => {}
        }
    }
    if !types.is_empty() {
        let text = format!(
            "each of the columns {} is a product type (else: --crosses)",
            listed(types, 8)
        );
        builder.note(Topic::Guessed, format!("{}: {text}", table.label));
    }
}

/// Returns the cells of the row that say yes. An `O` for "optional" counts only if `has_condition`,
/// since something must say which vehicles get the part.
fn crosses<'a>(
    columns: &'a [MatrixColumn],
    table: &RecognisedTable,
    location: &SourceLocation,
    has_condition: bool,
    builder: &mut ImportBuilder,
) -> Vec<Cross<'a>> {
    let mut crosses = Vec::new();
    for column in columns {
        let Some(cell) = table
            .row(location.row)
            .and_then(|row| row.cell(column.column.index))
        else {
            continue;
        };
        let read = match Mark::of(&cell.to_string()) {
            Some(Mark::No) => continue,
            Some(Mark::Optional) if !has_condition => Err(Problem::new(format!(
                "`{cell}` says that the part is optional, but nothing says with which option"
            ))),
            Some(Mark::Yes | Mark::Optional) => Ok(None),
            None => cells::number(cell, builder.hints.decimal)
                .map(Some)
                .map_err(|problem| {
                    let message = if cell.to_string().contains(char::is_alphabetic) {
                        format!("`{cell}` is neither a cross nor a quantity")
                    } else {
                        problem.message.clone()
                    };
                    Problem { message, ..problem }
                }),
        };
        match read {
            Ok(Some(quantity)) if quantity.is_zero() => {}
            Ok(quantity) => crosses.push(Cross { column, quantity }),
            Err(problem) => builder.fail_in_cell(
                location,
                column.column.index,
                &column.column.header,
                problem,
            ),
        }
    }
    crosses
}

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
            .any(|crosses| crosses.len() == columns.len() && columns.len() > 1);
    let has_children: Vec<bool> = (0..rows.len())
        .map(|index| {
            rows.get(index + 1)
                .is_some_and(|next| next.level > rows[index].level)
        })
        .collect();

    let mut materials = Vec::new();
    for ((mut row, crosses), has_children) in rows.into_iter().zip(all_crosses).zip(has_children) {
        if crosses.is_empty() {
            let is_part = row.item.get(Key::Part).is_some() || row.item.get(Key::Id).is_some();
            let is_heading = table
                .row(row.location.row)
                .is_some_and(|row| row.cells.len() == 1);
            if is_empty_none && is_part && !has_children && !is_heading {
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
            restrict(&mut material, &crosses, &columns, builder);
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

/// Limits the material to the vehicles with these crosses.
fn restrict(
    row: &mut ParsedRow,
    crosses: &[Cross],
    columns: &[MatrixColumn],
    builder: &mut ImportBuilder,
) {
    let mut sets: Vec<&ColumnSet> = Vec::new();
    for cross in crosses {
        if !sets.contains(&&cross.column.set) {
            sets.push(&cross.column.set);
        }
    }
    // A part that is crossed everywhere is for all vehicles, even those with none of the options.
    let is_common = crosses.len() == columns.len()
        && columns.len() > 1
        && builder.hints.answers.crosses != Some(Crosses::AllOptions);
    let mut conditions = Vec::new();
    for set in sets {
        let ids: Vec<&str> = crosses
            .iter()
            .filter(|cross| cross.column.set == *set)
            .map(|cross| cross.column.id.as_str())
            .collect();
        let sign = match (set, builder.hints.answers.crosses) {
            (ColumnSet::Types, _) => {
                if ids.len() < builder.items_of(EntryKind::Type).count() {
                    row.item.set(
                        Key::Types,
                        Some(Value::List(ids.into_iter().map(Into::into).collect())),
                    );
                }
                continue;
            }
            _ if is_common => continue,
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
