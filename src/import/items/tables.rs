//! Turns the rows of tables into items.

use rustc_hash::FxHashMap;

use super::records::{Reader, Record};
use crate::formula::Notation;
use crate::import::Topic;
use crate::import::builder::{ImportBuilder, SourceLocation};
use crate::import::hierarchy::rows::{PartRow, placed};
use crate::import::hierarchy::tree_reading::{self, PartTable};
use crate::import::hierarchy::{lists, positions};
use crate::import::layout::columns::ColumnRole;
use crate::import::layout::headers::folded;
use crate::import::layout::recognised_table::RecognisedTable;
use crate::import::sheets::Cell;
use crate::import::sheets::cells::{self, DateOrder, DecimalSign, ValidTo};
use crate::model::{EntryKind, Item, Key, Problem, Value};

pub fn read_all(tables: &[RecognisedTable], builder: &mut ImportBuilder) {
    let is_date =
        |role: &ColumnRole| matches!(role, ColumnRole::Key(Key::ValidFrom | Key::ValidUntil));
    let order = cells::agreed(
        tables
            .iter()
            .flat_map(|table| table.cells(is_date))
            .filter_map(cells::date_order),
    );
    if let (None, Some(order)) = (builder.hints.dates, order) {
        let first = if order == DateOrder::DayFirst {
            "day"
        } else {
            "month"
        };
        builder.note(
            Topic::Guessed,
            format!("dates have the {first} first, since some can only be read so"),
        );
    }
    let dates = tables.iter().flat_map(|table| table.cells(is_date));
    if let Some(cell) = { dates }.find(|cell| cells::has_short_year(cell)) {
        builder.note(
            Topic::Guessed,
            format!(
                "a year of two digits, as in `{cell}`, is from 2000 on, or for a start from 1970 on"
            ),
        );
    }
    note_mixed_units(tables, builder);
    // Nodes keep the order of their own table, and named rules their ids.
    let mut tables: Vec<_> = tables.iter().collect();
    tables.sort_by_key(|table| {
        (
            table.layout.kind,
            !table.layout.has(&ColumnRole::Key(Key::Id)),
        )
    });
    let mut parts = Vec::new();
    let has_settings = tables.iter().any(|table| table.layout.kind.is_none());
    for table in tables {
        let Some(kind) = table.layout.kind else {
            read_settings(table, builder);
            continue;
        };
        let numbers = table.cells(|role| {
            matches!(
                role,
                ColumnRole::Key(Key::Quantity) | ColumnRole::Property(_)
            )
        });
        let mut signs = numbers.filter_map(cells::decimal_sign).peekable();
        // Where commas separate the cells, the program that wrote them has decimal points.
        let by_separator = (signs.peek().is_none() && table.sheet.separator == Some(b','))
            .then_some(DecimalSign::Point);
        // Our own export has the first day out, whatever the sources had before.
        let is_export = has_settings && table.layout.has_own_headers();
        let reader = Reader {
            is_export,
            has_outline: table
                .cells(|role| *role == ColumnRole::Level)
                .any(cells::is_outline_number),
            valid_to: if is_export {
                ValidTo::FirstDayOut
            } else {
                builder.hints.valid_to
            },
            table,
            kind,
            dates: builder.hints.dates.or(order),
            decimal: builder
                .hints
                .decimal
                .or(cells::agreed(signs))
                .or(by_separator),
        };
        let records = reader.records(builder);
        let is_id_part_number = table.layout.has_only_material_numbers();
        match kind {
            EntryKind::Material | EntryKind::Node => {
                let rows = records.into_iter().map(
                    |Record {
                         place,
                         own,
                         node,
                         level,
                         ..
                     }| PartRow {
                        place,
                        material: (kind == EntryKind::Material).then_some(own),
                        node,
                        level,
                        is_id_part_number,
                        has_made_up_id: false,
                    },
                );
                parts.push(PartTable {
                    label: &table.label,
                    layout: &table.layout,
                    rows: rows.collect(),
                });
            }
            _ => add_entries(records, builder),
        }
    }
    build_structure(parts, builder);
}

