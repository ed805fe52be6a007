//! Makes a table of which vehicles get which materials at one position. It is shown with the
//! explanation of a finding and in the details of a node, so that gaps and overlaps can be seen
//! beside the cases that are right.
//!
//! It has two forms. This file makes one row for each set of materials, with a formula for its
//! vehicles: ask for a vehicle that no row covers yet, see which materials it gets, and make a row
//! for all vehicles that get just those.
//!
//! `grid.rs` makes the other form, with a column for each family from `columns.rs`. That one can be
//! edited, and `assign.rs` writes the constraints that then say the same. `new_option.rs` finds the
//! positions whose grid has no part for a new option.

mod assign;
mod columns;
mod grid;
mod new_option;

pub use assign::edit_for_choices;
pub use columns::{Column, ColumnValue, Heading};
pub use grid::{Cell, Grid, GridRow, RowChoice};
pub use new_option::{NewMember, new_members, positions_without_part};

use crate::check::{Analysis, Control, Reasoner};
use crate::formula::Formula;
use crate::model::{ListId, MaterialId, PositionId, TypeId};
use crate::sat::{Gate, SolveResult};

const MAX_ROWS: usize = 24;
/// The most questions for building or pruning one row's formula. The table is wanted at once.
const MAX_QUESTIONS: usize = 150;

/// The valid vehicles, split by the materials that they get at one position.
#[derive(Clone, Debug)]
pub struct PositionTable {
    /// This is `None` if the table is for all types.
    pub product_type: Option<TypeId>,
    /// This is set if the table is only about the vehicles that have this parts list's assembly.
    pub list: Option<ListId>,
    /// Gaps and overlaps come first.
    pub rows: Vec<TableRow>,
    /// This is false if there were too many rows to list them all.
    pub is_complete: bool,
    /// This is set if a small grid says the same.
    pub grid: Option<Grid>,
}

/// The vehicles that get exactly these materials.
#[derive(Clone, Debug)]
pub struct TableRow {
    /// This describes the vehicles. It is `None` if no short formula does.
    pub when: Option<Formula>,
    pub gets: Vec<MaterialId>,
    pub state: RowState,
}

/// Whether the vehicles of a row get what they should.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RowState {
    /// Nothing is selected, though the completeness constraint demands something.
    Gap,
    /// Materials of two or more different parts are selected.
    Overlap,
    /// Exactly one part is selected.
    Filled,
    /// Nothing is selected, and nothing says that something must be.
    Empty,
}

impl RowState {
    pub fn is_fault(self) -> bool {
        matches!(self, Self::Gap | Self::Overlap)
    }
}

/// Makes a table with one row for each set of materials that some valid vehicle gets, in the wanted
/// type if one is given. Returns `None` if the position's materials are not alternatives, if it has
/// none, or if there is no vehicle.
pub fn tabulate_position(
    analysis: &Analysis,
    position: PositionId,
    wanted_type: Option<TypeId>,
    control: &Control,
) -> SolveResult<Option<PositionTable>> {
    let project = analysis.project();
    if project.materials_of(position).is_empty() || !project.is_exclusive(position) {
        return Ok(None);
    }
    let mut table = PositionTable {
        product_type: wanted_type.or_else(|| default_type(analysis, position)),
        list: project.list_of(position),
        rows: Vec::new(),
        is_complete: true,
        grid: Grid::of(analysis, position, wanted_type, MAX_ROWS, control)?,
    };
    let mut reasoner = Reasoner::with_rules(&analysis.vehicles, &control.stop);
    reasoner.max_questions = MAX_QUESTIONS;
    if let Some(id) = table.product_type {
        reasoner.care = reasoner.circuit().inputs().of_type(id);
    }
    reasoner.enter_list(table.list);
    for (state, vehicles) in vehicles_by_state(&mut reasoner, position) {
        add_rows(&mut table, &mut reasoner, position, state, vehicles)?;
    }
    if table.rows.is_empty() {
        return Ok(None);
    }
    Ok(Some(table))
}

/// Picks the type to show if none is asked for. One is only needed if some material is limited to
/// certain types. It is then the first type with a finding here, or else the first live type.
fn default_type(analysis: &Analysis, position: PositionId) -> Option<TypeId> {
    let project = analysis.project();
    let materials = project.materials_of(position);
    if materials
        .iter()
        .all(|&id| project[id].scope.types.is_none())
    {
        return None;
    }
    let mut findings = analysis.findings.iter();
    let types = match findings.find(|finding| finding.fault.subject() == position.into()) {
        Some(finding) => &finding.types,
        None => analysis.vehicles.live_types(),
    };
    project.types_in_order(types).next()
}

/// Splits the vehicles into the four states, in the order in which the table shows them.
fn vehicles_by_state(reasoner: &mut Reasoner, position: PositionId) -> [(RowState, Gate); 4] {
    let alternatives = reasoner.encoder.alternatives(position);
    let parts: Vec<_> = alternatives.iter().map(|part| part.selected).collect();
    let gap = reasoner.encoder.gap(position);
    let circuit = reasoner.circuit();
    let overlap = circuit.at_least(2, &parts);
    let has_any = circuit.any(parts);
    [
        (RowState::Gap, gap),
        (RowState::Overlap, overlap),
        (RowState::Filled, circuit.all([has_any, !overlap])),
        (RowState::Empty, circuit.all([!has_any, !gap])),
    ]
}

/// Adds the rows for the vehicles in one state, sorted by the order of their materials.
fn add_rows(
    table: &mut PositionTable,
    reasoner: &mut Reasoner,
    position: PositionId,
    state: RowState,
    vehicles: Gate,
) -> SolveResult<()> {
    let materials = reasoner.encoder.project.materials_of(position);
    let first_row = table.rows.len();
    let mut uncovered = vec![vehicles];
    while reasoner.possible(&uncovered)? {
        if table.rows.len() == MAX_ROWS {
            table.is_complete = false;
            break;
        }
        let gets = reasoner.selected_among(materials, table.product_type);
        let mut conditions: Vec<_> = materials
            .iter()
            .map(|id| reasoner.encoder.selected(*id).with_value(gets.contains(id)))
            .collect();
        conditions.push(vehicles);
        let in_row = reasoner.circuit().all(conditions);
        uncovered.push(!in_row);
        table.rows.push(TableRow {
            when: reasoner.describe(in_row)?,
            gets,
            state,
        });
    }
    let rank = |id: &MaterialId| materials.iter().position(|other| other == id);
    table.rows[first_row..].sort_by_cached_key(|row| row.gets.iter().map(rank).collect::<Vec<_>>());
    Ok(())
}
