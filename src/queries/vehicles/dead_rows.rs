//! Finds the rows of a table of allowed combinations that other rules leave no vehicle for.

use crate::check::{Control, ValidVehicles};
use crate::model::{Listing, RuleId};
use crate::sat::{Gate, SolveResult};

/// A thread takes this many rows at a time, and builds their gates in one circuit.
const ROWS_PER_BATCH: usize = 200;

/// Returns the indices of the rows that no valid vehicle of the rule's types has. A table of forbidden
/// combinations has none, since that is what its rows are for.
pub fn dead_rows(
    vehicles: &ValidVehicles,
    id: RuleId,
    control: &Control,
) -> SolveResult<Vec<usize>> {
    let rule = &vehicles.project[id];
    let Some(table) = rule
        .table()
        .filter(|table| table.listing() == Listing::Allowed)
    else {
        return Ok(Vec::new());
    };
    let all: Vec<usize> = (0..table.rows().row_count()).collect();
    let batches: Vec<_> = all.chunks(ROWS_PER_BATCH).collect();
    let dead = control.spread(
        &batches,
        || vehicles.partial_vehicle(),
        |vehicle, batch| {
            let Some(vehicle) = vehicle else {
                return Ok(batch.to_vec());
            };
            let mut circuit = vehicles.rule_base.circuit();
            let of_types = match &rule.scope.types {
                Some(types) => circuit.of_types(&types.iter().copied().collect()),
                None => Gate::TRUE,
            };
            let mut dead = Vec::new();
            for &row in *batch {
                let matches = circuit.formula(&table.rows().row_formula(row));
                let gate = circuit.all([of_types, matches]);
                if !vehicle.can_meet(&circuit, gate, &control.stop)? {
                    dead.push(row);
                }
            }
            Ok(dead)
        },
    )?;
    Ok(dead.concat())
}
