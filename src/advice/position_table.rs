//! Which vehicles get which materials at one position.

use crate::check::{Analysis, Control, Reasoner};
use crate::formula::Formula;
use crate::model::{ListId, MaterialId, PositionId, TypeId};
use crate::sat::{Gate, SolveResult};

const MOST_ROWS: usize = 24;
/// For each row's formula; the table is wanted at once.
const PATIENCE: usize = 150;

#[derive(Clone, Debug)]
pub struct PositionTable {
    /// `None` if it is the same table for all types.
    pub product_type: Option<TypeId>,
    /// Set if it is only about the vehicles that have the assembly of this parts list.
    pub list: Option<ListId>,
    /// Gaps and overlaps first.
    pub rows: Vec<TableRow>,
    pub is_complete: bool,
}

#[derive(Clone, Debug)]
pub struct TableRow {
    /// `None` if no short formula says it.
    pub when: Option<Formula>,
    pub gets: Vec<MaterialId>,
    pub state: RowState,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RowState {
    Gap,
    Overlap,
    Filled,
    /// Nothing is selected, and nothing says that something must be.
    Empty,
}

/// One row for each set of materials that some valid vehicle gets. `None` for a position
/// whose materials are no alternatives, or if there is no vehicle.
pub fn tabulate_position(
    analysis: &Analysis,
    position: PositionId,
    wanted: Option<TypeId>,
    control: &Control,
) -> SolveResult<Option<PositionTable>> {
    let project = analysis.project();
    let materials = project.materials_of(position);
    if materials.is_empty() || !project.is_exclusive(position) {
        return Ok(None);
    }
    let by_type = materials
        .iter()
        .any(|&id| project[id].scope.types.is_some());
    let faulty = analysis
        .findings
        .iter()
        .find(|finding| finding.fault.subject() == position.into());
    let first = project
        .types_in_order(faulty.map_or(&analysis.vehicles.rule_base.live, |finding| &finding.types))
        .next();
    let product_type = wanted.or(first.filter(|_| by_type));

    let mut reasoner = Reasoner::with_rules(&analysis.vehicles, &control.stop);
    reasoner.care = product_type.map_or(Gate::TRUE, |id| reasoner.circuit().inputs().of_type(id));
    reasoner.max_questions = PATIENCE;
    let list = project.list_of(position);
    reasoner.enter(list);
    let parts: Vec<_> = reasoner
        .encoder
        .alternatives(position)
        .iter()
        .map(|part| part.selected)
        .collect();
    let (gap, overlap) = (
        reasoner.encoder.gap(position),
        reasoner.circuit().at_least(2, &parts),
    );
    let filled = reasoner.circuit().any(parts);
    let regions = [
        (RowState::Gap, gap),
        (RowState::Overlap, overlap),
        (RowState::Filled, reasoner.circuit().all([filled, !overlap])),
        (RowState::Empty, reasoner.circuit().all([!filled, !gap])),
    ];
    let mut table = PositionTable {
        product_type,
        list,
        rows: Vec::new(),
        is_complete: true,
    };
    for (state, region) in regions {
        let (start, mut rest) = (table.rows.len(), vec![region]);
        while reasoner.possible(&rest)? {
            if table.rows.len() == MOST_ROWS {
                table.is_complete = false;
                break;
            }
            let gets = reasoner.selected_among(materials, product_type);
            let just_these: Vec<_> = materials
                .iter()
                .map(|id| reasoner.encoder.selected(*id).with_value(gets.contains(id)))
                .collect();
            let row = reasoner
                .circuit()
                .all(just_these.into_iter().chain([region]));
            rest.push(!row);
            table.rows.push(TableRow {
                when: reasoner.describe(row)?,
                gets,
                state,
            });
        }
        let place = |id: &MaterialId| materials.iter().position(|other| other == id);
        table.rows[start..]
            .sort_by_cached_key(|row| row.gets.iter().map(place).collect::<Vec<_>>());
    }
    Ok(Some(table).filter(|table| !table.rows.is_empty()))
}
