//! Reads xlsb files. calamine gives the values, and a scan of the records gives the looks.
//!
//! The scan comes first, since calamine trusts the lengths in some records.

use std::io::Cursor;
use std::rc::Rc;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsb};
use rustc_hash::FxHashMap;

use super::{
    GROUP_HEADS_BELOW, ROW_GROUP_DEPTH, Record, SheetScan, StyleTable, cut_off, utf16_units,
};
use crate::import::sheets::sheet::{DateSystem, Sheet};
use crate::import::sheets::workbook::archive::{Archive, linked_path, path_beside};
use crate::import::sheets::workbook::damaged;
use crate::import::sheets::workbook::grid::{CellBudget, WorkbookGrid};
use crate::import::sheets::workbook::looks::{CellLook, MergedArea, RowLook, TextRun};
use crate::import::sheets::workbook::number_format::NumberFormat;
use crate::model::Problem;

// These are the kinds of record, with the names that the specification gives them.
const ROW_HDR: u16 = 0;
const CELL_BLANK: u16 = 1;
const CELL_ISST: u16 = 7;
const FMLA_ERROR: u16 = 11;
const SHORT_BLANK: u16 = 12;
const SHORT_ISST: u16 = 18;
const SST_ITEM: u16 = 19;
const FONT: u16 = 43;
const FMT: u16 = 44;
const XF: u16 = 47;
const CELL_RSTRING: u16 = 62;
const WS_PROP: u16 = 147;
const BUNDLE_SH: u16 = 156;
const BEGIN_SST: u16 = 159;
const MERGE_CELL: u16 = 176;
const BEGIN_FMTS: u16 = 615;
const BEGIN_CELL_XFS: u16 = 617;

const ROW_IS_HIDDEN: u8 = 0x10;
const HAS_RUNS: u8 = 0x01;

/// The runs of each shared string that has fonts of its own, by its index.
type SharedRuns = FxHashMap<u32, Rc<[TextRun]>>;

/// `main_part` is the path of the part that lists the sheets.
pub fn read(bytes: &[u8], archive: &mut Archive, main_part: &str) -> Result<Vec<Sheet>, Problem> {
    let link_ids = scan_workbook(&archive.bytes(main_part)?)?;
    let links = archive.relationships(main_part)?;
    let styles = scan_styles(&archive.bytes(&path_beside(main_part, "styles.bin"))?)?;
    let strings = archive.bytes(&path_beside(main_part, "sharedStrings.bin"))?;
    let shared_runs = scan_shared_strings(&strings, &styles)?;

    let mut book = Xlsb::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut grid = WorkbookGrid::default();
    if book.has_1904_epoch() {
        grid.date_system = DateSystem::From1904;
    }
    for sheet in book.sheets_metadata().to_vec() {
        if sheet.typ != SheetType::WorkSheet {
            continue;
        }
        let id = link_ids.get(&sheet.name).map_or("", String::as_str);
        let part = archive.bytes(linked_path(&links, id)?)?;
        let mut scan = scan_sheet(&part, &styles, &shared_runs)?;
        let mut reader = book.worksheet_cells_reader(&sheet.name).map_err(damaged)?;
        while let Some(cell) = reader.next_cell().map_err(damaged)? {
            let look = scan.cells.remove(&cell.get_position()).unwrap_or_default();
            grid.add_cell(
                cell.get_position(),
                cell.get_value(),
                styles.style(&look),
                &look,
            )?;
        }
        // calamine passes over a cell that has its runs in its own record.
        for (position, look) in &scan.cells {
            grid.add_cell(*position, &DataRef::Empty, styles.style(look), look)?;
        }
        scan.looks.is_hidden = sheet.visible != SheetVisible::Visible;
        grid.end_sheet(&sheet.name, scan.looks);
    }
    grid.into_sheets()
}

/// Calls `visit` for each record of a part, and stops at the first error.
fn walk(
    mut part: &[u8],
    mut visit: impl FnMut(Record) -> Result<(), Problem>,
) -> Result<(), Problem> {
    while !part.is_empty() {
        let kind = take_number(&mut part, 2)? as u16;
        let length = take_number(&mut part, 4)?;
        let data = part.split_off(..length).ok_or_else(cut_off)?;
        visit(Record { kind, data })?;
    }
    Ok(())
}

/// Reads a number that has seven bits in each byte. The eighth says that another byte follows.
fn take_number(part: &mut &[u8], max_bytes: usize) -> Result<usize, Problem> {
    let mut number = 0;
    for index in 0..max_bytes {
        let byte = *part.split_off_first().ok_or_else(cut_off)?;
        number |= usize::from(byte & 0x7f) << (7 * index);
        if byte & 0x80 == 0 {
            break;
        }
    }
    Ok(number)
}

/// Returns the string at this offset in UTF-16, and the offset behind it.
fn string_at(record: Record, offset: usize) -> Result<(Vec<u16>, usize), Problem> {
    let bytes = record.slice(offset + 4, (record.u32(offset)? as usize).saturating_mul(2))?;
    Ok((utf16_units(bytes), offset + 4 + bytes.len()))
}

