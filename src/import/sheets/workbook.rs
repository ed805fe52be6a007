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
        let formats: Vec<_> = reader.styles().iter().map(Shown::of).collect();
        let strikes: Vec<_> = reader.styles().iter().map(strikes).collect();
        let (mut cells, mut struck, mut has_blanks) = (BTreeMap::new(), BTreeSet::new(), false);
        while let Some((found, style)) = reader.next_cell_with_style_id().map_err(damaged)? {
            match cell(
                found.get_value(),
                formats.get(style).unwrap_or(&Shown::Plain),
            ) {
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
            let Some(cell) = cells.get(&merged.start).cloned() else {
                continue;
            };
            for &row in filled
                .range(top..)
                .skip(1)
                .take_while(|&&row| row <= bottom)
            {
                put(&mut cells, (row, column), cell.clone())?;
            }
        }
        let mut rows: Vec<Row> = Vec::new();
        for ((row, column), cell) in cells {
            let (number, placed) = (row as usize + 1, (column as usize, cell));
            match rows.last_mut().filter(|last| last.number == number) {
                Some(last) => last.cells.push(placed),
                None => rows.push(Row {
                    number,
                    cells: vec![placed],
                    is_struck: struck.contains(&row),
                }),
            }
        }
        sheets.push(Sheet {
            name: Some(name),
            rows,
            separator: None,
            has_open_quote: false,
        });
    }
    Ok(sheets)
}

fn damaged(error: impl std::fmt::Display) -> Problem {
    Problem::new(format!(
        "this is no xlsx workbook that can be read: {error}"
    ))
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

/// What a cell's format adds to a code that Excel has stored as a number.
enum Shown {
    Plain,
    /// Zeros for digits and the signs between them: `000` shows 55 as 055.
    Digits(String),
    /// `0.00` shows the position 1.10, which is not 1.1.
    Places(u32),
}

impl Shown {
    fn of(style: &calamine::Style) -> Self {
        let code = style
            .number_format
            .as_ref()
            .map_or("", |format| &format.format_code);
        let is_zeros = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte == b'0');
        let pattern = code.replace(['\\', '"'], "");
        match code.strip_prefix("0.") {
            Some(places) if is_zeros(places) => Self::Places(places.len() as u32),
            _ if pattern.split(['-', ' ']).all(is_zeros) => Self::Digits(pattern),
            _ => Self::Plain,
        }
    }

    fn cell(&self, mut number: Decimal) -> Cell {
        match self {
            Self::Digits(pattern) if number.is_integer() && number.is_sign_positive() => {
                let width = pattern.matches('0').count();
                let digits = format!("{:0>width$}", number.to_string());
                let mut next = digits.chars();
                let text: String = pattern
                    .chars()
                    .filter_map(|c| if c == '0' { next.next() } else { Some(c) })
                    .collect();
                if digits.len() == width && text != number.to_string() {
                    return Cell::Text(text);
                }
            }
            Self::Places(places) if (1..*places).contains(&number.scale()) => {
                number.rescale(*places)
            }
            _ => {}
        }
        Cell::Number(number)
    }
}

fn cell(data: &DataRef, shown: &Shown) -> Option<Cell> {
    let number = |value: f64| {
        // Excel shows 15 digits, and what lies beyond is the noise of binary fractions.
        let exact = Decimal::from_scientific(&format!("{value:.14e}"))
            .ok()
            .map(|number| number.normalize());
        exact.map_or(Cell::Error(value.to_string()), |number| shown.cell(number))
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
