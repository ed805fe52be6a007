//! Reads the sheets of an xlsx file.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{Cursor, Read};

use calamine::{DataRef, Reader, SheetType, Xlsx};
use jiff::civil::Date;
use rust_decimal::Decimal;

use super::{Cell, MOST_CELLS, Row, Sheet};
use crate::model::Problem;

const MOST_UNPACKED_MEGABYTES: u64 = 400;

const UNCALCULATED: &str = "of a formula without a result; open the file in Excel and save it";

pub fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

pub fn sheets(bytes: &[u8]) -> Result<Vec<Sheet>, Problem> {
    check_size(bytes)?;
    let mut book = Xlsx::new(Cursor::new(bytes)).map_err(damaged)?;
    // Excel stores code 055 as the number 55 with the format `000`.
    let width = |style: &calamine::Style| {
        let code = &style.number_format.as_ref()?.format_code;
        code.bytes().all(|byte| byte == b'0').then_some(code.len())
    };
    let strikes =
        |style: &calamine::Style| style.font.as_ref().is_some_and(|font| font.strikethrough);

    let names = book
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.typ == SheetType::WorkSheet)
        .map(|sheet| sheet.name.clone());
    let (mut sheets, mut room) = (Vec::new(), MOST_CELLS);
    let mut put = |cells: &mut BTreeMap<(u32, u32), Cell>, place, cell: Cell| {
        room = room.checked_sub(1 + cell.to_string().len() / 32).ok_or_else(|| {
            Problem::new(
                "the workbook has too much in it: more than five million cells of ordinary size",
            )
        })?;
        cells.insert(place, cell);
        Ok::<_, Problem>(())
    };
    for name in names.collect::<Vec<_>>() {
        // Cell by cell, since a range would take room for the whole rectangle.
        let mut reader = book.worksheet_cells_reader(&name).map_err(damaged)?;
        let widths: Vec<_> = reader.styles().iter().map(width).collect();
        let strikes: Vec<_> = reader.styles().iter().map(strikes).collect();
        let (mut cells, mut struck, mut has_blanks) = (BTreeMap::new(), BTreeSet::new(), false);
        while let Some((found, style)) = reader.next_cell_with_style_id().map_err(damaged)? {
            match cell(found.get_value(), widths.get(style).copied().flatten()) {
                Some(cell) => {
                    put(&mut cells, found.get_position(), cell)?;
                    struck.extend(
                        (strikes.get(style) == Some(&true)).then_some(found.get_position().0),
                    );
                }
                None => has_blanks = true,
            }
        }
        drop(reader);
        // Programs other than Excel write formulas without their results, which look like blanks.
        if has_blanks {
            let mut reader = book.worksheet_cells_reader(&name).map_err(damaged)?;
            while let Some(found) = reader.next_cell_with_formula_metadata().map_err(damaged)? {
                if found.formula.is_some() && found.value == DataRef::Empty {
                    put(&mut cells, found.pos, Cell::Error(UNCALCULATED.into()))?;
                }
            }
        }
        let filled: BTreeSet<_> = cells.keys().map(|&(row, _)| row).collect();
        for merged in book.merge_cells_by_sheet_name(&name).map_err(damaged)? {
            let ((top, column), bottom) = (merged.start, merged.end.0);
            let Some(cell) = cells.get(&merged.start).cloned() else { continue };
            for &row in filled.range(top..).skip(1).take_while(|&&row| row <= bottom) {
                put(&mut cells, (row, column), cell.clone())?;
            }
        }
        let mut rows: Vec<Row> = Vec::new();
        for ((row, column), cell) in cells {
            let (number, placed) = (row as usize + 1, (column as usize, cell));
            match rows.last_mut().filter(|last| last.number == number) {
                Some(last) => last.cells.push(placed),
                None => {
                    rows.push(Row { number, cells: vec![placed], is_struck: struck.contains(&row) })
                }
            }
        }
        sheets.push(Sheet { name: Some(name), rows, separator: None, has_open_quote: false });
    }
    Ok(sheets)
}

fn damaged(error: impl std::fmt::Display) -> Problem {
    Problem::new(format!("this is no xlsx workbook that can be read: {error}"))
}

/// It really unpacks, since an archive can lie about its sizes.
fn check_size(bytes: &[u8]) -> Result<(), Problem> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
    let mut room = MOST_UNPACKED_MEGABYTES << 20;
    for index in 0..archive.len() {
        let mut part = archive.by_index(index).map_err(damaged)?.take(room + 1);
        let size = std::io::copy(&mut part, &mut std::io::sink()).map_err(damaged)?;
        room = room.checked_sub(size).ok_or_else(|| {
            Problem::new(format!(
                "unpacked, the workbook is larger than {MOST_UNPACKED_MEGABYTES} MB"
            ))
        })?;
    }
    Ok(())
}

fn cell(data: &DataRef, padded_to: Option<usize>) -> Option<Cell> {
    let number = |value: f64| {
        // Excel shows 15 digits, and what lies beyond is the noise of binary fractions.
        let exact = Decimal::from_scientific(&format!("{value:.14e}"))
            .ok()
            .map(|number| number.normalize());
        match (exact, padded_to) {
            (Some(whole), Some(width)) if whole.is_integer() && whole.to_string().len() < width => {
                Cell::Text(format!("{:0>width$}", whole.to_string()))
            }
            (Some(number), _) => Cell::Number(number),
            (None, _) => Cell::Error(value.to_string()),
        }
    };
    Some(match data {
        DataRef::Empty => return None,
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            Cell::of_text(text)?
        }
        DataRef::SharedString(text) => Cell::of_text(text)?,
        DataRef::Int(value) => number(*value as f64),
        DataRef::Float(value) => number(*value),
        DataRef::Bool(flag) => Cell::Text(flag.to_string()),
        DataRef::DateTime(moment) if (1.0..2_958_466.0).contains(&moment.as_f64()) => {
            let (year, month, day, ..) = moment.to_ymd_hms_milli();
            Date::new(year as i16, month as i8, day as i8)
                .map_or(number(moment.as_f64()), Cell::Date)
        }
        DataRef::DateTime(moment) => number(moment.as_f64()),
        DataRef::Error(error) => Cell::Error(error.to_string()),
    })
}
