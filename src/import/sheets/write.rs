//! Writes tables as CSV or xlsx, for exports and reports.
//!
//! Text must stay text when a spreadsheet opens the file. In CSV, a cell that would run as a
//! formula is therefore guarded with an apostrophe in front, which the reader takes off again.

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, Worksheet, XlsxError};

use super::sheet::Cell;
use crate::model::Problem;

/// The width of a column is chosen to fit the cells of this many rows.
const MAX_MEASURED_ROWS: usize = 500;

/// A column is made wide enough for at most this many characters.
const MAX_COLUMN_CHARACTERS: usize = 60;

/// A table that is to be written as a CSV file, or as one sheet of a workbook.
#[derive(Clone, Debug)]
pub struct OutputTable {
    /// The name of the sheet. Excel allows at most 31 plain characters.
    pub name: String,
    /// The rows above the header. An empty row sets them apart from it.
    pub titles: Vec<Vec<Cell>>,
    pub header: Vec<String>,
    /// The rows below the header. An empty text stands for an empty cell.
    pub rows: Vec<Vec<Cell>>,
}

impl OutputTable {
    pub fn new<S: ToString>(name: &str, header: impl IntoIterator<Item = S>) -> Self {
        Self {
            name: name.into(),
            titles: Vec::new(),
            header: header.into_iter().map(|title| title.to_string()).collect(),
            rows: Vec::new(),
        }
    }

    /// Returns the index of the header's row.
    fn header_row(&self) -> u32 {
        (self.titles.len() + usize::from(!self.titles.is_empty())) as u32
    }

    /// Appends a row in which every cell is text.
    pub fn push_texts<S: AsRef<str>>(&mut self, row: impl IntoIterator<Item = S>) {
        self.rows
            .push(row.into_iter().map(|text| text.as_ref().into()).collect());
    }
}

/// Tells whether a spreadsheet would run the text as a formula. Such a text with apostrophes in
/// front counts too, since it would otherwise lose one when it is read back.
pub fn needs_guard(text: &str) -> bool {
    text.trim_start_matches('\'')
        .trim_start_matches(' ')
        .starts_with(['=', '+', '-', '@', '\t', '\r'])
}

/// Returns the text of a CSV field without the apostrophe that guards it, and without the `="055"`
/// in which other programs wrap a code to keep its zeros.
pub(super) fn unguarded(field: &str) -> &str {
    if let Some(inner) = field
        .strip_prefix("=\"")
        .and_then(|rest| rest.strip_suffix('"'))
        && !inner.contains('"')
    {
        return inner;
    }
    match field.strip_prefix('\'') {
        Some(rest) if needs_guard(rest) => rest,
        _ => field,
    }
}

/// Returns the table as CSV in UTF-8. It has a byte-order mark, without which Excel assumes a code
/// page.
pub fn csv(table: &OutputTable) -> Result<Vec<u8>, Problem> {
    let mut writer = csv::WriterBuilder::new()
        .flexible(true)
        .terminator(csv::Terminator::CRLF)
        .quote_style(csv::QuoteStyle::NonNumeric)
        .from_writer(Vec::from("\u{feff}"));
    let header: Vec<Cell> = table
        .header
        .iter()
        .map(|title| title.as_str().into())
        .collect();
    let gap = (!table.titles.is_empty()).then(|| vec![Cell::from("")]);
    for row in table
        .titles
        .iter()
        .chain(&gap)
        .chain([&header])
        .chain(&table.rows)
    {
        writer
            .write_record(row.iter().map(csv_field))
            .map_err(|error| Problem::new(error.to_string()))?;
    }
    writer
        .into_inner()
        .map_err(|error| Problem::new(error.to_string()))
}

/// Returns the cell's text without control characters, and guarded if it needs to be.
fn csv_field(cell: &Cell) -> String {
    let Cell::Text(text) = cell else {
        return cell.to_string();
    };
    let is_unprintable = |c: char| c.is_control() && !matches!(c, '\n' | '\t');
    let text = text.replace(is_unprintable, "\u{fffd}");
    if needs_guard(&text) {
        format!("'{text}")
    } else {
        text
    }
}

