//! Scans the XML of one sheet for what calamine does not report.

use rustc_hash::{FxHashMap, FxHashSet};

use super::runs::{RunScan, SharedRuns};
use crate::import::sheets::workbook::grid::CellBudget;
use crate::import::sheets::workbook::looks::{
    CellLook, MergedArea, Position, RowLook, SheetLooks, StoredResult,
};
use crate::import::sheets::workbook::xml::XmlEvent;
use crate::model::Problem;

#[derive(Default)]
pub struct SheetScan {
    pub looks: SheetLooks,
    /// Only the cells with runs or a formula are listed.
    pub cells: FxHashMap<Position, CellLook>,
    pub conditional_formats: FxHashSet<usize>,
    /// Where the present cell is. A row or cell that does not say so follows the one before it.
    position: Position,
    cell: CellScan,
    runs: RunScan,
}

#[derive(Default)]
struct CellScan {
    is_shared_string: bool,
    has_formula: bool,
    /// Whether the cell is declared to be text, so that an empty value is a result too.
    is_text: bool,
    is_in_value: bool,
    value: Option<String>,
}

impl SheetScan {
    pub fn visit(
        &mut self,
        event: XmlEvent,
        shared_runs: &SharedRuns,
        budget: &mut CellBudget,
    ) -> Result<(), Problem> {
        match event {
            XmlEvent::Open("outlinePr", attributes) => {
                self.looks.has_group_heads_below = attributes.flag("summaryBelow").unwrap_or(true);
            }
            XmlEvent::Open("row", attributes) => {
                budget.spend(0)?;
                if let Some(number) = attributes.number::<u32>("r") {
                    self.position.0 = number.saturating_sub(1);
                }
                let look = RowLook {
                    group_depth: attributes.number::<u8>("outlineLevel").unwrap_or(0).into(),
                    is_hidden: attributes.flag("hidden") == Some(true),
                };
                self.looks.set_row(self.position.0, look);
            }
            XmlEvent::Close("row") => self.position = (self.position.0.saturating_add(1), 0),
            XmlEvent::Open("c", attributes) => {
                if let Some(position) = attributes.text("r").and_then(|name| position_of(&name)) {
                    self.position = position;
                }
                let kind = attributes.text("t").unwrap_or_default();
                self.cell = CellScan {
                    is_shared_string: kind == "s",
                    is_text: kind == "str",
                    ..CellScan::default()
                };
            }
            XmlEvent::Open("f", _) => self.cell.has_formula = true,
            XmlEvent::Open("is", _) => self.cell.value = Some(String::new()),
            XmlEvent::Open("v", _) => {
                self.cell.is_in_value = true;
                self.cell.value = self.cell.is_text.then(String::new);
            }
            XmlEvent::Close("v") => self.cell.is_in_value = false,
            XmlEvent::Text(text) if self.cell.is_in_value => self.cell.value = Some(text.into()),
            XmlEvent::Close("c") => self.end_cell(shared_runs, budget)?,
            XmlEvent::Open("mergeCell", attributes) => {
                budget.spend(0)?;
                let area = attributes.text("ref").and_then(|name| area_of(&name));
                self.looks.merged.extend(area);
            }
            XmlEvent::Open("cfRule", attributes) => {
                self.conditional_formats
                    .extend(attributes.number::<usize>("dxfId"));
            }
            other => self.runs.visit(&other, budget)?,
        }
        Ok(())
    }

    fn end_cell(
        &mut self,
        shared_runs: &SharedRuns,
        budget: &mut CellBudget,
    ) -> Result<(), Problem> {
        let cell = std::mem::take(&mut self.cell);
        let result = if cell.value.is_some() {
            StoredResult::Present
        } else {
            StoredResult::Missing
        };
        let shared = || {
            let index = cell
                .value
                .filter(|_| cell.is_shared_string)?
                .trim()
                .parse()
                .ok()?;
            shared_runs.get(&index).cloned()
        };
        let look = CellLook {
            runs: self.runs.take().or_else(shared),
            formula: cell.has_formula.then_some(result),
            ..CellLook::default()
        };
        if look.runs.is_some() || look.formula.is_some() {
            budget.spend(0)?;
            self.cells.insert(self.position, look);
        }
        self.position.1 = self.position.1.saturating_add(1);
        Ok(())
    }
}

/// Reads the name of a cell, such as `D2`.
fn position_of(name: &str) -> Option<Position> {
    let name = name.replace('$', "");
    let (letters, number) = name.split_at(name.find(|c: char| c.is_ascii_digit())?);
    let column = letters.chars().try_fold(0_u32, |column, letter| {
        column
            .checked_mul(26)?
            .checked_add(letter.to_digit(36)? - 9)
    })?;
    Some((
        number.parse::<u32>().ok()?.checked_sub(1)?,
        column.checked_sub(1)?,
    ))
}

/// Reads the name of a rectangle, such as `B1:D2`.
fn area_of(name: &str) -> Option<MergedArea> {
    let (first, last) = name.split_once(':')?;
    let ((top, left), (bottom, right)) = (position_of(first)?, position_of(last)?);
    Some(MergedArea {
        rows: top..=bottom,
        columns: left..=right,
    })
}
