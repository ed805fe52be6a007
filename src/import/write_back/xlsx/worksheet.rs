//! Finds and replaces cells in the XML of one worksheet.
//!
//! New text is written as an inline string. That is never run as a formula, and leaves the table of
//! shared strings alone, where other cells may use the old text.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use jiff::civil::Date;

use super::styles::{SHORT_DATE_FORMAT, Styles};
use super::xml::{Element, Patch, damaged, escaped, patched};
use crate::import::sheets::{Cell, column_letters};
use crate::import::write_back::change::{CellChange, Obstacle};
use crate::model::Problem;

/// A rectangle of cells. Rows count from 1 and columns from 0, as everywhere in an import.
pub struct Area {
    rows: RangeInclusive<usize>,
    columns: RangeInclusive<usize>,
}

impl Area {
    /// Reads a reference such as `B2:C7` or `B2`.
    fn parse(text: &str) -> Option<Self> {
        let (first, last) = text.split_once(':').unwrap_or((text, text));
        let ((top, left), (bottom, right)) = (position(first)?, position(last)?);
        Some(Self {
            rows: top..=bottom,
            columns: left..=right,
        })
    }

    pub fn contains(&self, row: usize, column: usize) -> bool {
        self.rows.contains(&row) && self.columns.contains(&column)
    }
}

/// Returns the row and the column of a reference such as `B2`.
fn position(reference: &str) -> Option<(usize, usize)> {
    let (letters, digits) = reference.split_at(reference.find(|c: char| c.is_ascii_digit())?);
    let mut column = 0usize;
    for letter in letters.chars().filter(|&c| c != '$') {
        let value = letter.to_digit(36)?.checked_sub(9)?;
        column = column.checked_mul(26)?.checked_add(value as usize)?;
    }
    Some((digits.parse().ok()?, column.checked_sub(1)?))
}

pub struct Worksheet<'a> {
    part: &'a str,
    /// The children of the root element.
    sections: Vec<Element<'a>>,
    rows: BTreeMap<usize, Element<'a>>,
}

impl<'a> Worksheet<'a> {
    pub fn read(part: &'a str) -> Result<Self, Problem> {
        let mut sheet = Self {
            part,
            sections: Element::root(part)?.children()?,
            rows: BTreeMap::new(),
        };
        // A row without a number follows the one before it.
        let mut number = 0usize;
        for row in sheet.section("sheetData", "row")? {
            number = row.number("r").unwrap_or(number.saturating_add(1));
            sheet.rows.insert(number, row);
        }
        Ok(sheet)
    }

