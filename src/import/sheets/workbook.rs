//! Reads the sheets of an xlsx file, with the values that the user sees in Excel.
//!
//! A small file can unpack to a huge one, so both the unpacked size and the number of cells are
//! limited.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;
use std::io::{self, Cursor, Read};

use calamine::{DataRef, Reader, SheetType, Style, Xlsx};
use jiff::civil::Date;
use rust_decimal::Decimal;

use super::number_format::NumberFormat;
use super::sheet::{Cell, MAX_CELLS, Sheet, SheetRow};
use crate::model::Problem;

const MAX_UNPACKED_MEGABYTES: u64 = 400;

/// A long text counts as one more cell for each so many bytes.
const BYTES_PER_CELL: usize = 32;

/// Excel's number for the day after 31 December 9999, which is its last date.
const END_OF_EXCEL_DATES: f64 = 2_958_466.0;

/// This completes the message "the cell holds the error ...".
const UNCALCULATED: &str = "of a formula without a result; open the file in Excel and save it";

type XlsxReader<'a> = Xlsx<Cursor<&'a [u8]>>;

/// Tells whether the bytes begin like a zip archive, which every xlsx file is.
pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

/// Returns all worksheets of the file, hidden and empty ones too.
pub fn read_workbook(bytes: &[u8]) -> Result<Vec<Sheet>, Problem> {
    check_unpacked_size(bytes)?;
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    let names: Vec<String> = book
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.typ == SheetType::WorkSheet)
        .map(|sheet| sheet.name.clone())
        .collect();
    let mut sheets = Vec::new();
    let mut cells_left = MAX_CELLS;
    for name in names {
        let mut grid = CellGrid::new(&mut cells_left);
        grid.read_values(&mut book, &name)?;
        if grid.has_blanks {
            grid.mark_uncalculated_formulas(&mut book, &name)?;
        }
        grid.fill_merged_cells(&mut book, &name)?;
        sheets.push(Sheet {
            name: Some(name),
            rows: grid.into_rows(),
            separator: None,
            has_open_quote: false,
        });
    }
    Ok(sheets)
}

/// The cells of one sheet while it is being read.
struct CellGrid<'a> {
    /// The cells by row and column, both counted from 0.
    cells: BTreeMap<(u32, u32), Cell>,
    struck_rows: BTreeSet<u32>,
    /// Whether the file lists a cell that has no value.
    has_blanks: bool,
    /// How many more cells the whole workbook may have.
    cells_left: &'a mut usize,
}

impl<'a> CellGrid<'a> {
    fn new(cells_left: &'a mut usize) -> Self {
        Self {
            cells: BTreeMap::new(),
            struck_rows: BTreeSet::new(),
            has_blanks: false,
            cells_left,
        }
    }

    fn insert(&mut self, row_and_column: (u32, u32), cell: Cell) -> Result<(), Problem> {
        let cost = 1 + cell.to_string().len() / BYTES_PER_CELL;
        if cost > *self.cells_left {
            return Err(Problem::new(
                "the workbook has too much in it: more than five million cells of ordinary size",
            ));
        }
        *self.cells_left -= cost;
        self.cells.insert(row_and_column, cell);
        Ok(())
    }

    /// Reads cell by cell, since calamine's `Range` would take memory for the whole rectangle.
    fn read_values(&mut self, book: &mut XlsxReader, sheet: &str) -> Result<(), Problem> {
        let mut reader = book.worksheet_cells_reader(sheet).map_err(damaged)?;
        let formats: Vec<_> = reader.styles().iter().map(NumberFormat::of).collect();
        let is_struck: Vec<_> = reader.styles().iter().map(is_struck_through).collect();
        while let Some((found, style)) = reader.next_cell_with_style_id().map_err(damaged)? {
            let format = formats.get(style).unwrap_or(&NumberFormat::Plain);
            let Some(cell) = cell_of(found.get_value(), format) else {
                self.has_blanks = true;
                continue;
            };
            let (row, column) = found.get_position();
            self.insert((row, column), cell)?;
            if is_struck.get(style) == Some(&true) {
                self.struck_rows.insert(row);
            }
        }
        Ok(())
    }