/// Returns a workbook with one sheet for each table.
pub fn xlsx(tables: &[OutputTable]) -> Result<Vec<u8>, Problem> {
    let mut book = Workbook::new();
    for table in tables {
        write_sheet(book.add_worksheet(), table)?;
    }
    book.save_to_buffer()
        .map_err(|error| Problem::new(error.to_string()))
}

/// The formats of the cells in a written sheet.
struct CellFormats {
    header: Format,
    text: Format,
    date: Format,
}

fn write_sheet(sheet: &mut Worksheet, table: &OutputTable) -> Result<(), Problem> {
    let does_not_fit = |row: u32, error: XlsxError| {
        Problem::new(format!(
            "row {} of `{}` does not fit into Excel: {error}",
            row + 1,
            table.name
        ))
        .help("CSV has no such limit".to_owned())
    };
    let formats = CellFormats {
        header: Format::new().set_bold(),
        // The format `@` keeps a cell text when someone types into it.
        text: Format::new().set_num_format("@"),
        date: Format::new().set_num_format("yyyy-mm-dd"),
    };
    write_header(sheet, table, &formats).map_err(|error| does_not_fit(0, error))?;
    let header_row = table.header_row();
    for (row, cells) in (0..)
        .zip(&table.titles)
        .chain((header_row + 1..).zip(&table.rows))
    {
        for (column, cell) in (0..).zip(cells) {
            write_cell(sheet, row, column, cell, &formats)
                .map_err(|error| does_not_fit(row, error))?;
        }
    }
    let last_row = header_row + table.rows.len() as u32;
    let last_column = table.header.len().saturating_sub(1) as u16;
    sheet
        .autofilter(header_row, 0, last_row, last_column)
        .map_err(|error| does_not_fit(0, error))?;
    Ok(())
}

/// Names the sheet, writes a header row that stays in view, and sets the widths of the columns.
fn write_header(
    sheet: &mut Worksheet,
    table: &OutputTable,
    formats: &CellFormats,
) -> Result<(), XlsxError> {
    sheet
        .set_name(&table.name)?
        .set_freeze_panes(table.header_row() + 1, 0)?;
    for (column, title) in (0..).zip(&table.header) {
        let longest = table
            .rows
            .iter()
            .take(MAX_MEASURED_ROWS)
            .filter_map(|row| row.get(usize::from(column)))
            .map(|cell| cell.to_string().chars().count())
            .max()
            .unwrap_or(0);
        let width = longest.max(title.len() + 2).min(MAX_COLUMN_CHARACTERS) + 2;
        sheet.write_string_with_format(table.header_row(), column, title, &formats.header)?;
        sheet.set_column_width(column, width as f64)?;
    }
    Ok(())
}

/// Writes a number or date as such if Excel can hold it exactly, and anything else as text. Excel
/// keeps 15 digits, and has no right dates before March 1900.
fn write_cell(
    sheet: &mut Worksheet,
    row: u32,
    column: u16,
    cell: &Cell,
    formats: &CellFormats,
) -> Result<(), XlsxError> {
    match cell {
        Cell::Text(text) if text.is_empty() => {}
        Cell::Number(number)
            if number.mantissa().abs() < 10i128.pow(15)
                && let Ok(value) = number.to_string().parse::<f64>() =>
        {
            sheet.write_number(row, column, value)?;
        }
        Cell::Date(date)
            if date.year() > 1900
                && let Ok(date) = ExcelDateTime::from_ymd(
                    date.year() as u16,
                    date.month() as u8,
                    date.day() as u8,
                ) =>
        {
            sheet.write_datetime_with_format(row, column, date, &formats.date)?;
        }
        other => {
            sheet.write_string_with_format(row, column, other.to_string(), &formats.text)?;
        }
    }
    Ok(())
}
