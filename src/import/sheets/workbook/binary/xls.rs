//! Reads xls files. calamine gives the values, and a scan of the records gives the looks.
//!
//! The scan comes first, since calamine reads the whole file at once: it copies a shared string for
//! each of its cells, and trusts the lengths in some records.

use std::io::{Cursor, Read};

use calamine::{Data, DataRef, Reader, SheetType, SheetVisible, Xls, XlsError, XlsOptions};
use cfb::CompoundFile;

use super::xls_strings::{SharedString, shared_strings, string_at};
use super::{GROUP_HEADS_BELOW, ROW_GROUP_DEPTH, Record, SheetScan, StyleTable, cut_off};
use crate::import::sheets::foreign::{EXPORT_A_TABLE, foreign_file};
use crate::import::sheets::sheet::{DateSystem, MAX_CELLS, Sheet};
use crate::import::sheets::workbook::grid::{CellBudget, WorkbookGrid, too_many_cells};
use crate::import::sheets::workbook::looks::{CellLook, MergedArea, RowLook, StoredResult};
use crate::import::sheets::workbook::number_format::NumberFormat;
use crate::import::sheets::workbook::{damaged, has_password};
use crate::model::Problem;

// These are the kinds of record, with the names that the specification gives them.
const FORMULA: u16 = 0x0006;
const EOF: u16 = 0x000a;
const FILE_PASS: u16 = 0x002f;
const FONT: u16 = 0x0031;
const CONTINUE: u16 = 0x003c;
const WS_BOOL: u16 = 0x0081;
const BOUND_SHEET: u16 = 0x0085;
const MUL_RK: u16 = 0x00bd;
const XF: u16 = 0x00e0;
const MERGE_CELLS: u16 = 0x00e5;
const SST: u16 = 0x00fc;
const LABEL_SST: u16 = 0x00fd;
const RECALC_ID: u16 = 0x01c1;
const NUMBER: u16 = 0x0203;
const LABEL: u16 = 0x0204;
const BOOL_ERR: u16 = 0x0205;
const ROW: u16 = 0x0208;
const RK: u16 = 0x027e;
const FORMAT: u16 = 0x041e;
const BOF: u16 = 0x0809;

/// The version of the format from Excel 97 on. Older ones lay out their styles and strings otherwise.
const BIFF8: u16 = 0x0600;

const ROW_IS_HIDDEN: u8 = 0x20;

/// No font has this index, so the later ones count from one more.
const SKIPPED_FONT: usize = 4;

const OLD_STYLES: &str = "in a file of Excel 95, struck text, indents and the zeros and units of number \
                          formats cannot be seen; save it as xlsx if it has any";

/// What the records in front of the first sheet say.
#[derive(Default)]
struct Globals {
    is_biff8: bool,
    styles: StyleTable,
    strings: Vec<SharedString>,
    /// The offset at which each sheet starts.
    sheet_starts: Vec<usize>,
    /// Whether the file names the version of the program that has calculated it.
    is_calculated: bool,
}

pub fn read(bytes: &[u8]) -> Result<Vec<Sheet>, Problem> {
    let stream = workbook_stream(bytes)?;
    let globals = scan_globals(&substream(&stream, 0)?)?;
    let mut budget = CellBudget::default();
    let mut scans = Vec::new();
    for &start in &globals.sheet_starts {
        scans.push(scan_sheet(
            &substream(&stream, start)?,
            &globals,
            &mut budget,
        )?);
    }

    let mut options = XlsOptions::default();
    options.max_cells = MAX_CELLS;
    let mut book =
        Xls::new_with_options(Cursor::new(bytes), options).map_err(|error| match error {
            XlsError::CellLimitExceeded { .. } => too_many_cells(),
            other => damaged(other),
        })?;
    let mut grid = WorkbookGrid::default();
    grid.awaits_calculation = globals.is_biff8 && !globals.is_calculated;
    if book.has_1904_epoch() {
        grid.date_system = DateSystem::From1904;
    }
    for (sheet, mut scan) in book.sheets_metadata().to_vec().into_iter().zip(scans) {
        if sheet.typ != SheetType::WorkSheet {
            continue;
        }
        let range = book.worksheet_range(&sheet.name).map_err(damaged)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, data) in range.used_cells() {
            let position = (top + row as u32, left + column as u32);
            let look = scan.cells.remove(&position).unwrap_or_default();
            grid.add_cell(
                position,
                &borrowed(data),
                globals.styles.style(&look),
                &look,
            )?;
        }
        // A formula that is left has no value, and must not pass for an empty cell.
        for (position, look) in &scan.cells {
            grid.add_cell(*position, &DataRef::Empty, globals.styles.style(look), look)?;
        }
        scan.looks.is_hidden = sheet.visible != SheetVisible::Visible;
        scan.looks.blind_spot = (!globals.is_biff8).then_some(OLD_STYLES);
        grid.end_sheet(&sheet.name, scan.looks);
    }
    grid.into_sheets()
}

fn borrowed(data: &Data) -> DataRef<'_> {
    match data {
        Data::Empty => DataRef::Empty,
        Data::Int(value) => DataRef::Int(*value),
        Data::Float(value) => DataRef::Float(*value),
        Data::Bool(flag) => DataRef::Bool(*flag),
        Data::DateTime(moment) => DataRef::DateTime(*moment),
        Data::Error(error) => DataRef::Error(error.clone()),
        Data::String(text) | Data::DateTimeIso(text) | Data::DurationIso(text) => {
            DataRef::SharedString(text)
        }
    }
}

