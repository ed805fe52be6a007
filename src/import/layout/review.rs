//! Looks over all tables once their layouts are decided. It asks the open questions, reports the
//! answers that fit nothing, and sets aside the tables that are not read.

use rustc_hash::FxHashSet;

use super::answers::{Answers, SheetRole};
use super::columns::{ColumnRole, DerivedRole, TableKind};
use super::declared::Declared;
use super::headers::HeaderWords;
use super::recognised_table::RecognisedTable;
use crate::import::builder::{ImportBuilder, SourceLocation, Topic};
use crate::import::sheets::{Cell, SheetRow};
use crate::model::{EntryKind, Key, Problem};
use crate::util::text::{counted, did_you_mean, listed};

/// A sheet with one of these words in its name is no cover or legend. If it cannot be read, the
/// import fails, since a check without it would mean little.
const ESSENTIAL_SHEET_WORDS: &str = "rules regeln regelwerk constraints parts teile bom stueckliste types typen steps schritte options optionen";

/// With one of these words in its name, a sheet is about the BOM and no part of it.
const SIDE_SHEET_WORDS: &str = "change changes aenderung history historie revision log legend readme read \
    notes hinweis cover deckblatt info";

/// A sheet with one of these words in its name counts parts, but not those of one product.
const STOCK_SHEET_WORDS: &str =
    "summary stock inventory purchas price lager bestand einkauf preis uebersicht";

/// Sets the tables that are not to be read to [`TableKind::Unread`], and gives the builder the notes,
/// questions and errors of all tables.
pub fn review(tables: &mut [RecognisedTable], declared: &Declared, builder: &mut ImportBuilder) {
    let answers = &builder.hints.answers;
    let has_parts = tables
        .iter()
        .any(|table| table.layout.kind == TableKind::PARTS);
    let side_tables: Vec<usize> = (0..tables.len())
        .filter(|&index| is_side_table(index, tables, answers))
        .collect();
    for (index, table) in tables.iter().enumerate() {
        if answers.for_sheet(&table.name).role() == Some(SheetRole::Ignored) {
            builder.note(Topic::Ignored, format!("{}, as you said", table.label));
        } else if side_tables.contains(&index) {
            let text = format!(
                "{} lists parts of the BOM again, and was left out (else: --sheet '{}=parts')",
                table.label, table.name
            );
            let has_quantities = table.layout.has(&Key::Quantity.into());
            builder.note(
                if has_quantities {
                    Topic::Doubt
                } else {
                    Topic::Ignored
                },
                text,
            );
        } else if table.layout.kind == TableKind::Unread
            && (table.layout.questions.is_empty() || (has_parts && !is_about_rules(table)))
        {
            report_unread(table, tables, declared, builder);
        } else {
            report_layout(table, builder);
        }
    }
    for index in side_tables {
        tables[index].layout.kind = TableKind::Unread;
    }
}

fn is_about_rules(table: &RecognisedTable) -> bool {
    let questions = &table.layout.questions;
    questions.iter().any(|question| question.is_about_rules)
}

fn parts_of(table: &RecognisedTable) -> impl Iterator<Item = String> {
    let is_part = |role: &ColumnRole| matches!(role, ColumnRole::Key(Key::Part | Key::Id));
    table.cells(is_part).map(Cell::to_string)
}

/// Tells whether the table lists parts of another again without saying where they go, as a price list,
/// a stock list or a copy does. Read as a BOM, it would add each of them to every vehicle.
fn is_side_table(index: usize, all: &[RecognisedTable], answers: &Answers) -> bool {
    // The more a table says about where its parts go, the likelier it is the BOM.
    let weight = |table: &RecognisedTable| {
        let layout = &table.layout;
        let is_named_aside = table.sheet.name.as_ref().is_some_and(|name| {
            HeaderWords::of(name).has(SIDE_SHEET_WORDS)
                || HeaderWords::of(name).has(STOCK_SHEET_WORDS)
        });
        let has_place = layout.has_tree()
            || layout.has_positions()
            || layout.has_constraints()
            || layout.has(&Key::Types.into());
        match (has_place, layout.has(&Key::Quantity.into())) {
            _ if is_named_aside && !layout.has_levels() => 0,
            (true, _) => 2,
            (false, has_quantity) => u8::from(has_quantity),
        }
    };
    let table = &all[index];
    if table.layout.kind != TableKind::PARTS || answers.for_sheet(&table.name).role().is_some() {
        return false;
    }
    let is_original = |other: &RecognisedTable| {
        other.name != table.name
            && other
                .body()
                .iter()
                .map(|row| &row.cells)
                .eq(table.body().iter().map(|row| &row.cells))
    };
    let boms = all
        .iter()
        .filter(|other| other.layout.kind == TableKind::PARTS && weight(other) > weight(table));
    let in_boms: FxHashSet<String> = boms.flat_map(parts_of).collect();
    let (known, other): (Vec<String>, Vec<String>) =
        parts_of(table).partition(|part| in_boms.contains(part));
    let is_copy = !other.is_empty() && all[..index].iter().any(is_original);
    is_copy || (!known.is_empty() && known.len() >= other.len())
}

