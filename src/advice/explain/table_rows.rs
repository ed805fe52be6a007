//! Finds the rows of variant tables that a contradiction rests on.
//!
//! Of forbidden combinations, these are rows that suffice for it. A table of allowed ones does harm
//! by the rows that it lacks, so there the rows matter that are left with what is known.

use super::chain::{Link, LinkSource};
use crate::check::{Literal, Reasoner, ValidityRule, in_force};
use crate::model::{Listing, RuleId, RuleKind, VariantTable};
use crate::sat::{Gate, SolveResult};

/// More forbidden rows than this are not narrowed down to the fewest, which takes a question each.
const MAX_ROWS_TO_MINIMISE: usize = 60;

/// The rows of one table that matter, by their indices.
#[derive(Clone, Debug)]
pub enum TableRows {
    /// These rows forbid what is wanted.
    Forbidding(Vec<usize>),
    /// Only these rows fit the options that are `given`. There may be none.
    Fitting {
        given: Vec<Literal>,
        rows: Vec<usize>,
    },
}

/// Returns the rows that matter for each of the `sources` that is a table. Together with `facts`,
/// the sources must contradict each other.
pub fn table_rows(
    reasoner: &mut Reasoner,
    sources: &[(LinkSource, Gate)],
    facts: Gate,
    chain: &[Link],
) -> SolveResult<Vec<(RuleId, TableRows)>> {
    let project = reasoner.encoder.project;
    let mut found = Vec::new();
    for (source, _) in sources {
        let LinkSource::ValidityRule(ValidityRule::Rule(id)) = *source else {
            continue;
        };
        let Some(table) = project[id].table() else {
            continue;
        };
        if table.listing() == Listing::Forbidden && project[id].kind == RuleKind::Constraint {
            let others = sources.iter().filter(|(other, _)| other != source);
            let others = others.map(|&(_, gate)| gate).chain([facts]);
            let others = reasoner.circuit().all(others);
            found.push((id, forbidding_rows(reasoner, id, table, others)?));
            continue;
        }
        let mut given = match chain.iter().rfind(|link| link.source == *source) {
            Some(link) => link.given.clone(),
            None => wanted_options(reasoner, sources, facts, table)?,
        };
        let columns = table.rows().columns();
        let is_in_table = |atom| {
            columns
                .iter()
                .flat_map(|family| &family.options)
                .any(|id| id.atom() == atom)
        };
        given.retain(|&(atom, _)| is_in_table(atom));
        if !given.is_empty() {
            let rows = table.rows().rows_fitting(&given);
            found.push((id, TableRows::Fitting { given, rows }));
        }
    }
    Ok(found)
}

fn forbidding_rows(
    reasoner: &mut Reasoner,
    id: RuleId,
    table: &VariantTable,
    others: Gate,
) -> SolveResult<TableRows> {
    let (project, date) = (reasoner.encoder.project, reasoner.encoder.date);
    let circuit = reasoner.circuit();
    let applies = in_force(&project[id].scope, date, circuit);
    let avoids: Vec<Gate> = (0..table.rows().row_count())
        .map(|row| {
            let matches = circuit.formula(&table.rows().row_formula(row));
            circuit.implies(applies, !matches)
        })
        .collect();
    let all = avoids.iter().copied().enumerate().collect();
    let mut rows = reasoner.sufficient(others, all)?.unwrap_or_default();
    if rows.len() <= MAX_ROWS_TO_MINIMISE {
        let used = rows.iter().map(|&row| (row, avoids[row])).collect();
        let fewest = reasoner.fewest(others, used)?.unwrap_or_default();
        rows = fewest.into_iter().map(|(row, _)| row).collect();
    }
    rows.sort_unstable();
    Ok(TableRows::Forbidding(rows))
}

/// Returns the options of the table that a vehicle has for what is wanted of it, without any rule.
fn wanted_options(
    reasoner: &mut Reasoner,
    sources: &[(LinkSource, Gate)],
    facts: Gate,
    table: &VariantTable,
) -> SolveResult<Vec<Literal>> {
    let demands = sources
        .iter()
        .filter(|(source, _)| !matches!(source, LinkSource::ValidityRule(_)));
    let wanted = reasoner
        .circuit()
        .all(demands.map(|&(_, gate)| gate).chain([facts]));
    let options = table
        .rows()
        .columns()
        .iter()
        .flat_map(|family| &family.options);
    let atoms: Vec<_> = options.map(|id| id.atom()).collect();
    let mut implied = reasoner.implied(wanted, &atoms)?.unwrap_or_default();
    implied.retain(|&(_, has)| has);
    Ok(implied)
}
