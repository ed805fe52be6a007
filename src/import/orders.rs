//! Reads a file of orders: a table with a column of options, or one order on each line.

use std::path::Path;

use rust_decimal::Decimal;

use super::layout::headers::folded;
use super::sheets::cells::whole_number;
use super::sheets::{self, Cell, Row, Sheet};
use crate::model::{OptionId, Order, Problem, Project, TypeId, type_of_order};
use crate::project_file::{Diagnostic, LoadError, TextEncoding};

/// For the options, the order's name, its type and its count.
const HEADERS: [&str; 4] = [
    "options optionen codes ausstattung",
    "order orderid ordernumber id name auftrag auftragsnummer",
    "type typ baumuster",
    "count quantity qty menge anzahl",
];

type Columns = [Option<usize>; 4];

fn header(sheet: &Sheet) -> Option<(usize, Columns)> {
    let columns = |row: &Row| {
        HEADERS.map(|words| {
            row.cells
                .iter()
                .find(|(_, cell)| {
                    words
                        .split(' ')
                        .any(|word| word == folded(&cell.to_string()))
                })
                .map(|&(index, _)| index)
        })
    };
    sheet
        .rows
        .iter()
        .take(50)
        .map(columns)
        .enumerate()
        .find(|(_, columns)| columns[0].is_some())
}

/// `usual_type` is for orders that name none.
pub fn read(
    path: &Path,
    project: &Project,
    usual_type: Option<TypeId>,
) -> Result<Vec<Order>, LoadError> {
    let bytes = crate::project_file::read_file(path)
        .map_err(|problem| vec![Diagnostic::in_file(path, problem)])?;
    parse(path, &bytes, project, usual_type)
}

fn sheets(bytes: &[u8]) -> Result<Vec<Sheet>, Problem> {
    if sheets::is_workbook(bytes) {
        return sheets::sheets(bytes);
    }
    let (text, _) = TextEncoding::decode(bytes).map_err(|error| Problem::new(error.to_string()))?;
    sheets::check_size(&text)?;
    let best = sheets::readings(&text, 50, None)
        .collect::<Vec<_>>()
        .into_iter()
        .rev()
        .max_by_key(known_columns);
    Ok(sheets::readings(&text, usize::MAX, best.and_then(|sheet| sheet.separator)).collect())
}

fn known_columns(sheet: &Sheet) -> usize {
    header(sheet).map_or(0, |(_, columns)| columns.iter().flatten().count())
}

pub fn parse(
    path: &Path,
    bytes: &[u8],
    project: &Project,
    usual_type: Option<TypeId>,
) -> Result<Vec<Order>, LoadError> {
    let in_file = |problem| LoadError::from(vec![Diagnostic::in_file(path, problem)]);
    let mut sheets = sheets(bytes).map_err(in_file)?;
    sheets.reverse();
    let sheet = sheets
        .iter()
        .max_by_key(|sheet| known_columns(sheet))
        .filter(|sheet| !sheet.rows.is_empty())
        .ok_or_else(|| in_file(Problem::new("the file is empty")))?;
    if sheet.has_open_quote {
        return Err(in_file(Problem::new("a quote is never closed")));
    }
    let (first, columns) =
        header(sheet).map_or((0, [None; 4]), |(row, columns)| (row + 1, columns));
    // Where options are separated like the cells, they run on past the header's last column.
    let width = first
        .checked_sub(1)
        .and_then(|header| sheet.rows[header].cells.last())
        .map_or(0, |(index, _)| index + 1);
    let (names, mut errors) = (project.names().suggesting(25), Vec::new());
    let order = |row: &Row| {
        let [_, name, product_type, count] = columns.map(|column| row.cell(column?));
        let mut options = Vec::new();
        for (_, cell) in row
            .cells
            .iter()
            .filter(|&&(index, _)| Some(index) == columns[0] || index >= width)
        {
            for item in cell
                .to_string()
                .split([',', ';', '\n', '\t'])
                .map(str::trim)
            {
                match names.suggesting(0).resolve(item) {
                    Ok(option) => options.push(option),
                    Err(_) => options.extend(
                        item.split([' ', '+'])
                            .filter(|word| !word.is_empty())
                            .map(|word| names.resolve::<OptionId>(word))
                            .collect::<Result<Vec<_>, _>>()?,
                    ),
                }
            }
        }
        let product_type = product_type
            .map(|cell| names.resolve(&cell.to_string()))
            .or(usual_type.map(Ok));
        Ok(Order {
            name: name.map_or(format!("row {}", row.number), Cell::to_string),
            product_type: product_type.unwrap_or_else(|| type_of_order(project, &options))?,
            count: count.map_or(Ok(Decimal::ONE), whole_number)?,
            options,
        })
    };
    let read = sheet.rows[first..].iter().filter_map(|row| {
        order(row)
            .map_err(|problem: Problem| {
                errors.push(Diagnostic::in_file(
                    Path::new(&format!("{}, row {}", path.display(), row.number)),
                    problem,
                ))
            })
            .ok()
    });
    let orders = read.collect();
    if errors.is_empty() {
        Ok(orders)
    } else {
        Err(errors.into())
    }
}
