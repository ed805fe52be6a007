//! Adds to a table of allowed combinations what makes it propagate well.
//!
//! The table's formula says that some row holds. From that, unit propagation learns nothing until
//! only one row is left. The supports say of each value that it needs one of the rows which have
//! it, so a value goes as soon as its last row does. This is Bacchus's encoding for generalised arc
//! consistency.

use std::collections::BTreeMap;

use crate::model::ValueTable;
#[cfg(test)]
use crate::sat::sabotage::{Shortcut, is_broken};
use crate::sat::{Circuit, Gate};

/// Returns the gate for "each value that the vehicle has is in a row that it matches". It follows
/// from matching some row, provided that the vehicle has one value in each column.
pub fn supports(table: &ValueTable, circuit: &mut Circuit) -> Gate {
    let rows: Vec<Gate> = (0..table.row_count())
        .map(|row| circuit.formula(&table.row_formula(row)))
        .collect();
    #[cfg(test)]
    if is_broken(Shortcut::TableSupports) {
        return circuit.any(rows.iter().skip(1).copied());
    }
    let mut supports = Vec::new();
    for (column, family) in table.columns().iter().enumerate() {
        // Values that stand in the same rows share one support.
        let mut values_by_rows: BTreeMap<Vec<Gate>, Vec<Gate>> = BTreeMap::new();
        for value in family.values() {
            let with_value = (0..rows.len()).filter(|&row| table.cell(row, column).admits(value));
            let with_value: Vec<Gate> = with_value.map(|row| rows[row]).collect();
            if with_value.len() < rows.len() {
                let has_value = circuit.formula(&family.has(value));
                values_by_rows
                    .entry(with_value)
                    .or_default()
                    .push(has_value);
            }
        }
        for (rows, values) in values_by_rows {
            let (has_value, matches_row) = (circuit.any(values), circuit.any(rows));
            supports.push(circuit.implies(has_value, matches_row));
        }
    }
    circuit.all(supports)
}
