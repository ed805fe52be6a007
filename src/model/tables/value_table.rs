//! A table of combinations as plain data, and what it says as a formula.

use rustc_hash::FxHashMap;

use crate::formula::{Atom, Formula};
use crate::model::entries::records::OptionId;
use crate::model::lookups::families::{Family, FamilyValue};

/// The values of its column that a row stands for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum TableCell {
    Any,
    /// These values, which are sorted and distinct.
    OneOf(Vec<FamilyValue>),
}

impl TableCell {
    pub fn one_of(values: impl IntoIterator<Item = FamilyValue>) -> Self {
        let mut values: Vec<_> = values.into_iter().collect();
        values.sort_unstable();
        values.dedup();
        Self::OneOf(values)
    }

    pub fn admits(&self, value: FamilyValue) -> bool {
        match self {
            Self::Any => true,
            Self::OneOf(values) => values.binary_search(&value).is_ok(),
        }
    }

    /// Returns the formula for "the vehicle has one of these values of the family".
    pub fn formula(&self, family: &Family) -> Formula {
        match self {
            Self::Any => Formula::TRUE,
            Self::OneOf(values) => Formula::any(values.iter().map(|&value| family.has(value))),
        }
    }
}

/// An index into the distinct cells of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct CellId(u32);

/// Rows of cells under some families. A table may have many thousands of rows but has few distinct
/// cells, so each of those is stored once.
#[derive(Clone, Debug)]
pub struct ValueTable {
    columns: Vec<Family>,
    distinct_cells: Vec<TableCell>,
    ids: FxHashMap<TableCell, CellId>,
    /// The cells of all rows, back to back.
    cells: Vec<CellId>,
}

impl ValueTable {
    /// Returns a table without rows.
    pub fn new(columns: Vec<Family>) -> Self {
        Self {
            columns,
            distinct_cells: Vec::new(),
            ids: FxHashMap::default(),
            cells: Vec::new(),
        }
    }

    pub fn columns(&self) -> &[Family] {
        &self.columns
    }

    pub fn row_count(&self) -> usize {
        self.cells.len() / self.columns.len().max(1)
    }

    pub fn row(&self, index: usize) -> impl Iterator<Item = &TableCell> {
        self.row_ids(index).iter().map(|&id| self.cell_of(id))
    }

    pub fn cell(&self, row: usize, column: usize) -> &TableCell {
        self.cell_of(self.row_ids(row)[column])
    }

    /// Adds a row, which must have a cell for each column.
    pub fn push(&mut self, row: impl IntoIterator<Item = TableCell>) {
        let ids: Vec<_> = row.into_iter().map(|cell| self.id_of(cell)).collect();
        self.push_ids(&ids);
    }

    /// Returns the id under which [`Self::push_ids`] takes this cell.
    pub fn id_of(&mut self, cell: TableCell) -> CellId {
        *self.ids.entry(cell).or_insert_with_key(|cell| {
            self.distinct_cells.push(cell.clone());
            CellId(self.distinct_cells.len() as u32 - 1)
        })
    }

    pub fn push_ids(&mut self, row: &[CellId]) {
        debug_assert_eq!(row.len(), self.columns.len());
        self.cells.extend(row);
    }

    pub(super) fn row_ids(&self, index: usize) -> &[CellId] {
        &self.cells[index * self.columns.len()..][..self.columns.len()]
    }

    pub(super) fn cell_of(&self, id: CellId) -> &TableCell {
        &self.distinct_cells[id.0 as usize]
    }

    pub(super) fn distinct_cells(&self) -> &[TableCell] {
        &self.distinct_cells
    }

    /// Returns the rows that stand for this combination, which has a value for each column.
    pub fn rows_with(&self, combination: &[FamilyValue]) -> impl Iterator<Item = usize> {
        (0..self.row_count()).filter(move |&row| {
            let mut cells = self.row(row).zip(combination);
            cells.all(|(cell, &value)| cell.admits(value))
        })
    }

    /// Returns the rows that a vehicle can match which has or lacks these options.
    pub fn rows_fitting(&self, given: &[(Atom, bool)]) -> Vec<usize> {
        let values_left = |family: &Family| -> Vec<FamilyValue> {
            let is_left = |&value: &FamilyValue| {
                given.iter().all(|&(atom, has)| {
                    let option = OptionId::of(atom);
                    has == (value == Some(option)) || !family.options.contains(&option)
                })
            };
            family.values().filter(is_left).collect()
        };
        let values_left: Vec<_> = self.columns.iter().map(values_left).collect();
        let fits = |&row: &usize| {
            let mut cells = self.row(row).zip(&values_left);
            cells.all(|(cell, values)| values.iter().any(|&value| cell.admits(value)))
        };
        (0..self.row_count()).filter(fits).collect()
    }

    /// Returns the formula for "the vehicle matches this row".
    pub fn row_formula(&self, index: usize) -> Formula {
        let cells = self.row(index).zip(&self.columns);
        Formula::all(cells.map(|(cell, family)| cell.formula(family)))
    }

    /// Returns the formula for "the vehicle matches some row".
    pub fn formula(&self) -> Formula {
        Formula::any((0..self.row_count()).map(|index| self.row_formula(index)))
    }
}