fn report_layout(table: &RecognisedTable, builder: &mut ImportBuilder) {
    let header = table.location();
    if !table.skipped_rows.is_empty() {
        let rows = listed(table.skipped_rows.iter().map(usize::to_string), 20);
        builder.note(
            Topic::Ignored,
            format!("{}: row {rows}, as you said", table.label),
        );
    }
    for note in &table.layout.notes {
        builder.note(note.topic, format!("{}: {}", table.label, note.text));
    }
    for question in &table.layout.questions {
        let location = header.at(question.row.unwrap_or(header.row));
        match question.column {
            Some(index) => {
                let text = table
                    .layout
                    .column(index)
                    .map_or("", |column| &column.header);
                builder.fail_in_cell(&location, index, text, question.problem.clone());
            }
            None => builder.fail(&location, question.problem.clone()),
        }
    }
    if table.layout.questions.is_empty()
        && let Some((what, key)) = missing_column(table)
    {
        let problem = Problem::new(format!("no column is known to hold {what}"));
        builder.fail(
            &header,
            problem.help(format!("say which does, as in --column 'HEADER={key}'")),
        );
    }
}

/// Returns what the table lacks to be of its kind, with the key that would name it.
fn missing_column(table: &RecognisedTable) -> Option<(&'static str, &'static str)> {
    let layout = &table.layout;
    let TableKind::Entries(kind) = layout.kind else {
        return None;
    };
    let has_requirements = layout.derives(&DerivedRole::CONSEQUENCES);
    match kind {
        EntryKind::Material if !layout.names_parts() && !layout.has_positions() => {
            Some(("the parts", "part"))
        }
        EntryKind::Rule if has_requirements => (!layout
            .derives(&[DerivedRole::If, DerivedRole::IfNot]))
        .then_some(("the option that each rule is about", "if")),
        EntryKind::Rule if !layout.has(&Key::Formula.into()) => Some(("the rules", "formula")),
        EntryKind::Option if !layout.has(&Key::Id.into()) => Some(("the options", "option")),
        _ => None,
    }
}

/// Leaves a sheet without a known header out with a doubt, or refuses it if it cannot be spared.
fn report_unread(
    table: &RecognisedTable,
    all: &[RecognisedTable],
    declared: &Declared,
    builder: &mut ImportBuilder,
) {
    let texts = table.header().iter().flat_map(SheetRow::texts);
    let headers = listed(texts.map(|text| format!("`{text}`")), 8);
    let message = format!(
        "no row is a header of parts, rules, options, types or steps; the likeliest has {headers}"
    );

    let name = HeaderWords::of(&table.name);
    let is_essential = name.has(ESSENTIAL_SHEET_WORDS) && !name.has(SIDE_SHEET_WORDS);
    let has_codes = |row: &&SheetRow| {
        row.texts()
            .filter(|text| declared.is_mentioned_in(text))
            .count()
            > 1
    };
    let rows = &table.sheet.rows;
    let is_like_rules = 2 * rows.iter().filter(has_codes).count() >= rows.len();
    let in_same_file = |other: &&RecognisedTable| other.path == table.path;
    let is_any_read = all
        .iter()
        .filter(in_same_file)
        .any(|other| other.layout.kind != TableKind::Unread);
    let largest = all
        .iter()
        .filter(in_same_file)
        .max_by_key(|other| other.sheet.rows.len());
    let is_largest = largest.is_some_and(|largest| std::ptr::eq(largest, table));

    if is_essential
        || (is_like_rules && !name.has(SIDE_SHEET_WORDS))
        || (!is_any_read && is_largest)
    {
        let mut help =
            "say what a column holds, as in --column 'Code=when' --column 'Pos=node'".to_owned();
        help.push_str(&format!(
            "; for a table of combinations, say --sheet '{}=allowed'",
            table.name
        ));
        if is_any_read {
            help.push_str(&format!(
                ", or leave the sheet out with --sheet '{}=ignore'",
                table.name
            ));
        }
        builder.fail(&table.location().at(0), Problem::new(message).help(help));
    } else {
        let rows = counted(rows.len(), "row");
        let text = format!("{} was left out with its {rows}: {message}", table.label);
        let topic = if name.has(SIDE_SHEET_WORDS) {
            Topic::Ignored
        } else {
            Topic::Doubt
        };
        builder.note(topic, text);
    }
}

/// Reports each answer that names a header or a sheet which no source has.
pub fn check_answers_are_used(
    tables: &[RecognisedTable],
    location: &SourceLocation,
    builder: &mut ImportBuilder,
) {
    let answers = &builder.hints.answers;
    let mut problems = Vec::new();
    for mapping in &answers.columns {
        let is_used_by = |table: &RecognisedTable| {
            let mut columns = table.layout.columns.iter();
            columns.any(|column| mapping.applies_to(&table.name, column.index, &column.header))
        };
        let is_by_letter = mapping.header.contains('@') && mapping.text.ends_with("=ignore");
        if !tables.iter().any(is_used_by) && !is_by_letter {
            let columns = tables.iter().flat_map(|table| &table.layout.columns);
            let help = did_you_mean(
                &mapping.header,
                columns.map(|column| column.header.as_str()),
            )
            .unwrap_or(
                "if it is in another row than the one taken for the header, say --header-row"
                    .into(),
            );
            problems.push(
                Problem::new(format!(
                    "--column: no table has the header `{}`",
                    mapping.header
                ))
                .help(help),
            );
        }
    }
    let with_role = answers
        .sheets
        .iter()
        .map(|choice| ("--sheet", &choice.sheet));
    let with_header = answers
        .header_rows
        .iter()
        .filter_map(|row| Some(("--header-row", row.sheet.as_ref()?)));
    for (flag, sheet) in with_role.chain(with_header) {
        if !tables
            .iter()
            .any(|table| answers.for_sheet(&table.name).is(sheet))
        {
            let names = listed(tables.iter().map(|table| format!("`{}`", table.name)), 12);
            problems.push(
                Problem::new(format!("{flag}: there is no sheet `{sheet}`"))
                    .help(format!("the sheets are {names}")),
            );
        }
    }
    for problem in problems {
        builder.fail(location, problem);
    }
}
