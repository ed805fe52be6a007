//! Reads a file of orders for `bomproof explode`, which lists the parts of each. An order is a
//! vehicle, given by its options, and how many of it are to be built.
//!
//! The file is a table with a column of options, or has no header and one order on each line.

use std::path::Path;

use rust_decimal::Decimal;

use super::layout::folded;
use super::sheets::cells::whole_number;
use super::sheets::{self, CellMark, QuoteTrouble, Sheet, SheetRow};
use crate::model::{Names, OptionId, Order, Problem, Project, TypeId, type_of_order};
use crate::project_file::{Diagnostic, LoadError, TextEncoding, read_file};

/// The header must be among this many rows from the top.
const MAX_ROWS_TO_HEADER: usize = 50;

/// At most this many unknown names get a "did you mean", since each is compared with all ids.
const MAX_SUGGESTIONS: usize = 25;

// The headers of each column, separated by blanks. They are compared without case and punctuation.
const OPTIONS_HEADERS: &str = "options optionen codes ausstattung";
const NAME_HEADERS: &str = "order orderid ordernumber id name auftrag auftragsnummer";
const TYPE_HEADERS: &str = "type typ baumuster";
const COUNT_HEADERS: &str = "count quantity qty menge anzahl";

/// Where the orders stand in a sheet. The default describes a sheet without a header, in which
/// every cell holds options.
#[derive(Default)]
struct OrderLayout {
    /// The index of the first row below the header.
    first_row: usize,
    /// The index of the first column to the right of the header. All cells from there on hold
    /// options, because an unquoted list such as `A,B,C` in a CSV file spills into further cells.
    width: usize,
    options: Option<usize>,
    name: Option<usize>,
    product_type: Option<usize>,
    count: Option<usize>,
}

impl OrderLayout {
    /// Takes the first row that has a header for the options as the header row.
    fn of(sheet: &Sheet) -> Self {
        for (index, row) in sheet.rows.iter().enumerate().take(MAX_ROWS_TO_HEADER) {
            if let Some(options) = find_column(row, OPTIONS_HEADERS) {
                return Self {
                    first_row: index + 1,
                    width: row.cells.last().map_or(0, |(column, _)| column + 1),
                    options: Some(options),
                    name: find_column(row, NAME_HEADERS),
                    product_type: find_column(row, TYPE_HEADERS),
                    count: find_column(row, COUNT_HEADERS),
                };
            }
        }
        Self::default()
    }

    fn known_columns(&self) -> usize {
        let columns = [self.options, self.name, self.product_type, self.count];
        columns.iter().flatten().count()
    }
}

/// Returns the first column of the row whose cell is one of these headers.
fn find_column(row: &SheetRow, headers: &str) -> Option<usize> {
    let (column, _) = row.cells.iter().find(|(_, cell)| {
        let text = folded(&cell.to_string());
        headers.split(' ').any(|header| header == text)
    })?;
    Some(*column)
}

/// Reads the orders in a file. An order that names no type has `default_type`, or without that the
/// type that its options imply.
pub fn read(
    path: &Path,
    project: &Project,
    default_type: Option<TypeId>,
) -> Result<Vec<Order>, LoadError> {
    let bytes = read_file(path).map_err(|problem| vec![Diagnostic::in_file(path, problem)])?;
    parse(path, &bytes, project, default_type)
}

/// Does the same as [`read`] for a file that is already in memory. Fails with an error for each row
/// that is wrong.
pub fn parse(
    path: &Path,
    bytes: &[u8],
    project: &Project,
    default_type: Option<TypeId>,
) -> Result<Vec<Order>, LoadError> {
    let sheet =
        sheet_of_orders(bytes).map_err(|problem| vec![Diagnostic::in_file(path, problem)])?;
    let layout = OrderLayout::of(&sheet);
    let names = project
        .names_in(project.main_file)
        .suggesting(MAX_SUGGESTIONS);
    let mut orders = Vec::new();
    let mut errors = Vec::new();
    for row in &sheet.rows[layout.first_row..] {
        match read_order(row, &layout, project, &names, default_type) {
            Ok(order) => orders.push(order),
            Err(problem) => {
                let location = format!("{}, row {}", path.display(), row.number);
                errors.push(Diagnostic::in_file(Path::new(&location), problem));
            }
        }
    }
    if errors.is_empty() {
        Ok(orders)
    } else {
        Err(errors.into())
    }
}

