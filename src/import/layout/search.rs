//! Searches a sheet for its tables, and a text file for its separator. `sources` calls this for
//! every file that is no rule set.
//!
//! The main header is the best of the first rows; title rows may stand above it. Further tables may
//! stand above or below the main one, and need clearer evidence.

use super::columns::{Layout, TableKind};
use super::header_row::layout_of;
use super::headers::is_header_word;
use super::mapping::Mapping;
use super::recognised_table::RecognisedTable;
use super::unit_columns::assign_unit_columns;
use crate::import::sheets::{self, Sheet, SheetRow};
use crate::model::{EntryKind, Problem};
use crate::util::text::listed;

/// The main header must be among this many rows from the top.
const MAX_ROWS_TO_HEADER: usize = 50;

/// Only this many bytes of a text are looked at to find its separator.
const MAX_PREVIEW_BYTES: usize = 1 << 20;

/// A header with only one known word may have at most this many columns.
const MAX_COLUMNS_WITH_ONE_KNOWN: usize = 3;

/// Where no header is known, this many rows are looked at to guess what the user meant.
const MAX_GUESSED_ROWS: usize = 5;

/// Cuts a sheet into its tables, from the top. `label` is what messages call the sheet. Fails if
/// the sheet has no known header.
pub fn find_tables(
    label: &str,
    mut sheet: Sheet,
    mappings: &[Mapping],
) -> Result<Vec<RecognisedTable>, Problem> {
    let Some(main) = main_header(&sheet, mappings) else {
        return Err(no_header(&sheet));
    };
    let layouts = all_headers(&sheet, main, mappings);
    // Cutting from the bottom leaves the indices of the headers above as they are.
    let mut tables = Vec::new();
    for (number, mut layout) in layouts.into_iter().enumerate().rev() {
        let start = if number == 0 {
            0
        } else {
            sheet.table_start(layout.header_row)
        };
        let body = &sheet.rows[layout.header_row + 1..];
        assign_unit_columns(&mut layout, body, mappings);
        layout.header_row -= start;
        tables.push(RecognisedTable {
            label: label.into(),
            sheet: sheet.split_off(start),
            layout,
        });
    }
    tables.reverse();
    Ok(tables)
}

/// Finds the separator with which the text has the header with the most known columns. Returns
/// `None` if it has no known header with any.
pub fn find_separator(text: &str, mappings: &[Mapping]) -> Option<u8> {
    let candidates = previews(text).into_iter().filter_map(|sheet| {
        let known = main_header(&sheet, mappings)?.known_columns();
        Some((sheet.separator, known))
    });
    let (separator, _) = first_max_by_key(candidates, |&(_, known)| known)?;
    separator
}

/// Tells whether a text without a known header was still meant as a table: its extension says so,
/// or each of its first lines has a tab.
pub fn looks_like_table(extension: &str, text: &str) -> bool {
    let mut first_lines = preview_text(text).lines().take(MAX_GUESSED_ROWS);
    matches!(extension, "csv" | "tsv" | "tab" | "xls")
        || first_lines.all(|line| line.trim().contains('\t'))
}

/// Returns the error for a text that was meant as a table but has no known header.
pub fn no_header_in_text(text: &str) -> Problem {
    let width = |sheet: &Sheet| likeliest_header(sheet).map(|row| row.cells.len());
    match first_max_by_key(previews(text).into_iter(), width) {
        Some(widest) => no_header(&widest),
        None => Problem::new("the file is empty"),
    }
}

/// Returns the first rows of the text, once for each separator that it may have.
fn previews(text: &str) -> Vec<Sheet> {
    sheets::read_with_each_separator(preview_text(text), MAX_ROWS_TO_HEADER)
}

fn preview_text(text: &str) -> &str {
    &text[..text.floor_char_boundary(MAX_PREVIEW_BYTES)]
}

/// Finds, among the first rows, the one with the most known headers.
fn main_header(sheet: &Sheet, mappings: &[Mapping]) -> Option<Layout> {
    // One known word proves little, unless the row is short and wider than all above it.
    let is_plausible = |layout: &Layout| {
        let width = layout.columns.len();
        let above = &sheet.rows[..layout.header_row];
        layout.known_columns() > 1
            || (width <= MAX_COLUMNS_WITH_ONE_KNOWN
                && above.iter().all(|row| row.cells.len() < width))
    };
    let candidates = sheet
        .rows
        .iter()
        .enumerate()
        .take(MAX_ROWS_TO_HEADER)
        .filter_map(|(index, row)| layout_of(index, row, mappings))
        .filter(is_plausible);
    first_max_by_key(candidates, Layout::known_columns)
}

/// Returns the main header together with those of the tables above and below it, from the top.
fn all_headers(sheet: &Sheet, main: Layout, mappings: &[Mapping]) -> Vec<Layout> {
    let rows = &sheet.rows;
    let main_row = main.header_row;
    let mut layouts = Vec::new();
    for index in 0..main_row {
        if let Some(layout) = clear_header(sheet, index, mappings)
            && is_table_above(sheet, &layout, &main)
        {
            layouts.push(layout);
        }
    }
    layouts.push(main);
    for (index, row) in rows.iter().enumerate().skip(main_row + 1) {
        let is_set_apart = sheet.follows_gap(sheet.table_start(index))
            || row.texts().all(|text| is_header_word(&text));
        if is_set_apart && let Some(layout) = clear_header(sheet, index, mappings) {
            layouts.push(layout);
        }
    }
    // Each page of a printed list repeats the header.
    layouts.dedup_by(|a, b| rows[a.header_row].cells == rows[b.header_row].cells);
    layouts
}

/// Returns the layout for the row at this index, if at least two and more than half of its cells
/// are known headers.
fn clear_header(sheet: &Sheet, index: usize, mappings: &[Mapping]) -> Option<Layout> {
    let layout = layout_of(index, &sheet.rows[index], mappings)?;
    let known = layout.known_columns();
    (known > 1 && 2 * known > layout.columns.len()).then_some(layout)
}

/// Tells a table above the main one from a list's title block. Such a block can look like a table
/// of one row, but never like one of rules.
fn is_table_above(sheet: &Sheet, layout: &Layout, main: &Layout) -> bool {
    let length = (layout.header_row + 1..main.header_row)
        .take_while(|&index| !sheet.follows_gap(index))
        .count();
    layout.kind != main.kind && (length > 1 || layout.kind == TableKind::Entries(EntryKind::Rule))
}

/// Returns the widest of the first rows.
fn likeliest_header(sheet: &Sheet) -> Option<&SheetRow> {
    first_max_by_key(sheet.rows.iter().take(MAX_GUESSED_ROWS), |row| {
        row.cells.len()
    })
}

fn no_header(sheet: &Sheet) -> Problem {
    let texts = likeliest_header(sheet)
        .into_iter()
        .flat_map(SheetRow::texts);
    let headers = listed(texts.map(|text| format!("`{text}`")), 8);
    Problem::new(format!(
        "no row is a header of parts, rules, options, types or steps; the likeliest has {headers}"
    ))
    .help("say what a column holds, as in --column 'Code=when' --column 'Pos=node'".to_owned())
}

/// Returns the first of the candidates with the greatest key. `max_by_key` returns the last.
fn first_max_by_key<T, K: Ord>(
    candidates: impl DoubleEndedIterator<Item = T>,
    key: impl FnMut(&T) -> K,
) -> Option<T> {
    candidates.rev().max_by_key(key)
}
