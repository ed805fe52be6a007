//! Derives the quantity in one assembly from that in several, or in the whole product.

use crate::import::builder::{ImportBuilder, Topic};
use crate::import::items::rows::ParsedRow;
use crate::import::layout::{DerivedRole, RecognisedTable};
use crate::import::sheets::cells;
use crate::model::{Key, Problem, Value};
use rust_decimal::Decimal;

/// Quantities look like totals only if at least so many are multiples of those above them.
const MIN_MULTIPLES: usize = 2;

/// A third of a part for each assembly is rounded to so many decimals.
const MAX_DECIMALS: u32 = 12;

fn quantity(row: &ParsedRow) -> Decimal {
    match row.item.get(Key::Quantity) {
        Some(Value::Number(number)) => *number,
        _ => Decimal::ONE,
    }
}

/// Divides each quantity by the number of assemblies that it is for.
pub fn divide_by_base_quantities(
    rows: &mut [ParsedRow],
    table: &RecognisedTable,
    builder: &mut ImportBuilder,
) {
    let Some(column) = table
        .layout
        .columns_with(DerivedRole::BaseQuantity.into())
        .next()
    else {
        return;
    };
    let mut base = Decimal::ONE;
    for row in rows {
        if let Some(cell) = table
            .row(row.location.row)
            .and_then(|row| row.cell(column.index))
        {
            match cells::number(cell, builder.hints.decimal.or(cells::decimal_sign(cell))) {
                Ok(number) => base = number,
                Err(problem) => {
                    builder.fail_in_cell(&row.location, column.index, &column.header, problem)
                }
            }
        } else if row.node.get(Key::Parent).is_some() {
            base = Decimal::ONE;
        }
        match quantity(row).checked_div(base) {
            Some(each) => row.item.set(
                Key::Quantity,
                Some(Value::Number(each.round_dp(MAX_DECIMALS).normalize())),
            ),
            None => builder.fail_in_cell(
                &row.location,
                column.index,
                &column.header,
                Problem::new(format!("no quantity can be for {base} assemblies")),
            ),
        }
    }
}

/// Returns for each row the quantity of the row that it stands below, or 1 at the top.
fn quantities_above(rows: &[ParsedRow]) -> Vec<Decimal> {
    let mut open: Vec<(usize, Decimal)> = Vec::new();
    let mut above = Vec::new();
    for row in rows {
        let level = row
            .level
            .or(open.last().map(|&(level, _)| level))
            .unwrap_or(0);
        open.truncate(open.partition_point(|&(other, _)| other < level));
        above.push(open.last().map_or(Decimal::ONE, |&(_, quantity)| quantity));
        open.push((level, quantity(row)));
    }
    above
}

/// Divides each total by that of the row above it. `rows.rs` has read the totals as quantities.
pub fn read_total_quantities(
    rows: &mut [ParsedRow],
    table: &RecognisedTable,
    builder: &mut ImportBuilder,
) {
    let Some(column) = table
        .layout
        .columns_with(Key::Quantity.into())
        .next()
        .filter(|_| table.layout.has_total_quantities)
    else {
        return;
    };
    if rows
        .iter()
        .any(|row| row.level.is_none() && row.node.get(Key::Parent).is_some())
    {
        let problem =
            Problem::new("totals for the whole product can be read only in a table with levels");
        let help = format!(
            "if these are for one assembly, say --column '{}=quantity'",
            column.header
        );
        return builder.fail_in_cell(
            &table.location(),
            column.index,
            &column.header,
            problem.help(help),
        );
    }
    let above = quantities_above(rows);
    for (row, above) in rows.iter_mut().zip(above) {
        let total = quantity(row);
        match total
            .checked_div(above)
            .filter(|each| each.scale() < 10 || above == Decimal::ONE)
        {
            Some(each) => row
                .item
                .set(Key::Quantity, Some(Value::Number(each.normalize()))),
            None => {
                let problem = Problem::new(format!(
                    "the total {total} cannot be shared among {above} assemblies"
                ));
                builder.fail_in_cell(&row.location, column.index, &column.header, problem);
            }
        }
    }
}

/// Raises a doubt if the quantities may already be multiplied through the levels, as those of SAP's
/// multi-level lists are. Multiplying them again would give totals that are too high.
pub fn doubt_quantities_like_totals(
    rows: &[ParsedRow],
    table: &RecognisedTable,
    builder: &mut ImportBuilder,
) {
    let Some(column) = table
        .layout
        .columns_with(Key::Quantity.into())
        .next()
        .filter(|column| !column.is_answered && !table.layout.has_total_quantities)
    else {
        return;
    };
    let pairs = rows.iter().map(quantity).zip(quantities_above(rows));
    let below_several: Vec<_> = pairs
        .filter(|(own, above)| *above > Decimal::ONE && own.is_integer())
        .collect();
    let is_multiple = |(own, above): &(Decimal, Decimal)| {
        own.checked_rem(*above).is_some_and(|rest| rest.is_zero())
    };
    if below_several.len() >= MIN_MULTIPLES && below_several.iter().all(is_multiple) {
        let text = format!(
            "each quantity is a multiple of its assembly's; if they are totals for the whole product, say --column '{}=total-quantity'",
            column.header
        );
        builder.note(Topic::Doubt, format!("{}: {text}", table.label));
    }
}
