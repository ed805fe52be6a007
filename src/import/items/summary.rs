//! Tells the user what was read of one table, and what was not. `rows.rs` calls each of these
//! functions once it has parsed the table, so that nothing is left out silently.

use std::collections::BTreeSet;
use std::path::Path;

use super::rows::ParsedRow;
use crate::import::builder::{ImportBuilder, SourceLocation, Topic};
use crate::import::layout::{ColumnRole, RecognisedTable, TableKind};
use crate::import::sheets::cells::ValidTo;
use crate::import::sheets::{CellMark, SheetRow, column_letters};
use crate::model::{EntryKind, Item, Key, Problem};
use crate::util::text::{counted, listed};

/// If more rows of several cells stand above the header, they are more likely a table that was not
/// recognised than a title.
const MAX_WIDE_TITLE_ROWS: usize = 4;

/// Notes how many rows were read as entries of this kind, and what each column was taken for.
pub fn note_what_was_read(table: &RecognisedTable, row_count: usize, builder: &mut ImportBuilder) {
    let entries = table.layout.kind.rows_noun();
    let mut columns = Vec::new();
    for column in &table.layout.columns {
        let Some(name) = table.layout.role_name(column) else {
            continue;
        };
        if matches!(table.layout.kind, TableKind::Variants(_)) {
            columns.push(column.header.clone());
        } else if name == column.header {
            columns.push(name);
        } else if column.header.is_empty() {
            columns.push(format!("{} as {name}", column_letters(column.index)));
        } else {
            columns.push(format!("{} as {name}", column.header));
        }
    }
    let rows = counted(row_count, "row");
    let text = format!(
        "{}: {rows} of {entries}, with {}",
        table.label,
        listed(columns, 30)
    );
    builder.note(Topic::Read, text);
}

/// Notes the rows with these numbers as titles or remarks.
pub fn note_rows_left_out(table: &RecognisedTable, numbers: &[usize], builder: &mut ImportBuilder) {
    if numbers.is_empty() {
        return;
    }
    let wide_title_rows = table
        .title_rows()
        .iter()
        .filter(|row| row.cells.len() > 1)
        .count();
    let topic = if wide_title_rows > MAX_WIDE_TITLE_ROWS {
        Topic::Doubt
    } else {
        Topic::Ignored
    };
    let rows = listed(numbers.iter().map(usize::to_string), 10);
    builder.note(
        topic,
        format!("{}: titles or notes in row {rows}", table.label),
    );
}

/// Notes what the look of the rows that were read says about them: that they are struck through or
/// hidden, which their author may have meant as deleted, or that a cell is not what the file has.
/// `left_out` has the numbers of the other rows, in order.
pub fn note_looks(
    table: &RecognisedTable,
    left_out: &[usize],
    is_export: bool,
    builder: &mut ImportBuilder,
) {
    let rows = || {
        let all = table.sheet.rows.iter();
        all.filter(|row| left_out.binary_search(&row.number).is_err())
    };
    let rows_that = |is_so: fn(&SheetRow) -> bool| {
        listed(
            rows()
                .filter(|row| is_so(row))
                .map(|row| row.number.to_string()),
            10,
        )
    };
    // `detail` picks the marks to list, and returns what follows the name of the cell.
    let cells_with = |detail: fn(&CellMark) -> Option<String>| {
        let marks = rows().flat_map(|row| row.marks.iter().map(move |mark| (row, mark)));
        let names = marks.filter_map(|(row, (column, mark))| {
            let detail = detail(mark)?;
            table.layout.role(*column)?;
            Some(row.cell_name(*column) + &detail)
        });
        listed(names, 30)
    };
    let mut note = |topic, before: &str, places: String, after: &str| {
        if !places.is_empty() {
            builder.note(topic, format!("{}: {before}{places}{after}", table.label));
        }
    };

    let struck = rows_that(|row| row.marks.iter().any(|(_, mark)| *mark == CellMark::Struck));
    note(
        Topic::Doubt,
        "text in row ",
        struck,
        " is struck through, and was read like any other",
    );
    let partly_struck = cells_with(|mark| match mark {
        CellMark::StruckPart(text) => Some(format!(" (`{text}`)")),
        _ => None,
    });
    note(
        Topic::Doubt,
        "text that is struck through was left out of cell ",
        partly_struck,
        "",
    );
    let hidden = rows_that(|row| row.is_hidden);
    note(
        Topic::Doubt,
        "row ",
        hidden,
        " is hidden, and was read like any other",
    );
    let zeros = cells_with(|mark| (*mark == CellMark::UnprovenZero).then(String::new));
    let advice = " gives 0, but may never have been calculated; open the file in Excel and save it";
    note(Topic::Doubt, "the formula in cell ", zeros, advice);
    if !is_export {
        let dittos = cells_with(|mark| matches!(mark, CellMark::Ditto(_)).then(String::new));
        note(
            Topic::Guessed,
            "the ditto mark in cell ",
            dittos,
            " means the cell above it",
        );
    }
    let hidden_sheet = table
        .sheet
        .is_hidden
        .then_some("the sheet is hidden, and was read like any other");
    for clause in hidden_sheet.into_iter().chain(table.sheet.blind_spot) {
        builder.note(Topic::Doubt, format!("{}: {clause}", table.label));
    }
}

