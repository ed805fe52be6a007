//! Tells what each column of a matrix stands for, and reads the crosses of a row.

use crate::import::builder::{ImportBuilder, SourceLocation, Topic};
use crate::import::layout::cell_words::Mark;
use crate::import::layout::{
    Crosses, Declared, DerivedRole, Heading, RecognisedTable, TableColumn,
};
use crate::import::sheets::cells;
use crate::model::{EntryKind, Item, Key, Problem, Value};
use crate::util::text::listed;
use rust_decimal::Decimal;

/// The set of alternatives that a column belongs to.
#[derive(Clone, PartialEq, Eq)]
pub enum ColumnSet {
    Types,
    Family(String),
    /// The column is an option that may go together with any other.
    Free,
}

pub struct MatrixColumn<'a> {
    pub column: &'a TableColumn,
    /// The id of its type or option.
    pub id: String,
    pub set: ColumnSet,
}

/// A cell that says yes.
#[derive(Clone, Copy)]
pub struct Cross<'a> {
    pub column: &'a MatrixColumn<'a>,
    pub quantity: Option<Decimal>,
}

/// Returns the columns of the table's matrix, and declares the types and options that only their
/// headers name.
pub fn columns<'a>(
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
                let family = option
                    .family
                    .filter(|&family| declared.is_exclusive(family));
                let family = family.map(|family| &declared.families[family]);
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
        // Parts of different types never meet, so a wrong guess would hide overlaps.
        let is_guessed = builder.hints.answers.crosses.is_none()
            && !columns.iter().all(|column| column.column.is_answered);
        builder.note(
            if is_guessed {
                Topic::Doubt
            } else {
                Topic::Read
            },
            format!("{}: {text}", table.label),
        );
    }
}

/// Returns the cells of the row that say yes. An `O` for "optional" counts only if `has_condition`,
/// since something must say which vehicles get the part.
pub fn crosses<'a>(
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
                    if !cell.to_string().contains(char::is_alphabetic) {
                        return problem;
                    }
                    Problem::new(format!("`{cell}` is neither a cross nor a quantity"))
                        .help(format!("say --word '{cell}=x' or --word '{cell}=-'"))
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
