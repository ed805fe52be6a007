//! A position as a grid, with a column for each family. Each valid vehicle is in exactly one row, and
//! all vehicles of a row get the same.
//!
//! The rows are the leaves of a decision tree. The vehicles are split by the first column that the
//! formulas still name, and values that leave the same formulas stay together.

use std::cmp::Reverse;

use super::RowState;
use super::columns::{Column, ColumnValue, Heading, columns_for};
use crate::check::{Analysis, Control, Reasoner};
use crate::formula::Formula;
use crate::model::{MaterialId, OptionId, PositionId, Project, TypeId, formula_or_true};
use crate::sat::{Circuit, Gate, SolveResult};

/// The values that no formula names are called "others" if there are more than this.
const MAX_VALUES_SPELT_OUT: usize = 3;
/// Rows are only merged once they have been found, so the tree may have this many times more leaves.
const LEAVES_PER_ROW: usize = 4;

#[derive(Clone, Debug)]
pub struct Grid {
    pub position: PositionId,
    /// This is set if the grid is only about the vehicles of one type.
    pub product_type: Option<TypeId>,
    pub columns: Vec<Column>,
    pub rows: Vec<GridRow>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GridRow {
    /// There is one for each column.
    pub cells: Vec<Cell>,
    pub gets: Vec<MaterialId>,
    pub state: RowState,
    /// What the expert wants these vehicles to get in place of `gets`.
    pub choice: Option<RowChoice>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cell {
    Any,
    OneOf(Vec<ColumnValue>),
    /// The many values that the neighbouring rows leave.
    Others(Vec<ColumnValue>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum RowChoice {
    Material(MaterialId),
    /// A material that is still to be added, with this part number.
    NewPart(String),
    /// The vehicles get nothing here, and need nothing.
    Nothing,
}

impl Cell {
    /// Returns `None` if the column makes no difference.
    pub fn values(&self) -> Option<&[ColumnValue]> {
        match self {
            Self::Any => None,
            Self::OneOf(values) | Self::Others(values) => Some(values),
        }
    }
}

impl Grid {
    /// Makes the grid. Returns `None` if it would have more than `max_rows` or none, or if the parts
    /// lists of a virtual node's materials have a say in what is selected.
    pub fn of(
        analysis: &Analysis,
        position: PositionId,
        product_type: Option<TypeId>,
        max_rows: usize,
        control: &Control,
    ) -> SolveResult<Option<Self>> {
        let mut grid = Self {
            position,
            product_type,
            columns: Vec::new(),
            rows: Vec::new(),
        };
        let mut reasoner = grid.reasoner(analysis, control);
        let formulas = Residue::of(analysis, position);
        let atoms = Formula::And(formulas.all().cloned().collect()).atoms();
        let mut columns = columns_for(&analysis.vehicles, &mut reasoner, &atoms)?;
        columns.push(Column::of_types(&analysis.vehicles));
        columns.sort_by_cached_key(|column| Reverse(formulas.uses_of(column, analysis.project())));

        let mut tree = TreeBuilder {
            reasoner,
            position,
            columns: &columns,
            leaves_left: max_rows * LEAVES_PER_ROW,
        };
        let rows = tree.rows(Gate::TRUE, &formulas, 0)?;
        let Some(rows) = rows.filter(|rows| (1..=max_rows).contains(&rows.len())) else {
            return Ok(None);
        };
        (grid.columns, grid.rows) = (columns, rows);
        for index in (0..grid.columns.len()).rev() {
            if grid.rows.iter().all(|row| row.cells[index] == Cell::Any) {
                grid.columns.remove(index);
                for row in &mut grid.rows {
                    row.cells.remove(index);
                }
            }
        }
        Ok(Some(grid))
    }

    /// Returns a reasoner for the vehicles that the grid is about.
    fn reasoner<'a>(&self, analysis: &'a Analysis, control: &'a Control) -> Reasoner<'a> {
        let mut reasoner = Reasoner::with_rules(&analysis.vehicles, &control.stop);
        if let Some(id) = self.product_type {
            reasoner.care = reasoner.circuit().inputs().of_type(id);
        }
        reasoner.enter_list(analysis.project().list_of(self.position));
        reasoner
    }

    /// Returns the gate for the vehicles of a row.
    pub(super) fn gate(&self, row: &GridRow, circuit: &mut Circuit) -> Gate {
        let of_type = self.product_type.map(|id| circuit.inputs().of_type(id));
        let mut gates = Vec::from_iter(of_type);
        for (column, cell) in self.columns.iter().zip(&row.cells) {
            gates.extend(cell.values().map(|values| column.gate(values, circuit)));
        }
        circuit.all(gates)
    }

    /// Replaces a row by one for each of the column's values that its vehicles have. The column may be
    /// a new one. Returns false, and changes nothing, if they all have the same.
    pub fn split(
        &mut self,
        analysis: &Analysis,
        row: usize,
        column: &Column,
        control: &Control,
    ) -> SolveResult<bool> {
        let mut reasoner = self.reasoner(analysis, control);
        let values = self.values_in(&mut reasoner, row, column)?;
        if values.len() < 2 {
            return Ok(false);
        }
        let cells = values.into_iter().map(|value| Cell::OneOf(vec![value]));
        self.replace_row(row, column, cells.collect());
        Ok(true)
    }

    /// Gives the vehicles with this option of the column rows of their own, where they get nothing.
    /// Returns the index of the first such row.
    pub fn single_out(
        &mut self,
        analysis: &Analysis,
        column: &Column,
        option: OptionId,
        control: &Control,
    ) -> SolveResult<Option<usize>> {
        let mut reasoner = self.reasoner(analysis, control);
        let wanted = ColumnValue::Option(option);
        let mut first = None;
        let mut row = 0;
        while row < self.rows.len() {
            if self.rows[row].gets.is_empty() {
                let mut others = self.values_in(&mut reasoner, row, column)?;
                if others.contains(&wanted) {
                    first.get_or_insert(row);
                    others.retain(|&value| value != wanted);
                    let mut cells = vec![Cell::OneOf(vec![wanted])];
                    cells.extend((!others.is_empty()).then_some(Cell::OneOf(others)));
                    self.replace_row(row, column, cells);
                }
            }
            row += 1;
        }
        Ok(first)
    }

    fn values_in(
        &self,
        reasoner: &mut Reasoner,
        row: usize,
        column: &Column,
    ) -> SolveResult<Vec<ColumnValue>> {
        let region = self.gate(&self.rows[row], reasoner.circuit());
        values_in(reasoner, region, column)
    }

    fn replace_row(&mut self, row: usize, column: &Column, cells: Vec<Cell>) {
        let known = self.columns.iter().position(|other| other == column);
        let index = known.unwrap_or(self.columns.len());
        if known.is_none() {
            self.columns.push(column.clone());
            for row in &mut self.rows {
                row.cells.push(Cell::Any);
            }
        }
        let original = self.rows[row].clone();
        let pieces = cells.into_iter().map(|cell| {
            let mut piece = original.clone();
            piece.cells[index] = cell;
            piece
        });
        self.rows.splice(row..=row, pieces);
    }
}

/// Returns the column's values that some vehicle of the region has.
fn values_in(
    reasoner: &mut Reasoner,
    region: Gate,
    column: &Column,
) -> SolveResult<Vec<ColumnValue>> {
    let mut values = Vec::new();
    for &value in &column.values {
        let has_value = column.gate(&[value], reasoner.circuit());
        if reasoner.possible(&[region, has_value])? {
            values.push(value);
        }
    }
    Ok(values)
}

/// What is left of a position's formulas once the values of some columns are known.
#[derive(Clone, PartialEq)]
struct Residue {
    materials: Vec<(MaterialId, Formula)>,
    complete_when: Formula,
}

impl Residue {
    fn of(analysis: &Analysis, position: PositionId) -> Self {
        let (project, inputs) = (analysis.project(), &analysis.vehicles.rule_base.inputs);
        let reduced = |formula: Formula| formula.assign(&|atom| inputs.fixed_option(atom));
        let materials = project.materials_of(position).iter().map(|&id| {
            let in_force = project[id].scope.in_force(analysis.settings().date);
            let when = formula_or_true(&project[id].when).clone();
            (id, reduced(Formula::all([in_force, when])))
        });
        let complete_when = project.formula_of(position.into()).cloned();
        Self {
            materials: materials.collect(),
            complete_when: reduced(complete_when.unwrap_or(Formula::FALSE)),
        }
    }

    fn all(&self) -> impl Iterator<Item = &Formula> {
        let of_materials = self.materials.iter().map(|(_, formula)| formula);
        of_materials.chain([&self.complete_when])
    }

    /// Counts the formulas that depend on the column.
    fn uses_of(&self, column: &Column, project: &Project) -> usize {
        if column.heading == Heading::Types {
            let is_limited = |(id, formula): &&(MaterialId, Formula)| {
                project[*id].scope.types.is_some() && *formula != Formula::FALSE
            };
            return self.materials.iter().filter(is_limited).count();
        }
        let depends = |formula: &&Formula| formula.mentions(&|atom| column.has_option(atom));
        self.all().filter(depends).count()
    }

    fn given(&self, column: &Column, value: ColumnValue, project: &Project) -> Self {
        let reduced = |formula: &Formula| {
            formula.assign(&|atom| {
                let is_chosen = value == ColumnValue::Option(OptionId::of(atom));
                column.has_option(atom).then_some(is_chosen)
            })
        };
        let materials = self.materials.iter().map(|(id, formula)| match value {
            ColumnValue::Type(own) if !project[*id].scope.covers(own) => (*id, Formula::FALSE),
            _ => (*id, reduced(formula)),
        });
        Self {
            materials: materials.collect(),
            complete_when: reduced(&self.complete_when),
        }
    }
}

struct TreeBuilder<'a> {
    reasoner: Reasoner<'a>,
    position: PositionId,
    columns: &'a [Column],
    leaves_left: usize,
}

impl TreeBuilder<'_> {
    /// Returns the rows for the vehicles of the region, which the columns before `first_open` have
    /// made.
    fn rows(
        &mut self,
        region: Gate,
        formulas: &Residue,
        first_open: usize,
    ) -> SolveResult<Option<Vec<GridRow>>> {
        if self.leaves_left == 0 || !self.reasoner.possible(&[region])? {
            return Ok(None);
        }
        if let Some(row) = self.single_row(region)? {
            self.leaves_left -= 1;
            return Ok(Some(vec![row]));
        }
        let (project, columns) = (self.reasoner.encoder.project, self.columns);
        let mut open = first_open..columns.len();
        let Some(index) = open.find(|&index| formulas.uses_of(&columns[index], project) > 0) else {
            return Ok(None);
        };
        let column = &columns[index];

        let mut by_residue = Vec::new();
        for value in values_in(&mut self.reasoner, region, column)? {
            add_to_group(
                &mut by_residue,
                formulas.given(column, value, project),
                &[value],
            );
        }
        let mut branches = Vec::new();
        for (residue, values) in by_residue {
            let has_value = column.gate(&values, self.reasoner.circuit());
            let region = self.reasoner.circuit().all([region, has_value]);
            let Some(rows) = self.rows(region, &residue, index + 1)? else {
                return Ok(None);
            };
            add_to_group(&mut branches, rows, &values);
        }
        Ok(Some(join_branches(branches, index, column, formulas)))
    }

    /// Returns a row if all vehicles of the region get what the one does that was just found.
    fn single_row(&mut self, region: Gate) -> SolveResult<Option<GridRow>> {
        let reasoner = &mut self.reasoner;
        let project = reasoner.encoder.project;
        let materials = project.materials_of(self.position);
        let product_type = reasoner.vehicle().product_type;
        let gets = reasoner.selected_among(materials, Some(product_type));
        let each = materials.iter();
        let each = each.map(|id| reasoner.encoder.selected(*id).with_value(gets.contains(id)));
        let each: Vec<_> = each.collect();
        let gets_these = reasoner.circuit().all(each);

        let gap = reasoner.encoder.gap(self.position);
        let is_gap = gets.is_empty() && reasoner.possible(&[region, gap])?;
        let same = reasoner.circuit().all([gets_these, gap.with_value(is_gap)]);
        if reasoner.possible(&[region, !same])? {
            return Ok(None);
        }
        let mut parts = gets.iter().map(|&id| project[id].part_number());
        let state = match parts.next() {
            None if is_gap => RowState::Gap,
            None => RowState::Empty,
            Some(first) if parts.all(|part| part == first) => RowState::Filled,
            Some(_) => RowState::Overlap,
        };
        Ok(Some(GridRow {
            cells: vec![Cell::Any; self.columns.len()],
            gets,
            state,
            choice: None,
        }))
    }
}

fn add_to_group<K: PartialEq>(
    groups: &mut Vec<(K, Vec<ColumnValue>)>,
    key: K,
    values: &[ColumnValue],
) {
    match groups.iter_mut().find(|(other, _)| *other == key) {
        Some((_, members)) => members.extend(values),
        None => groups.push((key, values.to_vec())),
    }
}

/// Writes each branch's values into the column's cells of its rows, and puts the "others" last.
fn join_branches(
    mut branches: Vec<(Vec<GridRow>, Vec<ColumnValue>)>,
    index: usize,
    column: &Column,
    formulas: &Residue,
) -> Vec<GridRow> {
    if branches.len() == 1 {
        return branches.remove(0).0;
    }
    let is_unnamed = |value: &ColumnValue| match *value {
        ColumnValue::Option(id) => {
            let is_named = |formula: &Formula| formula.mentions(&|atom| atom == id.atom());
            !formulas.all().any(is_named)
        }
        ColumnValue::NoOption => true,
        ColumnValue::Type(_) => false,
    };
    let are_others = |values: &[ColumnValue]| {
        values.len() > MAX_VALUES_SPELT_OUT && values.iter().any(is_unnamed)
    };
    branches.sort_by_key(|(_, values)| are_others(values));
    let mut all = Vec::new();
    for (rows, mut values) in branches {
        values.sort_by_key(|value| column.values.iter().position(|other| other == value));
        let cell = if are_others(&values) {
            Cell::Others(values)
        } else {
            Cell::OneOf(values)
        };
        for mut row in rows {
            row.cells[index] = cell.clone();
            all.push(row);
        }
    }
    all
}
