//! Writes tables so that text stays text when a spreadsheet opens them.

use rust_xlsxwriter::{ExcelDateTime, Format, Workbook, XlsxError};

use super::Cell;
use crate::model::Problem;

#[derive(Clone, Debug)]
pub struct OutputTable {
    /// At most 31 plain characters, as Excel demands.
    pub name: String,
    pub header: Vec<String>,
    /// An empty text is an empty cell.
    pub rows: Vec<Vec<Cell>>,
}

impl OutputTable {
    pub fn new<S: ToString>(name: &str, header: impl IntoIterator<Item = S>) -> Self {
        Self {
            name: name.into(),
            header: header.into_iter().map(|title| title.to_string()).collect(),
            rows: Vec::new(),
        }
    }

    pub fn push_texts<S: AsRef<str>>(&mut self, row: impl IntoIterator<Item = S>) {
        self.rows
            .push(row.into_iter().map(|text| text.as_ref().into()).collect());
    }
}

/// A spreadsheet would run it as a formula, or else it begins like a text that is guarded against that.
fn needs_guard(text: &str) -> bool {
    text.trim_start_matches('\'')
        .trim_start_matches(' ')
        .starts_with(['=', '+', '-', '@', '\t', '\r'])
}

/// Without the apostrophe that guards it, or the `="055"` that keeps its zeros.
pub(super) fn unguarded(text: &str) -> &str {
    let as_formula = text
        .strip_prefix("=\"")
        .and_then(|rest| rest.strip_suffix('"'))
        .filter(|inner| !inner.contains('"'));
    as_formula
        .or(text.strip_prefix('\'').filter(|rest| needs_guard(rest)))
        .unwrap_or(text)
}

/// UTF-8 with a byte-order mark, without which Excel assumes a code page.
pub fn csv(table: &OutputTable) -> Result<Vec<u8>, Problem> {
    let mut writer = csv::WriterBuilder::new()
        .terminator(csv::Terminator::CRLF)
        .quote_style(csv::QuoteStyle::NonNumeric)
        .from_writer(Vec::from("\u{feff}"));
    let field = |cell: &Cell| match cell {
        Cell::Text(text) => {
            let text: String = text
                .chars()
                .map(|c| {
                    if c.is_control() && !matches!(c, '\n' | '\t') {
                        char::REPLACEMENT_CHARACTER
                    } else {
                        c
                    }
                })
                .collect();
            if needs_guard(&text) {
                format!("'{text}")
            } else {
                text
            }
        }
        other => other.to_string(),
    };
    let header = table
        .header
        .iter()
        .map(|title| title.as_str().into())
        .collect();
    let failed = |error: &dyn std::fmt::Display| Problem::new(error.to_string());
    for row in std::iter::once(&header).chain(&table.rows) {
        writer
            .write_record(row.iter().map(field))
            .map_err(|error| failed(&error))?;
    }
    writer.into_inner().map_err(|error| failed(&error))
}

pub fn xlsx(tables: &[OutputTable]) -> Result<Vec<u8>, Problem> {
    let mut book = Workbook::new();
    for table in tables {
        add_sheet(&mut book, table)?;
    }
    book.save_to_buffer()
        .map_err(|error| Problem::new(error.to_string()))
}

fn add_sheet(book: &mut Workbook, table: &OutputTable) -> Result<(), Problem> {
    let failed = |row: usize| {
        move |error: XlsxError| {
            Problem::new(format!(
                "row {} of `{}` does not fit into Excel: {error}",
                row + 1,
                table.name
            ))
            .help("CSV has no such limit".to_owned())
        }
    };
    // The format `@` keeps a cell text when someone types into it.
    let [title, text, day] = [
        Format::new().set_bold(),
        Format::new().set_num_format("@"),
        Format::new().set_num_format("yyyy-mm-dd"),
    ];
    let sheet = book.add_worksheet();
    sheet
        .set_name(&table.name)
        .and_then(|sheet| sheet.set_freeze_panes(1, 0))
        .map_err(failed(0))?;
    for (column, name) in (0..).zip(&table.header) {
        let lengths = table
            .rows
            .iter()
            .take(500)
            .filter_map(|row| Some(row.get(usize::from(column))?.to_string().chars().count()));
        let width = lengths.max().unwrap_or(0).max(name.len() + 2).min(60) + 2;
        sheet
            .write_string_with_format(0, column, name, &title)
            .and_then(|sheet| sheet.set_column_width(column, width as f64))
            .map_err(failed(0))?;
    }
    for (row, cells) in (1..).zip(&table.rows) {
        for (column, cell) in (0..).zip(cells) {
            let written = match cell {
                Cell::Text(own) if own.is_empty() => continue,
                // Excel keeps 15 digits, and has no dates before March 1900.
                Cell::Number(number)
                    if number.mantissa().abs() < 10i128.pow(15)
                        && let Ok(value) = number.to_string().parse::<f64>() =>
                {
                    sheet.write_number(row, column, value)
                }
                Cell::Date(date)
                    if date.year() > 1900
                        && let Ok(date) = ExcelDateTime::from_ymd(
                            date.year() as u16,
                            date.month() as u8,
                            date.day() as u8,
                        ) =>
                {
                    sheet.write_datetime_with_format(row, column, date, &day)
                }
                other => sheet.write_string_with_format(row, column, other.to_string(), &text),
            };
            written.map_err(failed(row as usize))?;
        }
    }
    sheet
        .autofilter(
            0,
            0,
            table.rows.len() as u32,
            table.header.len().saturating_sub(1) as u16,
        )
        .map(drop)
        .map_err(failed(0))
}
