//! Finds the column that holds the units of a property, such as "Weight UOM" beside "Weight".

use super::columns::{ColumnRole, Layout, TableColumn};
use super::headers::folded;
use crate::import::sheets::SheetRow;
use crate::import::sheets::cells::{self, DecimalSign, Dimension, Unit};
use crate::model::Key;

/// The header of a column of units has one of these in its folded form.
const UNIT_WORDS: [&str; 8] = ["uom", "unit", "einh", "wun", "curr", "crcy", "waehr", "whg"];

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
    if cells.is_empty()
        || cells
            .iter()
            .any(|cell| cells::amount(cell, Some(DecimalSign::Point)).is_ok())
    {
        return false;
    }
    let header = folded(&column.header);
    let says_unit = UNIT_WORDS.iter().any(|word| header.contains(word));
    if says_unit && header.contains(&folded(property)) {
        return true;
    }
    // Otherwise the cells must prove it, and the header of the values must leave the unit open.
    let is_next = column.index == values.index + 1;
    let wanted = match property {
        "weight" | "gewicht" | "mass" | "masse" => Some(Dimension::Mass),
        "cost" | "kosten" | "price" | "preis" => Some(Dimension::Money),
        _ => None,
    };
    let fits = |unit: Unit| match wanted {
        Some(_) => unit.dimension() == wanted,
        None => {
            is_next
                && unit
                    .dimension()
                    .is_some_and(|dimension| dimension != Dimension::Pieces)
        }
    };
    let fitting = cells
        .iter()
        .filter(|cell| fits(Unit::named(&cell.to_string())))
        .count();
    let is_proven = match column.role {
        // This may be the unit of the quantity, which has pieces in it too.
        Some(_) => is_next && fitting == cells.len(),
        None if wanted == Some(Dimension::Money) => fitting > 0,
        None => (is_next || says_unit) && fitting == cells.len(),
    };
    is_proven && Unit::in_header(&values.header).is_none()
}
