//! Collects the cells of a workbook in any format, within a limit, and makes sheets of them.

use std::collections::{BTreeMap, BTreeSet};

use calamine::DataRef;

use super::looks::{CellLook, CellStyle, Position, SheetLooks, StoredResult};
use super::values::{ShownCell, shown_cell};
use crate::import::sheets::cell_mark::CellMark;
use crate::import::sheets::ditto::fill_ditto_marks;
use crate::import::sheets::sheet::{Cell, DateSystem, MAX_CELLS, MergedCells, Sheet, SheetRow};
use crate::model::Problem;

/// A long text counts as one more cell for each so many bytes.
const BYTES_PER_CELL: usize = 32;

/// How many more cells a workbook may have.
pub struct CellBudget(usize);

impl Default for CellBudget {
    fn default() -> Self {
        Self(MAX_CELLS)
    }
}

impl CellBudget {
    /// Pays for one cell with so many bytes of text.
    pub fn spend(&mut self, bytes: usize) -> Result<(), Problem> {
        self.0 = self
            .0
            .checked_sub(1 + bytes / BYTES_PER_CELL)
            .ok_or_else(too_many_cells)?;
        Ok(())
    }
}

pub fn too_many_cells() -> Problem {
    Problem::new("the workbook has too much in it: more than five million cells of ordinary size")
}

/// A workbook while it is being read. Cells are added to one sheet until that is ended.
#[derive(Default)]
pub struct WorkbookGrid {
    pub date_system: DateSystem,
    /// Whether the file shows that a library has written it, and no spreadsheet has saved it since.
    /// Libraries cannot calculate, and store 0 or an empty text as the result of every formula.
    pub awaits_calculation: bool,
    /// Whether some formula has a result that no library would make up.
    has_real_results: bool,
    budget: CellBudget,
    current: SheetGrid,
    ended: Vec<(String, SheetGrid, SheetLooks)>,
}

#[derive(Default)]
struct SheetGrid {
    cells: BTreeMap<Position, ShownCell>,
    /// The formulas whose result is 0 or an empty text.
    blank_results: Vec<Position>,
}

impl WorkbookGrid {
    pub fn add_cell(
        &mut self,
        position: Position,
        data: &DataRef,
        style: &CellStyle,
        look: &CellLook,
    ) -> Result<(), Problem> {
        let mut shown = shown_cell(data, style, look.runs.as_deref());
        match look.formula {
            Some(StoredResult::Missing) => shown = Some(Cell::uncalculated().into()),
            Some(StoredResult::Present) if shown.is_none() || is_zero(data) => {
                self.budget.spend(0)?;
                self.current.blank_results.push(position);
            }
            Some(StoredResult::Present) => self.has_real_results = true,
            None => {}
        }
        if let Some(shown) = shown {
            self.budget.spend(text_bytes(&shown))?;
            self.current.cells.insert(position, shown);
        }
        Ok(())
    }

    pub fn end_sheet(&mut self, name: &str, looks: SheetLooks) {
        let grid = std::mem::take(&mut self.current);
        self.ended.push((name.into(), grid, looks));
    }

    pub fn into_sheets(mut self) -> Result<Vec<Sheet>, Problem> {
        let mut sheets = Vec::new();
        for (name, mut grid, looks) in self.ended {
            if self.awaits_calculation {
                grid.distrust_blank_results(self.has_real_results);
            }
            let merged_across = grid.fill_merged_cells(&looks, &mut self.budget)?;
            sheets.push(Sheet {
                name: Some(name),
                rows: grid.into_rows(&looks),
                separator: None,
                is_hidden: looks.is_hidden,
                has_group_heads_below: looks.has_group_heads_below,
                merged_across,
                date_system: self.date_system,
                blind_spot: looks.blind_spot,
            });
        }
        Ok(sheets)
    }
}

impl SheetGrid {
    /// Where other formulas have real results, the writer has supplied them, and a 0 may be true.
    fn distrust_blank_results(&mut self, has_real_results: bool) {
        for position in &self.blank_results {
            if !has_real_results {
                self.cells.insert(*position, Cell::uncalculated().into());
            } else if let Some(zero) = self.cells.get_mut(position) {
                zero.marks.push(CellMark::UnprovenZero);
            }
        }
    }

    /// Repeats the value of a merged cell in its first column, in each row that it spans and that
    /// is not otherwise empty. Returns where such a cell spans several columns.
    fn fill_merged_cells(
        &mut self,
        looks: &SheetLooks,
        budget: &mut CellBudget,
    ) -> Result<Vec<MergedCells>, Problem> {
        let filled_rows: BTreeSet<u32> = self.cells.keys().map(|&(row, _)| row).collect();
        let mut merged_across = Vec::new();
        for area in looks.merged.iter().filter(|area| !area.rows.is_empty()) {
            let (left, right) = (*area.columns.start(), *area.columns.end());
            let Some(shown) = self.cells.get(&(*area.rows.start(), left)).cloned() else {
                continue;
            };
            for &row in filled_rows.range(area.rows.clone()) {
                budget.spend(text_bytes(&shown))?;
                self.cells.insert((row, left), shown.clone());
                if left < right {
                    merged_across.push(MergedCells {
                        row: row as usize + 1,
                        columns: left as usize..=right as usize,
                    });
                }
            }
        }
        merged_across.sort_by_key(|merged| (merged.row, *merged.columns.start()));
        Ok(merged_across)
    }

    fn into_rows(self, looks: &SheetLooks) -> Vec<SheetRow> {
        let mut rows: Vec<SheetRow> = Vec::new();
        for ((index, column), shown) in self.cells {
            let (number, column) = (index as usize + 1, column as usize);
            let mut row = rows
                .pop_if(|last| last.number == number)
                .unwrap_or_else(|| {
                    let look = looks.rows.get(&index).copied().unwrap_or_default();
                    SheetRow {
                        number,
                        is_hidden: look.is_hidden,
                        group_depth: look.group_depth,
                        ..SheetRow::default()
                    }
                });
            row.cells.push((column, shown.cell));
            if shown.indent > 0 {
                row.indents.push((column, shown.indent));
            }
            row.marks
                .extend(shown.marks.into_iter().map(|mark| (column, mark)));
            rows.push(row);
        }
        fill_ditto_marks(&mut rows);
        rows
    }
}

fn is_zero(data: &DataRef) -> bool {
    match data {
        DataRef::Int(value) => *value == 0,
        DataRef::Float(value) => *value == 0.0,
        DataRef::DateTime(moment) => moment.as_f64() == 0.0,
        _ => false,
    }
}

fn text_bytes(shown: &ShownCell) -> usize {
    let of_mark = |mark: &CellMark| match mark {
        CellMark::StruckPart(text) => text.len(),
        CellMark::Formatted(number) => number.prefix.len() + number.suffix.len(),
        _ => 0,
    };
    let of_cell = match &shown.cell {
        Cell::Text(text) | Cell::Error(text) => text.len(),
        Cell::Number(_) | Cell::Date(_) => 0,
    };
    of_cell + shown.marks.iter().map(of_mark).sum::<usize>()
}