/// Returns the sheet of a workbook, or the text read with the separator, that has the most known
/// headers. Of equally good ones it takes the first, and since `max_by_key` takes the last, the
/// candidates are reversed.
fn sheet_of_orders(bytes: &[u8]) -> Result<Sheet, Problem> {
    let known_columns = |sheet: &Sheet| OrderLayout::of(sheet).known_columns();
    let best = if sheets::is_workbook(bytes) {
        let all = sheets::read_workbook(bytes)?;
        all.into_iter().rev().max_by_key(known_columns)
    } else {
        sheets::check_signature(bytes)?;
        let (text, _) =
            TextEncoding::decode(bytes).map_err(|error| Problem::new(error.to_string()))?;
        sheets::check_is_plain_text(&text)?;
        sheets::check_text_size(&text)?;
        let previews = sheets::read_with_each_separator(&text, MAX_ROWS_TO_HEADER);
        let best = previews.into_iter().rev().max_by_key(known_columns);
        best.and_then(|preview| preview.separator)
            .map(|separator| sheets::read_delimited(&text, separator, usize::MAX))
    };
    let Some(sheet) = best.filter(|sheet| !sheet.rows.is_empty()) else {
        return Err(Problem::new("the file is empty"));
    };
    let is_stray_quote = |(_, mark): &(usize, CellMark)| {
        matches!(
            mark,
            CellMark::Quote(QuoteTrouble::Unclosed | QuoteTrouble::SwallowsRows)
        )
    };
    if let Some(row) = sheet
        .rows
        .iter()
        .find(|row| row.marks.iter().any(is_stray_quote))
    {
        return Err(Problem::new(format!(
            "a quote is never closed in row {}",
            row.number
        )));
    }
    Ok(sheet)
}

fn read_order(
    row: &SheetRow,
    layout: &OrderLayout,
    project: &Project,
    names: &Names,
    default_type: Option<TypeId>,
) -> Result<Order, Problem> {
    let mut options = Vec::new();
    for (column, cell) in &row.cells {
        if Some(*column) == layout.options || *column >= layout.width {
            read_options(&cell.to_string(), names, &mut options)?;
        }
    }
    let cell_in = |column: Option<usize>| row.cell(column?);
    let name = match cell_in(layout.name) {
        Some(cell) => cell.to_string(),
        None => format!("row {}", row.number),
    };
    let product_type = match (cell_in(layout.product_type), default_type) {
        (Some(cell), _) => names.resolve(&cell.to_string())?,
        (None, Some(default_type)) => default_type,
        (None, None) => type_of_order(project, &options)?,
    };
    let count = cell_in(layout.count).map_or(Ok(Decimal::ONE), whole_number)?;
    Ok(Order {
        name,
        product_type,
        count,
        options,
    })
}

/// Appends the options that one cell names.
fn read_options(text: &str, names: &Names, options: &mut Vec<OptionId>) -> Result<(), Problem> {
    for piece in text.split([',', ';', '\n', '\t']).map(str::trim) {
        // An id may contain blanks or `+`, so these separate options only where the whole is no id.
        if let Ok(option) = names.suggesting(0).resolve_ordered(piece) {
            options.push(option);
            continue;
        }
        for word in piece.split([' ', '+']).filter(|word| !word.is_empty()) {
            options.push(names.resolve_ordered(word)?);
        }
    }
    Ok(())
}
