//! Reads ods files, as LibreOffice writes them.
//!
//! calamine is not used here. It spells out every repeated cell of a sheet before it checks its
//! limit, so a file of a few kilobytes can take all memory. And a scan for the looks must read each
//! cell's text anyway, which leaves only a few attributes for the values.

mod cell;
mod styles;

use self::cell::{CellScan, OdsCell};
use self::styles::Styles;
use super::archive::Archive;
use super::grid::{CellBudget, WorkbookGrid};
use super::looks::{CellStyle, MergedArea, RowLook, SheetLooks};
use super::xml::{self, Attributes, XmlEvent};
use crate::import::sheets::foreign::foreign_file;
use crate::import::sheets::sheet::{DateSystem, Sheet};
use crate::model::Problem;

/// These elements have text or tables that are no cells of a sheet: comments, drawings, and the
/// copies of linked data.
const SKIPPED_ELEMENTS: &str = "annotation shapes frame custom-shape g rect ellipse line connector caption dde-links tracked-changes";

pub fn read(archive: &mut Archive) -> Result<Vec<Sheet>, Problem> {
    if !archive.text("mimetype")?.contains("spreadsheet") {
        let help = "copy the table into a spreadsheet, and save it as ods or xlsx";
        return Err(foreign_file("an OpenDocument file without sheets", help));
    }
    let mut scan = ContentScan::default();
    xml::walk(&archive.text("styles.xml")?, |event| {
        scan.styles.visit(&event);
        Ok(())
    })?;
    // LibreOffice, OpenOffice and Microsoft Office all have this word in the name that they leave.
    let meta = archive.text("meta.xml")?;
    let generator = meta.split("generator>").nth(1).unwrap_or_default();
    scan.grid.awaits_calculation = !generator.contains("Office");
    xml::walk(&archive.text("content.xml")?, |event| scan.visit(&event))?;
    scan.grid.into_sheets()
}

#[derive(Default)]
struct ContentScan {
    grid: WorkbookGrid,
    styles: Styles,
    budget: CellBudget,
    /// How deep the scan is within an element that is skipped.
    skipped_depth: usize,
    table: TableScan,
    row: RowScan,
    cell: Option<(CellScan, Extent)>,
}

#[derive(Default)]
struct TableScan {
    name: String,
    looks: SheetLooks,
    /// The style for cells without one, with the column in front of which it ends.
    column_styles: Vec<(u32, String)>,
    group_depth: usize,
    next_row: u32,
}

#[derive(Default)]
struct RowScan {
    repeats: u32,
    is_hidden: bool,
    /// The style for cells without one.
    style: Option<String>,
    cells: Vec<(OdsCell, Extent)>,
    next_column: u32,
}

/// Where a cell stands in its row, how often it is repeated, and how far it is merged.
#[derive(Clone, Copy)]
struct Extent {
    column: u32,
    repeats: u32,
    rows_spanned: u32,
    columns_spanned: u32,
}

