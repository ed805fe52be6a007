//! Finds the column that holds the units of a property, such as "Weight UOM" beside "Weight".

use crate::import::layout::columns::{ColumnRole, Layout, TableColumn};
use crate::import::layout::headers::folded;
use crate::import::sheets::cells::{self, DecimalSign, Dimension, Unit};
use crate::import::sheets::{Cell, SheetRow};
use crate::model::Key;

/// The header of a column of units has one of these in its folded form.
const UNIT_WORDS: [&str; 4] = ["uom", "unit", "einh", "wun"];

/// The same for a column of currencies.
const CURRENCY_WORDS: [&str; 6] = ["currency", "crcy", "ccy", "waehrung", "wahrung", "whg"];

/// Gives each property its column of units, if it has one. `body` is the rows below the header.
pub fn assign_unit_columns(layout: &mut Layout, body: &[SheetRow]) {
    for at in 0..layout.columns.len() {
        let values = &layout.columns[at];
        let Some(ColumnRole::Property(property)) = values.role.clone() else {
            continue;
        };
        let is_free = |column: &TableColumn| {
            matches!(column.role, None | Some(ColumnRole::Key(Key::Unit))) && !column.is_answered
        };
        // The search starts to the right of the values, where the units usually are.
        let mut order = (at + 1..layout.columns.len()).chain(0..at);
        let Some(found) = order.find(|&other| {
            let column = &layout.columns[other];
            is_free(column) && holds_units_of(column, values, &property, body)
        }) else {
            continue;
        };
        layout.columns[found].role = Some(ColumnRole::UnitOfProperty(property));
    }
}

fn holds_units_of(
    column: &TableColumn,
    values: &TableColumn,
    property: &str,
    body: &[SheetRow],
) -> bool {
    let rows = body.iter().filter(|row| row.cell(values.index).is_some());
    let cells: Vec<_> = rows
        .filter_map(|row| row.cell(column.index))
        .filter(|cell| cell.to_string() != column.header)
        .collect();
    // "Unit weight" and "Preiseinheit" have the right words, but hold numbers.
    let is_number = |cell: &&&Cell| cells::amount(cell, Some(DecimalSign::Point)).is_ok();
    if 2 * cells.iter().filter(is_number).count() >= cells.len() {
        return false;
    }
    let header = folded(&column.header);
    let says = |words: &[&str]| words.iter().any(|word| header.contains(word));
    let wanted = Dimension::of_property(property);
    // A "Price unit" is what the price is for, such as a metre.
    let is_named = match wanted {
        Some(Dimension::Money) => says(&CURRENCY_WORDS),
        _ => says(&UNIT_WORDS) && header.contains(&folded(property)),
    };
    if is_named {
        return true;
    }
    // Otherwise the cells must prove it, and the header of the values must leave the unit open.
    let is_next = column.index == values.index + 1;
    let fits = |dimension| {
        wanted.map_or(is_next && dimension != Dimension::Pieces, |wanted| {
            dimension == wanted
        })
    };
    let units = cells.iter().map(|cell| Unit::named(&cell.to_string()));
    let fitting = units
        .filter(|unit| unit.dimension().is_some_and(fits))
        .count();
    let is_proven = match column.role {
        // This may be the unit of the quantity, which has pieces in it too.
        Some(_) => is_next && fitting == cells.len(),
        None => (is_next || says(&UNIT_WORDS)) && 2 * fitting > cells.len(),
    };
    is_proven && Unit::in_header(&values.header, property).is_none()
}