    /// Returns the elements with this name in the sections with that name.
    fn section(&self, section: &str, name: &str) -> Result<Vec<Element<'a>>, Problem> {
        let mut found = Vec::new();
        for each in self.sections.iter().filter(|each| each.name() == section) {
            found.extend(each.all(name)?);
        }
        Ok(found)
    }

    /// Returns the cells that must not be changed, with the reasons.
    pub fn locked_areas(&self) -> Result<Vec<(Area, Obstacle)>, Problem> {
        let mut locked = Vec::new();
        for merged in self.section("mergeCells", "mergeCell")? {
            let Some(mut area) = merged.attribute("ref").and_then(|text| Area::parse(&text)) else {
                continue;
            };
            // A cell that only spans columns belongs to one row, and has its value in the first.
            if area.rows.start() == area.rows.end() {
                area.columns = area.columns.start() + 1..=*area.columns.end();
            }
            locked.push((area, Obstacle::MergedCell));
        }
        for (&number, row) in &self.rows {
            if !row.contents().contains(&format!("<{}f", row.prefix())) {
                continue;
            }
            for (column, cell) in cells_of(row)? {
                for formula in cell.all("f")? {
                    // The other cells that an array formula fills hold nothing but their results.
                    let is_shared = formula.attribute("t").as_deref() == Some("shared");
                    let filled = formula.attribute("ref").filter(|_| !is_shared);
                    let area = filled.and_then(|text| Area::parse(&text)).unwrap_or(Area {
                        rows: number..=number,
                        columns: column..=column,
                    });
                    locked.push((area, Obstacle::ExcelFormula));
                }
            }
        }
        Ok(locked)
    }

    /// Returns the text of the part with these cells changed and marked. `epoch` is the day that
    /// has the number 0 in this workbook.
    pub fn with_changes(
        &self,
        changes: &[&CellChange],
        epoch: Date,
        styles: &mut Styles,
    ) -> Result<String, Problem> {
        let in_order: BTreeMap<_, _> = changes
            .iter()
            .map(|change| ((change.location.row, change.column), change))
            .collect();
        let mut patches: Vec<Patch> = Vec::new();
        for ((number, column), change) in in_order {
            let row = self.row(number)?;
            let number_format = match (&change.new, change.date_format_from) {
                (Some(Cell::Date(_)), Some((row, column))) => {
                    styles.number_format(self.format_at(row, column)?)
                }
                (Some(Cell::Date(_)), None) => Some(SHORT_DATE_FORMAT),
                _ => None,
            };
            let format = styles.marked(self.format_at(number, column)?, number_format)?;
            let new = cell_xml(
                row.prefix(),
                (number, column),
                format,
                change.new.as_ref(),
                epoch,
            );

            // An empty cell is mostly not listed, and must then be put in among its neighbours.
            let cells = cells_of(row)?;
            let range = match (cells.range(column..).next(), cells.last_key_value()) {
                (Some((&found, cell)), _) if found == column => cell.outer.clone(),
                (Some((_, next)), _) => next.outer.start..next.outer.start,
                (None, Some((_, last))) => last.outer.end..last.outer.end,
                (None, None) => return Err(damaged(format!("row {number} has no cells"))),
            };
            patches.push((range, new));
        }
        patched(self.part, patches)
    }

    fn row(&self, number: usize) -> Result<&Element<'a>, Problem> {
        let row = self.rows.get(&number);
        row.ok_or_else(|| damaged(format!("row {number} is missing")))
    }

    /// Returns the index of a cell's format. One that is not listed has that of its row or column.
    fn format_at(&self, row: usize, column: usize) -> Result<usize, Problem> {
        let row = self.row(row)?;
        let format = if let Some(cell) = cells_of(row)?.get(&column) {
            cell.number("s")
        } else if row.is_set("customFormat") {
            row.number("s")
        } else {
            let spans_it = |each: &&Element| {
                each.number("min") <= Some(column + 1) && Some(column + 1) <= each.number("max")
            };
            let columns = self.section("cols", "col")?;
            columns
                .iter()
                .find(spans_it)
                .and_then(|each| each.number("style"))
        };
        Ok(format.unwrap_or(0))
    }
}

/// Returns the cells of a row by their columns. One without a reference follows the one before it.
fn cells_of<'a>(row: &Element<'a>) -> Result<BTreeMap<usize, Element<'a>>, Problem> {
    let mut cells = BTreeMap::new();
    let mut next = 0;
    for cell in row.all("c")? {
        let given = cell.attribute("r").and_then(|text| position(&text));
        let column = given.map_or(next, |(_, column)| column);
        next = column.saturating_add(1);
        cells.insert(column, cell);
    }
    Ok(cells)
}

/// Returns the element for a cell at this row and column. `p` is the prefix of the part's elements.
pub fn cell_xml(
    p: &str,
    (row, column): (usize, usize),
    format: usize,
    value: Option<&Cell>,
    epoch: Date,
) -> String {
    let start = format!("<{p}c r=\"{}{row}\" s=\"{format}\"", column_letters(column));
    let number = match value {
        None => return start + "/>",
        Some(Cell::Number(number)) => number.to_string(),
        // Excel counts a 29 February 1900 that never was, and has no earlier dates that are right.
        Some(Cell::Date(date))
            if date.year() > epoch.year().max(1900)
                && let Ok(span) = date.since(epoch) =>
        {
            span.get_days().to_string()
        }
        Some(other) => {
            let text = escaped(&other.to_string());
            return format!(
                "{start} t=\"inlineStr\"><{p}is><{p}t xml:space=\"preserve\">{text}</{p}t></{p}is></{p}c>"
            );
        }
    };
    format!("{start}><{p}v>{number}</{p}v></{p}c>")
}