fn build_structure(tables: Vec<PartTable>, builder: &mut ImportBuilder) {
    let are_lists = tree_reading::are_lists(&tables, builder);
    let (mut with_lists, mut rows) = (Vec::new(), Vec::new());
    for (table, is_list) in tables.into_iter().zip(are_lists) {
        if is_list {
            with_lists.push(table);
        } else {
            rows.extend(placed(table.rows, table.layout, builder));
        }
    }
    let parts: Vec<String> = rows
        .iter()
        .flat_map(PartRow::part_names)
        .map(String::from)
        .collect();
    positions::build(rows, builder);
    lists::build(with_lists, &parts, builder);
}

/// A property is one number, whatever unit its columns name.
fn note_mixed_units(tables: &[RecognisedTable], builder: &mut ImportBuilder) {
    let mut units = FxHashMap::default();
    for (_, header, role) in tables.iter().flat_map(|table| &table.layout.columns) {
        let (Some(ColumnRole::Property(name)), Some((_, unit))) =
            (role, header.split_once(['(', '[']))
        else {
            continue;
        };
        let (first, first_unit) = *units.entry(name).or_insert((header, unit));
        if folded(first_unit) != folded(unit) {
            let text = format!("`{first}` and `{header}` are one property, and were not converted");
            builder.note(Topic::Doubt, text);
        }
    }
}

fn add_entries(records: Vec<Record>, builder: &mut ImportBuilder) {
    let mut families: FxHashMap<String, (usize, SourceLocation, Vec<_>)> = FxHashMap::default();
    let mut named = rustc_hash::FxHashSet::default();
    let is_each_named_once = records
        .iter()
        .filter_map(|record| record.family.as_ref())
        .all(|family| named.insert(family));
    // A family of one option means nothing, so the name must be meant for the rows below it too.
    let (is_filled_down, mut above) = (is_each_named_once && !named.is_empty(), None);
    for Record {
        place,
        mut own,
        family,
        ..
    } in records
    {
        if own.kind == EntryKind::Rule
            && own.get(Key::Id).is_none()
            && own.get(Key::Formula).is_some()
        {
            own = own.with(Key::Id, builder.free_rule_id(None).as_str());
            builder.note(
                Topic::Guessed,
                format!("{}: rules without an id are numbered", place.origin.label),
            );
        }
        if own.kind == EntryKind::Rule
            && own.get(Key::Id).is_some()
            && own.get(Key::Formula).is_none()
        {
            own = own.with(
                Key::Formula,
                if builder.notation == Notation::LogicNg {
                    "$true"
                } else {
                    "true"
                },
            );
            builder.note(
                Topic::Doubt,
                format!(
                    "{}: the rule has no formula, and was read as always true",
                    place.describe(None)
                ),
            );
        }
        if is_filled_down && family.is_none() && above.is_some() {
            let text = "each family is named once, so an option without one joined the one above";
            builder.note(Topic::Doubt, format!("{}: {text}", place.origin.label));
        }
        above = family.or(above.filter(|_| is_filled_down));
        if let Some(family) = above.clone() {
            let rank = families.len();
            families
                .entry(family)
                .or_insert((rank, place.clone(), Vec::new()))
                .2
                .push(own.id().to_owned().into());
        }
        builder.add(own, &place);
    }
    let mut families: Vec<_> = families.into_iter().collect();
    families.sort_by_key(|(_, (rank, ..))| *rank);
    for (family, (_, place, options)) in families {
        builder.add(
            Item::new(EntryKind::Group, &family)
                .with(Key::Options, Value::List(options))
                .with(Key::Select, "at-most-one"),
            &place,
        );
        builder.note(
            Topic::Guessed,
            format!(
                "{}: a vehicle has at most one option of each family, and may have none",
                place.origin.label
            ),
        );
    }
}

fn read_settings(table: &RecognisedTable, builder: &mut ImportBuilder) {
    let first = |wanted: ColumnRole| {
        table
            .cells(move |role| *role == wanted)
            .next()
            .map(Cell::to_string)
    };
    builder.name = first(ColumnRole::Key(Key::Name));
    let Some(name) = first(ColumnRole::Notation) else {
        return;
    };
    let message = match Notation::named(&name) {
        Some(notation) if builder.hints.notation.is_none_or(|given| given == notation) => {
            builder.notation = notation;
            return;
        }
        Some(_) => format!(
            "the tables say that they are in the notation `{name}`, and --notation says otherwise"
        ),
        None => format!("unknown notation `{name}`"),
    };
    builder.fail(&table.place(), Problem::new(message));
}