/// Notes the columns that have cells but no role. One without a header is named by its letter.
pub fn note_unread_columns(table: &RecognisedTable, builder: &mut ImportBuilder) {
    let cells = table.body().iter().flat_map(|row| &row.cells);
    let filled: BTreeSet<usize> = cells.map(|&(index, _)| index).collect();
    let mut unread = Vec::new();
    for index in filled {
        match table.layout.column(index) {
            Some(column) if column.role.is_some() => {}
            Some(column) => unread.push(format!("`{}`", column.header)),
            None => unread.push(column_letters(index)),
        }
    }
    if !unread.is_empty() {
        let columns = listed(unread, 30);
        let text = format!(
            "{}: column {columns} (--column says what one holds)",
            table.label
        );
        builder.note(Topic::Ignored, text);
    }
}

/// Raises a doubt if a table of parts or steps has no usage constraints. Every row then fits every
/// vehicle, and most checks would pass.
pub fn check_for_usage_constraints(
    table: &RecognisedTable,
    kind: EntryKind,
    builder: &mut ImportBuilder,
) {
    let needs_constraints = matches!(kind, EntryKind::Material | EntryKind::Step);
    if !needs_constraints || table.layout.has_constraints() {
        return;
    }
    let text = format!(
        "{} has no column of usage constraints, so every vehicle gets every row",
        table.label
    );
    builder.note(Topic::Doubt, text);
}

/// Notes how end dates were read, if the table has any.
pub fn note_meaning_of_valid_to(
    table: &RecognisedTable,
    valid_to: ValidTo,
    builder: &mut ImportBuilder,
) {
    let mut end_dates = table.cells(|role| *role == ColumnRole::Key(Key::ValidUntil));
    if end_dates.next().is_none() {
        return;
    }
    let text = match valid_to {
        ValidTo::FirstDayOut => "\"valid to\" is the first day out (else: --valid-to last-day-in)",
        ValidTo::LastDayIn => "\"valid to\" is the last day in, so `valid_until` is the day after",
    };
    builder.note(Topic::Read, text.into());
}

/// Fails if the sources have given no part and no rule, since any check of them would be all clear.
/// Only what `export` wrote may be so empty.
pub fn refuse_if_nothing_to_check(
    tables: &[RecognisedTable],
    files: &[(&Path, Vec<u8>)],
    builder: &mut ImportBuilder,
) {
    use EntryKind::{Group, Limit, Material, Rule, Step, Type, Variable};

    let constrains = |item: &Item| match item.kind {
        Material | Rule | Group | Step | Limit | Variable => true,
        Type => item.get(Key::Options).is_some() || item.get(Key::Excludes).is_some(),
        _ => false,
    };
    let is_export = tables
        .iter()
        .any(|table| table.layout.kind == TableKind::Settings);
    if let Some((path, _)) = files.first()
        && !is_export
        && !builder.items.iter().any(constrains)
    {
        let mut problem =
            Problem::new("no part and no rule was read, so there would be nothing to check");
        if let Some(table) = tables.first() {
            problem = problem.help(format!(
                "if the rows are parts, say --sheet '{}=parts', and what the columns hold with --column",
                table.name
            ));
        }
        builder.fail(&SourceLocation::in_file(path), problem);
    }
}

/// Raises a doubt about rows with nothing but a text among the parts, in a list where all others have a
/// quantity. They count as parts, but may be headings or footers.
pub fn doubt_lone_texts(table: &RecognisedTable, rows: &[ParsedRow], builder: &mut ImportBuilder) {
    let Some(quantity) = table
        .layout
        .index_of(Key::Quantity)
        .filter(|_| !table.layout.has_tree())
    else {
        return;
    };
    let sheet_rows = rows
        .iter()
        .filter(|row| row.item.get(Key::Part).is_some())
        .filter_map(|row| table.row(row.location.row));
    let (lone, others): (Vec<&SheetRow>, Vec<&SheetRow>) =
        sheet_rows.partition(|row| row.cells.len() == 1);
    if !lone.is_empty()
        && !others.is_empty()
        && others.iter().all(|row| row.cell(quantity).is_some())
    {
        let rows = listed(lone.iter().map(|row| row.number.to_string()), 10);
        let text = format!(
            "row {rows} has only a text, and was read as a part (else: --word 'TEXT=skip-row')"
        );
        builder.note(Topic::Doubt, format!("{}: {text}", table.label));
    }
}
