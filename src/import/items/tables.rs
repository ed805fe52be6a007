//! Turns all recognised tables of an import into items.
//!
//! This file decides what concerns more than one row: the order in which the tables are read, and
//! how dates and numbers are written in them. `rows.rs` then parses each table.

use super::cells::units::PropertyUnits;
use super::derived;
use super::entries::add_entries;
use super::rows::{ParsedRow, TableReader};
use crate::formula::Notation;
use crate::import::builder::{ImportBuilder, Topic};
use crate::import::hierarchy::{self, PartRow, PartTable};
use crate::import::layout::{ColumnRole, Declared, RecognisedTable, TableKind};
use crate::import::sheets::Cell;
use crate::import::sheets::cells::{self, DateOrder, DecimalSign, ValidTo};
use crate::model::{EntryKind, Key, Problem};

/// Adds the items of all these tables to the builder, with notes and errors.
pub fn add_tables(tables: &[RecognisedTable], declared: &Declared, builder: &mut ImportBuilder) {
    let dates = settle_date_order(tables, builder);
    note_short_years(tables, builder);
    let units = PropertyUnits::settle(tables, builder);
    let has_settings = tables
        .iter()
        .any(|table| table.layout.kind == TableKind::Settings);

    // Tables of nodes come before those of parts, so that nodes keep the order of their own table.
    // Tables with ids come first among their kind, so that no numbered rule takes a given id.
    let mut tables: Vec<_> = tables.iter().collect();
    tables.sort_by_key(|table| {
        (
            table.layout.kind,
            !table.layout.has(&ColumnRole::Key(Key::Id)),
        )
    });

    derived::add_families(declared, builder);
    let mut part_tables = Vec::new();
    for table in tables {
        if table.layout.kind == TableKind::Settings {
            read_settings(table, builder);
        }
        let TableKind::Entries(kind) = table.layout.kind else {
            continue;
        };
        let is_export = has_settings && table.layout.has_export_headers();
        let reader = TableReader {
            table,
            kind,
            dates,
            decimal: builder.hints.decimal.or(decimal_sign(table)),
            units: &units,
            // bomproof's own export has the first day out, whatever the sources had before.
            valid_to: if is_export {
                ValidTo::FirstDayOut
            } else {
                builder.hints.valid_to
            },
            is_export,
            has_outline_levels: table
                .cells(|role| *role == ColumnRole::Level)
                .any(cells::is_outline_number),
        };
        let rows = derived::complete(reader.read(builder), table, kind, declared, builder);
        match kind {
            EntryKind::Material | EntryKind::Node => part_tables.push(part_table(table, rows)),
            _ => add_entries(rows, builder),
        }
    }
    hierarchy::add_nodes_and_materials(part_tables, builder);
}

/// Returns the cells of all columns of dates.
fn date_cells(tables: &[RecognisedTable]) -> impl Iterator<Item = &Cell> {
    let is_date =
        |role: &ColumnRole| matches!(role, ColumnRole::Key(Key::ValidFrom | Key::ValidUntil));
    tables.iter().flat_map(move |table| table.cells(is_date))
}

/// Returns the order of day and month that the user has given, or else the one that the dates of
/// all tables prove.
fn settle_date_order(tables: &[RecognisedTable], builder: &mut ImportBuilder) -> Option<DateOrder> {
    if builder.hints.dates.is_some() {
        return builder.hints.dates;
    }
    let order = cells::unanimous(date_cells(tables).filter_map(cells::date_order))?;
    let first = match order {
        DateOrder::DayFirst => "day",
        DateOrder::MonthFirst => "month",
    };
    let text = format!("dates have the {first} first, since some can only be read so");
    builder.note(Topic::Guessed, text);
    Some(order)
}

/// Returns the decimal sign that the numbers of the table prove, or else that its separator
/// implies.
fn decimal_sign(table: &RecognisedTable) -> Option<DecimalSign> {
    let is_number = |role: &ColumnRole| {
        matches!(
            role,
            ColumnRole::Key(Key::Quantity) | ColumnRole::Property(_)
        )
    };
    let mut evidence = table
        .cells(is_number)
        .filter_map(cells::decimal_sign)
        .peekable();
    // Where commas separate the cells, the program that wrote them has decimal points.
    if evidence.peek().is_none() && table.sheet.separator == Some(b',') {
        return Some(DecimalSign::Point);
    }
    cells::unanimous(evidence)
}

fn note_short_years(tables: &[RecognisedTable], builder: &mut ImportBuilder) {
    if let Some(cell) = date_cells(tables).find(|cell| cells::has_short_year(cell)) {
        let text = format!(
            "a year of two digits, as in `{cell}`, is from 2000 on, or for a start from 1970 on"
        );
        builder.note(Topic::Guessed, text);
    }
}

/// Puts the rows of a table of parts or nodes into the form that `hierarchy` takes.
fn part_table(table: &RecognisedTable, rows: Vec<ParsedRow>) -> PartTable<'_> {
    let has_materials = table.layout.kind == TableKind::Entries(EntryKind::Material);
    let is_id_part_number = table.layout.has_only_material_numbers();
    let part_row = |row: ParsedRow| PartRow {
        location: row.location,
        node: row.node,
        material: has_materials.then_some(row.item),
        level: row.level,
        row_above: None,
        is_id_part_number,
        has_made_up_id: false,
    };
    PartTable {
        label: &table.label,
        layout: &table.layout,
        rows: rows.into_iter().map(part_row).collect(),
    }
}

/// Takes the project's name and notation from the table that `export` writes for them.
fn read_settings(table: &RecognisedTable, builder: &mut ImportBuilder) {
    let first_cell = |wanted: ColumnRole| {
        table
            .cells(move |role| *role == wanted)
            .next()
            .map(Cell::to_string)
    };
    builder.project_name = first_cell(ColumnRole::Key(Key::Name));
    let Some(name) = first_cell(ColumnRole::Notation) else {
        return;
    };
    let Some(notation) = Notation::named(&name) else {
        builder.fail(
            &table.location(),
            Problem::new(format!("unknown notation `{name}`")),
        );
        return;
    };
    if builder.hints.notation.is_none_or(|given| given == notation) {
        builder.notation = notation;
    } else {
        let message = format!(
            "the tables say that they are in the notation `{name}`, and --notation says otherwise"
        );
        builder.fail(&table.location(), Problem::new(message));
    }
}