/// Returns the runs of the string at this offset, which may have fonts of its own.
fn runs_at(record: Record, offset: usize, styles: &StyleTable) -> Result<Rc<[TextRun]>, Problem> {
    let (text, end) = string_at(record, offset + 1)?;
    let changes = match record.u8(offset)? & HAS_RUNS {
        0 => &[],
        _ => record.slice(end + 4, (record.u32(end)? as usize).saturating_mul(4))?,
    };
    Ok(styles.runs(&text, changes))
}

/// Returns the id of the link to each sheet, by the sheet's name.
fn scan_workbook(part: &[u8]) -> Result<FxHashMap<String, String>, Problem> {
    let mut link_ids = FxHashMap::default();
    walk(part, |record| {
        if record.kind == BUNDLE_SH && record.u32(8)? != u32::MAX {
            let (id, end) = string_at(record, 8)?;
            let (name, _) = string_at(record, end)?;
            link_ids.insert(
                String::from_utf16_lossy(&name),
                String::from_utf16_lossy(&id),
            );
        }
        Ok(())
    })?;
    Ok(link_ids)
}

fn scan_styles(part: &[u8]) -> Result<StyleTable, Problem> {
    let mut styles = StyleTable::default();
    let mut budget = CellBudget::default();
    walk(part, |record| {
        match record.kind {
            FONT => styles.add_font(record)?,
            FMT => {
                let code = String::from_utf16_lossy(&string_at(record, 2)?.0);
                styles
                    .formats
                    .insert(record.u16(0)?, NumberFormat::parse(&code));
            }
            BEGIN_FMTS => drop(record.u32(0)?),
            // The styles so far were the named ones, which no cell refers to.
            BEGIN_CELL_XFS => record.u32(0).map(|_| styles.styles.clear())?,
            XF => styles.add_style(
                record.u16(4)?,
                record.u16(2)?,
                record.u8(12)?,
                record.u8(11)?,
            ),
            _ => {}
        }
        budget.spend(0)
    })?;
    Ok(styles)
}

fn scan_shared_strings(part: &[u8], styles: &StyleTable) -> Result<SharedRuns, Problem> {
    let mut shared_runs = SharedRuns::default();
    let mut budget = CellBudget::default();
    let mut index = 0;
    walk(part, |record| {
        if record.kind == BEGIN_SST {
            record.u32(4)?;
        } else if record.kind == SST_ITEM {
            budget.spend(record.data.len())?;
            if record.u8(0)? & HAS_RUNS != 0 {
                shared_runs.insert(index, runs_at(record, 0, styles)?);
            }
            index += 1;
        }
        Ok(())
    })?;
    Ok(shared_runs)
}

fn scan_sheet(
    part: &[u8],
    styles: &StyleTable,
    shared_runs: &SharedRuns,
) -> Result<SheetScan, Problem> {
    let mut scan = SheetScan::default();
    let mut budget = CellBudget::default();
    let (mut row, mut next_column) = (0, 0);
    walk(part, |record| {
        match record.kind {
            WS_PROP => scan.looks.has_group_heads_below = record.u8(0)? & GROUP_HEADS_BELOW != 0,
            ROW_HDR => {
                budget.spend(0)?;
                (row, next_column) = (record.u32(0)?, 0);
                let flags = record.u8(11)?;
                let look = RowLook {
                    group_depth: (flags & ROW_GROUP_DEPTH).into(),
                    is_hidden: flags & ROW_IS_HIDDEN != 0,
                };
                scan.looks.set_row(row, look);
            }
            MERGE_CELL => scan.looks.merged.push(MergedArea {
                rows: record.u32(0)?..=record.u32(4)?,
                columns: record.u32(8)?..=record.u32(12)?,
            }),
            CELL_BLANK..=FMLA_ERROR | SHORT_BLANK..=SHORT_ISST | CELL_RSTRING => {
                // A short record leaves out the column, which is the one after the last.
                let (column, offset) = match record.kind {
                    SHORT_BLANK..=SHORT_ISST => (next_column, 0),
                    _ => (record.u32(0)?, 4),
                };
                next_column = column.saturating_add(1);
                let runs = match record.kind {
                    CELL_BLANK | SHORT_BLANK => return Ok(()),
                    CELL_ISST | SHORT_ISST => shared_runs.get(&record.u32(offset + 4)?).cloned(),
                    CELL_RSTRING => Some(runs_at(record, offset + 4, styles)?),
                    _ => None,
                };
                budget.spend(record.data.len())?;
                let look = CellLook {
                    style: (record.u32(offset)? & 0x00ff_ffff) as usize,
                    runs,
                    formula: None,
                };
                scan.cells.insert((row, column), look);
            }
            _ => {}
        }
        Ok(())
    })?;
    Ok(scan)
}
