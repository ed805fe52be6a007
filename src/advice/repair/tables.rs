//! Repairs a variant table that keeps wanted vehicles out: it gets a row for one of them, or loses
//! the rows that forbid one.

use super::candidates::{Candidates, RepairKind};
use crate::check::{Reasoner, ValidityRule};
use crate::formula::Formula;
use crate::model::{
    EditAction, Family, Listing, RowChange, RuleId, RuleKind, TableCell, TypeId, cell_text,
};
use crate::sat::SolveResult;

/// Removing more rows than this is no longer a repair of one slip.
const MAX_ROWS_REMOVED: usize = 3;

/// Offers to let one vehicle of the type past the table, which meets `wanted` and all other rules.
pub(super) fn admit_vehicle(
    candidates: &mut Candidates,
    id: RuleId,
    wanted: &Formula,
    product_type: TypeId,
) -> SolveResult<()> {
    let project = candidates.project;
    let Some(table) = project[id]
        .table()
        .filter(|_| project[id].kind == RuleKind::Constraint)
    else {
        return Ok(());
    };
    let mut reasoner = Reasoner::for_type_without_rules(
        &candidates.analysis.vehicles,
        product_type,
        candidates.stop,
    );
    let mut gates = vec![reasoner.circuit().formula(wanted)];
    for rule in ValidityRule::all(project) {
        if rule != ValidityRule::Rule(id) {
            gates.push(reasoner.encoder.validity_rule(&rule));
        }
    }
    if !reasoner.possible(&gates)? {
        return Ok(());
    }
    let rows = table.rows();
    let value_of = |family: &Family| {
        family
            .options
            .iter()
            .copied()
            .find(|id| reasoner.has(id.atom()))
    };
    let values: Vec<_> = rows.columns().iter().map(value_of).collect();

    let rule = candidates.code(id);
    let (action, changes) = match table.listing() {
        Listing::Allowed => {
            let cells: Vec<_> = values
                .iter()
                .map(|&value| TableCell::one_of([value]))
                .collect();
            let texts = rows.columns().iter().zip(&cells);
            let texts: Vec<_> = texts
                .map(|(family, cell)| cell_text(project, family, cell))
                .collect();
            let row = texts.join(" | ");
            (
                EditAction::AddRow { rule, row },
                vec![RowChange::Insert(rows.row_count(), cells)],
            )
        }
        Listing::Forbidden => {
            let matching: Vec<_> = rows.rows_with(&values).collect();
            if matching.is_empty() || matching.len() > MAX_ROWS_REMOVED {
                return Ok(());
            }
            let changes = matching
                .iter()
                .rev()
                .map(|&row| RowChange::Remove(row))
                .collect();
            (
                EditAction::RemoveRows {
                    rule,
                    rows: matching,
                },
                changes,
            )
        }
    };
    candidates.offer(RepairKind::RelaxRule, action, |draft| {
        for change in &changes {
            draft.change_row(id, change)?;
        }
        Ok(id.into())
    });
    Ok(())
}