/// Returns the records of the workbook, which are one of the streams in the file.
fn workbook_stream(bytes: &[u8]) -> Result<Vec<u8>, Problem> {
    let mut file = CompoundFile::open(Cursor::new(bytes)).map_err(damaged)?;
    if file.exists("EncryptedPackage") {
        return Err(has_password());
    }
    let Some(name) = ["Workbook", "Book"]
        .into_iter()
        .find(|name| file.is_stream(name))
    else {
        return Err(foreign_file(
            "a document of another program than Excel",
            EXPORT_A_TABLE,
        ));
    };
    let mut stream = Vec::new();
    let reader = file.open_stream(name).map_err(damaged)?;
    reader
        .take(bytes.len() as u64)
        .read_to_end(&mut stream)
        .map_err(damaged)?;
    Ok(stream)
}

/// Returns the records from the `BOF` at this offset to its `EOF`, without those of the charts that
/// are nested in it.
fn substream(stream: &[u8], mut offset: usize) -> Result<Vec<Record<'_>>, Problem> {
    let whole = Record {
        kind: 0,
        data: stream,
    };
    if whole.u16(offset)? != BOF {
        return Err(damaged("a sheet is not where it should be"));
    }
    let mut records = Vec::new();
    let mut depth = 0_usize;
    loop {
        let kind = whole.u16(offset)?;
        let data = whole.slice(offset + 4, whole.u16(offset + 2)?.into())?;
        offset += 4 + data.len();
        match kind {
            FILE_PASS => return Err(has_password()),
            BOF => depth += 1,
            EOF if depth == 1 => return Ok(records),
            _ => {}
        }
        if depth == 1 {
            records.push(Record { kind, data });
        }
        depth -= usize::from(kind == EOF);
    }
}

fn scan_globals(records: &[Record]) -> Result<Globals, Problem> {
    let mut globals = Globals::default();
    for (index, &record) in records.iter().enumerate() {
        let styles = &mut globals.styles;
        match record.kind {
            BOF => globals.is_biff8 = record.u16(0)? == BIFF8,
            BOUND_SHEET => globals.sheet_starts.push(record.u32(0)? as usize),
            RECALC_ID => globals.is_calculated = true,
            _ if !globals.is_biff8 => {}
            FONT => {
                if styles.struck_fonts.len() == SKIPPED_FONT {
                    styles.struck_fonts.push(false);
                }
                styles.add_font(record)?;
            }
            FORMAT => {
                let format = NumberFormat::parse(&string_at(record, 2)?);
                styles.formats.insert(record.u16(0)?, format);
            }
            XF => {
                let indent = record.u8(8)? & 0x0f;
                styles.add_style(record.u16(0)?, record.u16(2)?, record.u8(6)?, indent);
            }
            SST => {
                let later = records[index + 1..].iter();
                let count = later.take_while(|next| next.kind == CONTINUE).count();
                globals.strings = shared_strings(&records[index..=index + count], styles)?;
            }
            _ => {}
        }
    }
    Ok(globals)
}

fn scan_sheet(
    records: &[Record],
    globals: &Globals,
    budget: &mut CellBudget,
) -> Result<SheetScan, Problem> {
    let mut scan = SheetScan::default();
    for &record in records {
        budget.spend(0)?;
        let index = |offset| record.u16(offset).map(u32::from);
        let look_at = |offset| {
            record.u16(offset).map(|style| CellLook {
                style: style.into(),
                ..CellLook::default()
            })
        };
        match record.kind {
            WS_BOOL => scan.looks.has_group_heads_below = record.u8(0)? & GROUP_HEADS_BELOW != 0,
            ROW => {
                let flags = record.u8(12)?;
                let look = RowLook {
                    group_depth: (flags & ROW_GROUP_DEPTH).into(),
                    is_hidden: flags & ROW_IS_HIDDEN != 0,
                };
                scan.looks.set_row(index(0)?, look);
            }
            MERGE_CELLS => {
                for offset in (2..).step_by(8).take(record.u16(0)?.into()) {
                    scan.looks.merged.push(MergedArea {
                        rows: index(offset)?..=index(offset + 2)?,
                        columns: index(offset + 4)?..=index(offset + 6)?,
                    });
                }
            }
            MUL_RK => {
                let columns = index(2)?..=index(record.data.len() - 2)?;
                if columns.is_empty() {
                    return Err(cut_off());
                }
                for (column, offset) in columns.zip((4..).step_by(6)) {
                    budget.spend(0)?;
                    scan.cells.insert((index(0)?, column), look_at(offset)?);
                }
            }
            NUMBER | RK | LABEL | LABEL_SST | BOOL_ERR | FORMULA => {
                let mut look = look_at(4)?;
                look.formula = (record.kind == FORMULA).then_some(StoredResult::Present);
                if record.kind == LABEL_SST {
                    let string = globals.strings.get(record.u32(6)? as usize);
                    let string = string.ok_or_else(|| damaged("the text of a cell is missing"))?;
                    budget.spend(string.length)?;
                    look.runs = string.runs.clone();
                }
                scan.cells.insert((index(0)?, index(2)?), look);
            }
            _ => {}
        }
    }
    Ok(scan)
}
