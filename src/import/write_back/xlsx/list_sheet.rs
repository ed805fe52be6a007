//! Writes the list of changes as the XML of a worksheet. Every cell of it is text.

use jiff::civil::Date;

use super::MAX_CELL_LENGTH;
use super::styles::Styles;
use super::worksheet::cell_xml;
use crate::import::sheets::{Cell, OutputTable};

/// A column is made wide enough for at most this many characters. Longer texts wrap.
const MAX_COLUMN_CHARACTERS: usize = 44;

/// The height of a line of text, and the greatest height that Excel allows a row, in points.
const LINE_HEIGHT: usize = 15;
const MAX_ROW_HEIGHT: usize = 409;

/// Returns the part for the table, in the XML namespace that the workbook has.
pub fn part(table: &OutputTable, namespace: &str, styles: &mut Styles) -> String {
    let mut rows = vec![table.header.clone()];
    rows.extend(table.rows.iter().flat_map(|row| within_cell_limit(row)));

    let mut columns = String::new();
    for column in 0..table.header.len() {
        let texts = rows.iter().filter_map(|row| row.get(column));
        let lengths = texts
            .flat_map(|text| text.lines())
            .map(|line| line.chars().count());
        let width = lengths.max().unwrap_or(0).min(MAX_COLUMN_CHARACTERS) + 3;
        let number = column + 1;
        columns += &format!(
            "<col min=\"{number}\" max=\"{number}\" width=\"{width}\" customWidth=\"1\"/>"
        );
    }
    let (header_format, body_format) = (styles.wrapping(true), styles.wrapping(false));
    let mut data = String::new();
    for (number, row) in (1..).zip(rows) {
        let format = if number == 1 {
            header_format
        } else {
            body_format
        };
        let height = height(&row);
        data += &format!("<row r=\"{number}\" ht=\"{height}\" customHeight=\"1\">");
        for (column, text) in row
            .into_iter()
            .enumerate()
            .filter(|(_, text)| !text.is_empty())
        {
            let cell = Cell::Text(text);
            data += &cell_xml("", (number, column), format, Some(&cell), Date::ZERO);
        }
        data += "</row>";
    }
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n\
         <worksheet xmlns=\"{namespace}\"><sheetPr><pageSetUpPr fitToPage=\"1\"/></sheetPr>\
         <sheetViews><sheetView workbookViewId=\"0\">\
         <pane ySplit=\"1\" topLeftCell=\"A2\" activePane=\"bottomLeft\" state=\"frozen\"/>\
         </sheetView></sheetViews><cols>{columns}</cols><sheetData>{data}</sheetData>\
         <pageSetup orientation=\"landscape\" fitToHeight=\"0\"/></worksheet>"
    )
}

/// Returns the height that shows all lines of a row. Not every spreadsheet works that out itself.
fn height(row: &[String]) -> usize {
    let wrapped = |line: &str| line.chars().count().div_ceil(MAX_COLUMN_CHARACTERS).max(1);
    let lines = row.iter().map(|text| text.lines().map(wrapped).sum());
    (lines.max().unwrap_or(0) * LINE_HEIGHT).clamp(LINE_HEIGHT, MAX_ROW_HEIGHT)
}

/// Returns the texts of a row. One that is too long for a cell goes on in further rows.
fn within_cell_limit(row: &[Cell]) -> Vec<Vec<String>> {
    let mut rows = vec![vec![String::new(); row.len()]];
    for (column, cell) in row.iter().enumerate() {
        let characters: Vec<char> = cell.to_string().chars().collect();
        // Excel counts some characters as two.
        for (index, piece) in characters.chunks(MAX_CELL_LENGTH / 2).enumerate() {
            if index == rows.len() {
                rows.push(vec![String::new(); row.len()]);
            }
            rows[index][column] = piece.iter().collect();
        }
    }
    rows
}
