//! Cuts sheets into tables, and decides what each is. `sources` calls this for every file that is no
//! rule set.

use std::path::Path;

use super::answers::translating::{skip_rows, translate};
use super::answers::{Answers, SheetAnswers};
use super::columns::TableKind;
use super::declared::Declared;
use super::draft::roles;
use super::draft::{Draft, Headers};
use super::evidence;
use super::evidence::blocks::find_blocks;
use super::evidence::unit_columns::assign_unit_columns;
use super::header_search::{
    self, MAX_ROWS_TO_HEADER, best_row, first_max_by_key, layout_by_words, widest_row,
};
use super::recognised_table::RecognisedTable;
use super::variant_tables;
use crate::import::sheets::{self, Sheet};
use crate::model::EntryKind;

/// Only this many bytes of a text are looked at to find its separator.
const MAX_PREVIEW_BYTES: usize = 1 << 20;

/// A text is meant as a table if each of so many first lines has a tab.
const LINES_WITH_TABS: usize = 5;

/// Cuts a sheet into its tables, from the top. Their layouts are only those that the headers give.
pub fn find_tables(path: &Path, mut sheet: Sheet, answers: SheetAnswers) -> Vec<RecognisedTable> {
    let label = match &sheet.name {
        Some(name) => format!("{}, sheet {name}", path.display()),
        None => path.display().to_string(),
    };
    let found = header_search::all_headers(&sheet, answers);
    // Cutting from the bottom leaves the indices of the headers above as they are.
    let mut tables = Vec::new();
    for (number, header) in found.into_iter().enumerate().rev() {
        let start = if number == 0 {
            0
        } else {
            sheet.table_start(header.rows.start)
        };
        tables.push(RecognisedTable {
            path: path.into(),
            label: label.clone(),
            name: answers.sheet.into(),
            sheet: sheet.split_off(start),
            header_rows: header.rows.start - start..header.rows.end - start,
            layout: layout_by_words(&header.headers, answers),
            headers: header.headers,
            skipped_rows: Vec::new(),
        });
    }
    tables.reverse();
    tables
}

/// Decides the layouts of all tables from their cells, and returns what the tables declare.
pub fn examine_tables(tables: &mut Vec<RecognisedTable>, answers: &Answers) -> Declared {
    // The headers mostly tell the tables of families, which spares examining the variant tables.
    variant_tables::recognise(tables, answers, false);
    let may_declare = |table: &RecognisedTable| table.layout.kind != TableKind::PARTS;
    for table in tables.iter_mut().filter(|table| may_declare(table)) {
        examine(table, answers, &Declared::default());
    }
    variant_tables::recognise(tables, answers, true);
    for table in tables.iter_mut().filter(|_| !answers.words.is_empty()) {
        examine(table, answers, &Declared::default());
        skip_rows(table, &answers.words);
        translate(table, &answers.words);
        examine(table, answers, &Declared::default());
    }
    let declared = Declared::of(tables);
    for table in tables.iter_mut() {
        examine(table, answers, &declared);
    }
    if !answers.is_flat && !answers.goes_by_headers {
        find_blocks(tables);
    }
    Declared::of(tables)
}

fn examine(table: &mut RecognisedTable, answers: &Answers, declared: &Declared) {
    let is_settings = table.layout.kind == TableKind::Settings;
    // An export has a column for every key, and `note` is the last.
    let is_export = table.layout.has_export_headers()
        && table.headers.texts.values().any(|header| header == "note");
    let is_of_doubts = table.layout.kind == TableKind::Entries(EntryKind::Doubt);
    let is_of_variants = matches!(table.layout.kind, TableKind::Variants(_));
    if is_of_variants || is_settings || is_export || is_of_doubts {
        return;
    }
    let answers = answers.for_sheet(&table.name);
    let rows = table.entry_rows().collect();
    let mut draft = Draft::new(&table.headers, rows, answers);
    if !answers.all.goes_by_headers {
        evidence::examine(&mut draft, declared);
    }
    let mut layout = roles::layout_of(draft);
    assign_unit_columns(&mut layout, table.body());
    table.layout = layout;
}

/// Finds the separator with which the text has the best header. Returns `None` if the text is no
/// table: it has no known header, and neither its extension, its tabs nor the user say that it is one.
pub fn find_separator(text: &str, extension: &str, answers: SheetAnswers) -> Option<u8> {
    let preview = &text[..text.floor_char_boundary(MAX_PREVIEW_BYTES)];
    let mut first_lines = preview.lines().take(LINES_WITH_TABS);
    let is_table = matches!(extension, "csv" | "tsv" | "tab" | "xls")
        || first_lines.all(|line| line.trim().contains('\t'))
        || answers.role().is_some();
    let sheets = sheets::read_with_each_separator(preview, MAX_ROWS_TO_HEADER);
    let width_at = |sheet: &Sheet, index: usize| sheet.rows[index].cells.len();
    let with_header = sheets.iter().filter_map(|sheet| {
        let (index, score) = best_row(sheet, answers)?;
        // A footnote such as "Note: ..." has a known word too.
        if score.known < 2 && index > 0 && index + 1 == sheet.rows.len() {
            return None;
        }
        let is_known = score.known > 1
            || (score.known > 0 && {
                let headers = Headers::of_row(&sheet.rows[index]);
                layout_by_words(&headers, answers).kind != TableKind::Unread
            });
        // A line that is not split at all may still have a known word in it.
        let width = width_at(sheet, index);
        (is_known || (is_table && width > 1)).then_some((sheet, score))
    });
    if let Some((sheet, ..)) = first_max_by_key(with_header, |&(_, score)| score) {
        return sheet.separator;
    }
    let width = |sheet: &&Sheet| widest_row(sheet).map(|index| width_at(sheet, index));
    first_max_by_key(sheets.iter().filter(|_| is_table), width)?.separator
}
