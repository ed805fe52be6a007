//! Makes one cell of the value that a workbook stores and the look that it gives it.

use calamine::{DataRef, ExcelDateTime};
use jiff::civil::Date;
use rust_decimal::Decimal;

use super::looks::{CellStyle, TextRun};
use crate::import::sheets::cell_mark::CellMark;
use crate::import::sheets::sheet::{Cell, leading_blanks};

/// Excel's number for the day after 31 December 9999, which is its last date.
const END_OF_EXCEL_DATES: f64 = 2_958_466.0;

/// Excel keeps 15 digits, so a whole number from this one on may have lost some.
const FIRST_INEXACT_NUMBER: f64 = 1e15;

/// A cell with all that its row stores about it.
#[derive(Clone)]
pub struct ShownCell {
    pub cell: Cell,
    pub indent: usize,
    pub marks: Vec<CellMark>,
}

impl From<Cell> for ShownCell {
    fn from(cell: Cell) -> Self {
        Self {
            cell,
            indent: 0,
            marks: Vec::new(),
        }
    }
}

/// Returns `None` for a cell that looks empty. If there are runs, they are the value.
pub fn shown_cell(
    data: &DataRef,
    style: &CellStyle,
    runs: Option<&[TextRun]>,
) -> Option<ShownCell> {
    let mut shown = match runs {
        Some(runs) => rich_text_cell(runs, style.is_struck)?,
        None => {
            let mut shown = plain_cell(data, style)?;
            shown
                .marks
                .extend(style.is_struck.then_some(CellMark::Struck));
            shown
        }
    };
    shown.indent += style.indent;
    Some(shown)
}

fn plain_cell(data: &DataRef, style: &CellStyle) -> Option<ShownCell> {
    Some(match data {
        DataRef::Empty => return None,
        DataRef::String(text) | DataRef::DurationIso(text) => text_cell(text)?,
        DataRef::SharedString(text) => text_cell(text)?,
        DataRef::Int(value) => number_cell(*value as f64, style),
        DataRef::Float(value) => number_cell(*value, style),
        DataRef::Bool(flag) => Cell::Text(flag.to_string()).into(),
        DataRef::DateTimeIso(text) => match text.get(..10).and_then(|day| day.parse().ok()) {
            Some(date) => Cell::Date(date).into(),
            None => text_cell(text)?,
        },
        DataRef::DateTime(moment) => match date_of(moment) {
            Some(date) => Cell::Date(date).into(),
            None => {
                let mut time = number_cell(moment.as_f64(), &CellStyle::default());
                time.marks.push(CellMark::ConvertedNumber);
                time
            }
        },
        DataRef::Error(error) => Cell::Error(error.to_string()).into(),
    })
}

fn text_cell(text: &str) -> Option<ShownCell> {
    Some(ShownCell {
        indent: leading_blanks(text),
        ..Cell::of_text(text)?.into()
    })
}

/// Leaves out what is struck through, unless that is all of the text.
fn rich_text_cell(runs: &[TextRun], is_cell_struck: bool) -> Option<ShownCell> {
    let (mut whole, mut kept, mut struck) = (String::new(), String::new(), String::new());
    for run in runs {
        whole.push_str(&run.text);
        if run.is_struck.unwrap_or(is_cell_struck) {
            struck.push_str(&run.text);
            // A struck blank or line break still keeps the words around it apart.
            if run.text.contains(char::is_whitespace)
                && kept.ends_with(|c: char| !c.is_whitespace())
            {
                kept.push(' ');
            }
        } else if kept.ends_with(' ') && !struck.is_empty() {
            kept.push_str(run.text.trim_start_matches(' '));
        } else {
            kept.push_str(&run.text);
        }
    }
    let mut shown = text_cell(&whole)?;
    if !struck.trim().is_empty() {
        shown.marks.push(match Cell::of_text(&kept) {
            Some(cell) => {
                shown.cell = cell;
                CellMark::StruckPart(struck.trim().into())
            }
            None => CellMark::Struck,
        });
    }
    Some(shown)
}

/// Returns `None` for a time of day, and for a number that is beyond all dates.
fn date_of(moment: &ExcelDateTime) -> Option<Date> {
    if !(1.0..END_OF_EXCEL_DATES).contains(&moment.as_f64()) {
        return None;
    }
    let (year, month, day, ..) = moment.to_ymd_hms_milli();
    Date::new(year as i16, month as i8, day as i8).ok()
}

fn number_cell(value: f64, style: &CellStyle) -> ShownCell {
    let Some(number) = decimal_of(value) else {
        return Cell::Error(format!("{value:E}")).into();
    };
    let (cell, mark) = style.format.apply(number);
    let is_inexact = value.abs() >= FIRST_INEXACT_NUMBER;
    let inexact = is_inexact.then_some(CellMark::ConvertedNumber);
    ShownCell {
        marks: mark.into_iter().chain(inexact).collect(),
        ..cell.into()
    }
}

/// Rounds to the 15 digits that Excel shows. What lies beyond is the noise of binary fractions.
fn decimal_of(value: f64) -> Option<Decimal> {
    let number = Decimal::from_scientific(&format!("{value:.14e}")).ok()?;
    Some(number.normalize())
}
