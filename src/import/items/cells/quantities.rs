//! Reads the quantity of a part where its cell says more than a number: a unit, which goes to the
//! part's `unit`, or a word such as "AR".
//!
//! A part that is used as required gets the quantity 0. It is then checked like any other, and adds
//! no made-up amount to a total. The word stays in its note.

use rust_decimal::Decimal;

use super::units::formatted_amount;
use crate::import::builder::{ImportBuilder, Topic};
use crate::import::layout::{ColumnRole, RecognisedTable};
use crate::import::sheets::cells::{self, Amount, DecimalSign, Dimension, Quantity, Unit};
use crate::import::sheets::{Cell, SheetRow};
use crate::model::{Item, Key, Problem, Value};
use crate::util::text::listed;

/// Returns the number that this cell of the row stands for, in the unit that the row names.
pub fn number(
    table: &RecognisedTable,
    row: &SheetRow,
    column: usize,
    cell: &Cell,
    sign: Option<DecimalSign>,
) -> Result<Decimal, Problem> {
    let Quantity::Fixed(Amount { number, unit }) = quantity(row, column, cell, sign)? else {
        return Ok(Decimal::ZERO);
    };
    let named =
        cell_with_key(table, row, Key::Unit).map(|(_, cell)| Unit::named(&cell.to_string()));
    match (unit, named) {
        // `2x` goes with any unit that counts things, such as a set.
        (Some(own), Some(named)) if !is_pieces(&own) || named.dimension().is_some() => {
            own.convert(number, &named).ok_or_else(|| {
                Problem::new(format!(
                    "this is in {own}, but the column of units says {named}"
                ))
            })
        }
        _ => Ok(number),
    }
}

/// Gives the row's item the unit or the word from its quantity, once its other cells are read.
pub fn add_unit_and_note(table: &RecognisedTable, row: &SheetRow, item: &mut Item) {
    let Some((column, cell)) = cell_with_key(table, row, Key::Quantity) else {
        return;
    };
    // The number does not matter here, so either decimal sign will do.
    match quantity(row, column, cell, Some(DecimalSign::Point)) {
        Ok(Quantity::AsRequired) => {
            let note = match item.text(Key::Note) {
                Some(note) => format!("{note}; quantity: {cell}"),
                None => format!("quantity: {cell}"),
            };
            item.set(Key::Note, Some(Value::Text(note.into())));
        }
        Ok(Quantity::Fixed(Amount {
            unit: Some(unit), ..
        })) if !is_pieces(&unit) && item.get(Key::Unit).is_none() => {
            item.set(Key::Unit, Some(Value::Text(unit.to_string().into())));
        }
        _ => {}
    }
}

/// Notes the rows whose parts are used as required.
pub fn note_parts_without_amount(table: &RecognisedTable, builder: &mut ImportBuilder) {
    let rows = table.body().iter().filter_map(|row| {
        let (_, cell) = cell_with_key(table, row, Key::Quantity)?;
        let is_as_required = matches!(cells::quantity(cell, None), Ok(Quantity::AsRequired));
        is_as_required.then(|| format!("{} (`{cell}`)", row.number))
    });
    let rows = listed(rows, 10);
    if !rows.is_empty() {
        let text = format!(
            "{}: row {rows} has no fixed quantity; such a part is checked like any other, but it and its own parts count as 0 in totals and limits",
            table.label
        );
        builder.note(Topic::Read, text);
    }
}

fn quantity(
    row: &SheetRow,
    column: usize,
    cell: &Cell,
    sign: Option<DecimalSign>,
) -> Result<Quantity, Problem> {
    match formatted_amount(row, column) {
        Some(Amount { number, unit }) => Ok(Quantity::Fixed(Amount {
            number,
            unit: unit.filter(cells::counts_parts),
        })),
        None => cells::quantity(cell, sign),
    }
}

/// Pieces are what a part without a unit is counted in.
fn is_pieces(unit: &Unit) -> bool {
    unit.dimension() == Some(Dimension::Pieces)
}

fn cell_with_key<'r>(
    table: &RecognisedTable,
    row: &'r SheetRow,
    key: Key,
) -> Option<(usize, &'r Cell)> {
    let mut columns = table.layout.columns.iter();
    let index = columns
        .find(|column| column.role == Some(ColumnRole::Key(key)))?
        .index;
    Some((index, row.cell(index)?))
}