    /// Puts an error into each cell that has a formula but no result. Programs other than Excel
    /// write formulas so, and they would otherwise pass for empty cells.
    fn mark_uncalculated_formulas(
        &mut self,
        book: &mut XlsxReader,
        sheet: &str,
    ) -> Result<(), Problem> {
        let mut reader = book.worksheet_cells_reader(sheet).map_err(damaged)?;
        while let Some(found) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
            if found.formula.is_some() && found.value == DataRef::Empty {
                self.insert(found.pos, Cell::Error(UNCALCULATED.into()))?;
            }
        }
        Ok(())
    }

    /// Repeats the value of a merged cell in its first column, in each row that it spans and that
    /// is not otherwise empty.
    fn fill_merged_cells(&mut self, book: &mut XlsxReader, sheet: &str) -> Result<(), Problem> {
        let filled_rows: BTreeSet<u32> = self.cells.keys().map(|&(row, _)| row).collect();
        for merged in book.merge_cells_by_sheet_name(sheet).map_err(damaged)? {
            let Some(cell) = self.cells.get(&merged.start).cloned() else {
                continue;
            };
            let (top, column) = merged.start;
            let (bottom, _) = merged.end;
            let rows_below = filled_rows.range(top..).skip(1);
            for &row in rows_below.take_while(|&&row| row <= bottom) {
                self.insert((row, column), cell.clone())?;
            }
        }
        Ok(())
    }

    fn into_rows(self) -> Vec<SheetRow> {
        let mut rows: Vec<SheetRow> = Vec::new();
        for ((row, column), cell) in self.cells {
            let number = row as usize + 1;
            match rows.last_mut() {
                Some(last) if last.number == number => last.cells.push((column as usize, cell)),
                _ => rows.push(SheetRow {
                    number,
                    cells: vec![(column as usize, cell)],
                    is_struck: self.struck_rows.contains(&row),
                    ..SheetRow::default()
                }),
            }
        }
        rows
    }
}

fn is_struck_through(style: &Style) -> bool {
    style.font.as_ref().is_some_and(|font| font.strikethrough)
}

fn damaged(error: impl Display) -> Problem {
    Problem::new(format!(
        "this is no xlsx workbook that can be read: {error}"
    ))
}

/// Refuses an archive that is too large. It really unpacks, since an archive can lie about sizes.
fn check_unpacked_size(bytes: &[u8]) -> Result<(), Problem> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut bytes_left = MAX_UNPACKED_MEGABYTES << 20;
    for index in 0..archive.len() {
        let mut member = archive
            .by_index(index)
            .map_err(damaged)?
            .take(bytes_left + 1);
        let size = io::copy(&mut member, &mut io::sink()).map_err(damaged)?;
        if size > bytes_left {
            return Err(Problem::new(format!(
                "unpacked, the workbook is larger than {MAX_UNPACKED_MEGABYTES} MB"
            )));
        }
        bytes_left -= size;
    }
    Ok(())
}

/// Converts calamine's value of a cell. Returns `None` for a cell that looks empty.
fn cell_of(data: &DataRef, format: &NumberFormat) -> Option<Cell> {
    Some(match data {
        DataRef::Empty => return None,
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            Cell::of_text(text)?
        }
        DataRef::SharedString(text) => Cell::of_text(text)?,
        DataRef::Int(value) => number_cell(*value as f64, format),
        DataRef::Float(value) => number_cell(*value, format),
        DataRef::Bool(flag) => Cell::Text(flag.to_string()),
        DataRef::DateTime(moment) if (1.0..END_OF_EXCEL_DATES).contains(&moment.as_f64()) => {
            let (year, month, day, ..) = moment.to_ymd_hms_milli();
            match Date::new(year as i16, month as i8, day as i8) {
                Ok(date) => Cell::Date(date),
                Err(_) => number_cell(moment.as_f64(), format),
            }
        }
        DataRef::DateTime(moment) => number_cell(moment.as_f64(), format),
        DataRef::Error(error) => Cell::Error(error.to_string()),
    })
}

/// Rounds to the 15 digits that Excel shows. What lies beyond is the noise of binary fractions.
fn number_cell(value: f64, format: &NumberFormat) -> Cell {
    match Decimal::from_scientific(&format!("{value:.14e}")) {
        Ok(number) => format.apply(number.normalize()),
        Err(_) => Cell::Error(value.to_string()),
    }
}
