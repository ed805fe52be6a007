//! Makes fewer rows that stand for the same combinations.
//!
//! Two rows that differ in one column become one, with the values of both in that column. Tables
//! from other systems tend to spell out every combination, and shrink by a factor of hundreds. The
//! result is never larger than the table, which a decision diagram could not promise.

use rustc_hash::FxHashMap;

use super::value_table::{CellId, TableCell, ValueTable};

impl ValueTable {
    /// Returns the table with its rows merged until no two differ in only one column. A cell that
    /// has all values of its column becomes "any".
    pub fn merged(&self) -> Self {
        // Merging the largest family first leaves the fewest rows for the other passes.
        let mut columns: Vec<usize> = (0..self.columns().len()).rev().collect();
        columns.sort_by_key(|&column| std::cmp::Reverse(self.columns()[column].value_count()));
        let mut table = self.clone();
        loop {
            let rows_before = table.row_count();
            for &column in &columns {
                table = table.merged_in(column);
            }
            if table.row_count() == rows_before {
                return table;
            }
        }
    }

    /// Merges the rows that agree in all other columns, each into the first of them.
    fn merged_in(&self, column: usize) -> Self {
        let mut alike: Vec<(usize, Vec<CellId>)> = Vec::new();
        let mut index_by_others = FxHashMap::default();
        for row in 0..self.row_count() {
            let ids = self.row_ids(row);
            let others = (&ids[..column], &ids[column + 1..]);
            let index = *index_by_others.entry(others).or_insert_with(|| {
                alike.push((row, Vec::new()));
                alike.len() - 1
            });
            alike[index].1.push(ids[column]);
        }

        let mut merged = Self::new(self.columns().to_vec());
        let mut new_ids = FxHashMap::default();
        for (first_row, cells) in alike {
            let mut row = self.row_ids(first_row).to_vec();
            for (index, id) in row.iter_mut().enumerate() {
                *id = if index == column {
                    merged.id_of(self.union(column, &cells))
                } else {
                    *new_ids
                        .entry(*id)
                        .or_insert_with(|| merged.id_of(self.cell_of(*id).clone()))
                };
            }
            merged.push_ids(&row);
        }
        merged
    }

    fn union(&self, column: usize, cells: &[CellId]) -> TableCell {
        let mut values = Vec::new();
        for &id in cells {
            match self.cell_of(id) {
                TableCell::Any => return TableCell::Any,
                TableCell::OneOf(some) => values.extend(some),
            }
        }
        match TableCell::one_of(values) {
            TableCell::OneOf(all) if all.len() == self.columns()[column].value_count() => {
                TableCell::Any
            }
            cell => cell,
        }
    }
}