impl ContentScan {
    fn visit(&mut self, event: &XmlEvent) -> Result<(), Problem> {
        match *event {
            XmlEvent::Open(..) if self.skipped_depth > 0 => self.skipped_depth += 1,
            XmlEvent::Close(_) if self.skipped_depth > 0 => self.skipped_depth -= 1,
            XmlEvent::Text(_) if self.skipped_depth > 0 => {}
            XmlEvent::Open("null-date", attributes) => {
                if attributes
                    .text("date-value")
                    .is_some_and(|date| date.starts_with("1904"))
                {
                    self.grid.date_system = DateSystem::From1904;
                }
            }
            XmlEvent::Open("table", attributes) => self.begin_table(attributes),
            XmlEvent::Close("table") => {
                let table = std::mem::take(&mut self.table);
                self.grid.end_sheet(&table.name, table.looks);
            }
            XmlEvent::Open("table-column", attributes) => {
                let styles = &mut self.table.column_styles;
                let start = styles.last().map_or(0, |&(end, _)| end);
                let end = start.saturating_add(count(attributes, "number-columns-repeated"));
                let style = attributes.text("default-cell-style-name");
                styles.push((end, style.unwrap_or_default().into()));
            }
            XmlEvent::Open("table-row-group", _) => self.table.group_depth += 1,
            XmlEvent::Close("table-row-group") => {
                self.table.group_depth = self.table.group_depth.saturating_sub(1);
            }
            XmlEvent::Open("table-row", attributes) => {
                self.row = RowScan {
                    repeats: count(attributes, "number-rows-repeated"),
                    is_hidden: attributes
                        .text("visibility")
                        .is_some_and(|how| how != "visible"),
                    style: attributes.text("default-cell-style-name").map(String::from),
                    ..RowScan::default()
                };
            }
            XmlEvent::Close("table-row") => self.end_row()?,
            XmlEvent::Open("table-cell" | "covered-table-cell", attributes) => {
                self.begin_cell(attributes)?
            }
            XmlEvent::Close("table-cell" | "covered-table-cell") => {
                if let Some((scan, extent)) = self.cell.take()
                    && let Some(cell) = scan.finish()
                {
                    self.row.cells.push((cell, extent));
                }
            }
            XmlEvent::Open(name, _)
                if SKIPPED_ELEMENTS.split(' ').any(|skipped| skipped == name) =>
            {
                self.skipped_depth = 1;
            }
            _ => match &mut self.cell {
                Some((cell, _)) => cell.visit(event, &self.styles, &mut self.budget)?,
                None => self.styles.visit(event),
            },
        }
        Ok(())
    }

    fn begin_table(&mut self, attributes: Attributes) {
        let name = attributes.text("name").unwrap_or_default();
        // A table named like `'file:///prices.ods'#Sheet1` is a copy of cells that formulas refer to.
        if name.starts_with('\'') && name.contains("'#") {
            self.skipped_depth = 1;
            return;
        }
        self.table.name = name.into();
        let style = attributes.text("style-name").unwrap_or_default();
        self.table.looks.is_hidden = self.styles.is_hidden(&style);
    }

    fn begin_cell(&mut self, attributes: Attributes) -> Result<(), Problem> {
        let extent = Extent {
            column: self.row.next_column,
            repeats: count(attributes, "number-columns-repeated"),
            rows_spanned: count(attributes, "number-rows-spanned"),
            columns_spanned: count(attributes, "number-columns-spanned"),
        };
        self.row.next_column = extent.column.saturating_add(extent.repeats);
        let columns = &self.table.column_styles;
        let of_column = columns.get(columns.partition_point(|&(end, _)| end <= extent.column));
        let own = attributes.text("style-name");
        let name = own
            .as_deref()
            .or(self.row.style.as_deref())
            .or(of_column.map(|(_, name)| name.as_str()))
            .unwrap_or_default();
        let style = CellStyle {
            is_struck: self.styles.is_struck(name) == Some(true),
            indent: self.styles.indent(name),
            ..CellStyle::default()
        };
        self.cell = Some((CellScan::new(attributes, style)?, extent));
        Ok(())
    }

    fn end_row(&mut self) -> Result<(), Problem> {
        let row = std::mem::take(&mut self.row);
        let first = self.table.next_row;
        self.table.next_row = first.saturating_add(row.repeats);
        // A sheet often ends with an empty row that is repeated a million times.
        if row.cells.is_empty() {
            return Ok(());
        }
        let look = RowLook {
            group_depth: self.table.group_depth,
            is_hidden: row.is_hidden,
        };
        for index in first..self.table.next_row {
            self.table.looks.set_row(index, look);
            for (cell, extent) in &row.cells {
                for column in extent.column..extent.column.saturating_add(extent.repeats) {
                    self.budget.spend(0)?;
                    self.grid
                        .add_cell((index, column), &cell.value, &cell.style, &cell.look)?;
                    if extent.rows_spanned > 1 || extent.columns_spanned > 1 {
                        self.table.looks.merged.push(MergedArea {
                            rows: index..=index.saturating_add(extent.rows_spanned - 1),
                            columns: column..=column.saturating_add(extent.columns_spanned - 1),
                        });
                    }
                }
            }
        }
        Ok(())
    }
}

/// Reads an attribute that counts rows or columns, and is 1 if it is missing.
fn count(attributes: Attributes, name: &str) -> u32 {
    attributes.number(name).unwrap_or(1).max(1)
}
