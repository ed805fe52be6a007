//! Makes a rule of each variant table.
//!
//! A cell is read with the families of the whole import, so this runs once those are declared.

use rustc_hash::FxHashMap;

use super::summary::{note_looks, note_rows_left_out, note_what_was_read};
use crate::formula::Notation;
use crate::import::builder::{ImportBuilder, Topic};
use crate::import::export::NO_TYPES;
use crate::import::family_cells::{FamilyColumn, family_of_header, says_yes};
use crate::import::layout::{
    ColumnRole, RecognisedTable, TableColumn, TableKind, folded, is_header_word, stated_listing,
    titled_listing,
};
use crate::import::sheets::{Cell, SheetRow};
use crate::model::{
    EntryKind, Family, Item, Key, Listing, Problem, Project, Shape, TableCell, Value, ValueTable,
    project_of_items, table_text,
};
use crate::util::text::listed;

fn variant_tables(tables: &[RecognisedTable]) -> impl Iterator<Item = (&RecognisedTable, Listing)> {
    tables.iter().filter_map(|table| match table.layout.kind {
        TableKind::Variants(listing) => Some((table, listing)),
        _ => None,
    })
}

fn family_columns(table: &RecognisedTable) -> impl Iterator<Item = &TableColumn> {
    table.layout.columns_with(ColumnRole::Family)
}

/// Declares a variable for each header that names nothing, with the values that stand below it. Only
/// a sheet that the user has called a variant table can have such a header.
pub fn declare_unknown_columns(tables: &[RecognisedTable], builder: &mut ImportBuilder) {
    let mut unknown: Vec<(&str, Vec<String>, &RecognisedTable)> = Vec::new();
    for (table, _) in variant_tables(tables) {
        if builder.answers.for_sheet(&table.name).role().is_none() {
            continue;
        }
        for column in family_columns(table) {
            let header = column.header.as_str();
            let is_header = |word: &str| word.to_lowercase() == header.to_lowercase();
            let declares = |item: &Item| {
                is_family_kind(item.kind)
                    && (is_header(item.id()) || item.text(Key::Name).is_some_and(is_header))
            };
            if builder.items.iter().any(declares) || !may_be_variable(table, column, builder) {
                continue;
            }
            let index = unknown.iter().position(|(name, ..)| *name == header);
            let index = index.unwrap_or_else(|| {
                unknown.push((header, Vec::new(), table));
                unknown.len() - 1
            });
            let cells = table.body().iter().filter_map(|row| row.cell(column.index));
            for text in cells.map(Cell::to_string) {
                for word in text.split([',', ';', '\n']).map(str::trim) {
                    let values = &mut unknown[index].1;
                    if !["", "*"].contains(&word) && values.iter().all(|value| value != word) {
                        values.push(word.to_owned());
                    }
                }
            }
        }
    }
    for (name, values, table) in unknown {
        let mut variable = Item::new(EntryKind::Variable, name);
        variable.set(
            Key::Values,
            Shape::Scalars.parse(&values.join(",")).ok().flatten(),
        );
        builder.add(variable, &table.location());
        let text = format!(
            "no table declares `{name}`, so it is a variable with just the values in its column: {}",
            listed(&values, 8)
        );
        builder.note(Topic::Doubt, text);
    }
}

/// Tells a column of values from one that says something about its rows, such as a status, a date or
/// "allowed: no", and from the first column of a matrix.
fn may_be_variable(table: &RecognisedTable, column: &TableColumn, builder: &ImportBuilder) -> bool {
    let texts = || {
        table
            .body()
            .iter()
            .filter_map(|row| row.cell(column.index))
            .map(Cell::to_string)
    };
    let is_verdict = |text: String| text.parse::<u32>().is_err() && says_yes(&text).is_some();
    let is_option = |text: String| {
        builder
            .items_of(EntryKind::Option)
            .any(|option| option.id() == text)
    };
    let is_about_rows = folded(&column.header).contains("status")
        || is_header_word(&column.header)
        || column.is_answered;
    !is_about_rows && !texts().all(is_verdict) && !texts().all(is_option)
}

fn is_family_kind(kind: EntryKind) -> bool {
    matches!(
        kind,
        EntryKind::Option | EntryKind::Variable | EntryKind::Group
    )
}

/// Adds a rule for each variant table, with notes and errors.
pub fn add_variant_tables(tables: &[RecognisedTable], builder: &mut ImportBuilder) {
    if variant_tables(tables).next().is_none() {
        return;
    }
    let mut items = builder.items.clone();
    items.retain(|item| is_family_kind(item.kind));
    // What is wrong with these items is reported when the whole project is made.
    let Ok(project) = project_of_items(&Project::new(None, [Notation::Standard].into()), &items)
    else {
        return;
    };
    let mut families = project.families();
    families.retain(|family| family.entry.kind() != EntryKind::Rule);
    let mut untitled = Vec::new();
    for (table, listing) in variant_tables(tables) {
        let Some(text) = read_rows(table, &project, &families, builder) else {
            continue;
        };
        let rule = rule_of_titles(table, builder).with(listing.key(), text.as_str());
        builder.add(rule, &table.location());
        let titles = table.title_rows();
        note_what_was_read(table, table.body().len(), builder);
        note_looks(
            table,
            &[],
            titles.first().and_then(stated_listing).is_some(),
            builder,
        );
        let is_answered = builder.answers.for_sheet(&table.name).role().is_some();
        if !is_answered && titled_listing(titles, &table.name).is_none() {
            untitled.push(table.name.as_str());
        }
    }
    untitled.dedup();
    if let Some(first) = untitled.first() {
        let text = format!(
            "no title says whether the rows are allowed or forbidden, so they were read as allowed, in {} (else: --sheet '{first}=forbidden')",
            listed(&untitled, 8)
        );
        builder.note(Topic::Doubt, text);
    }
}

/// Returns the rule with the keys that stand above the table. Without an id there, it is called as
/// its sheet is.
fn rule_of_titles(table: &RecognisedTable, builder: &mut ImportBuilder) -> Item {
    let titles = table.title_rows();
    let mut rule = Item::blank(EntryKind::Rule);
    if titles.first().and_then(stated_listing).is_none() {
        let stem = table.path.file_stem().unwrap_or_default().to_string_lossy();
        let id = builder.free_rule_id(table.sheet.name.as_deref().unwrap_or(&stem));
        let name = titles
            .iter()
            .flat_map(SheetRow::texts)
            .collect::<Vec<_>>()
            .join(" ");
        rule.set(
            Key::Name,
            Some(name.as_str().into()).filter(|_| !name.is_empty()),
        );
        return rule.with(Key::Id, id.as_str());
    }
    for (index, row) in titles.iter().enumerate() {
        let [name, text] = [0, 1].map(|at| row.cell(at).map(Cell::to_string).unwrap_or_default());
        let key = if index == 0 {
            Some(Key::Id)
        } else {
            Key::named(&name)
        };
        let value = match key.filter(|key| EntryKind::Rule.keys().contains(key)) {
            None => Err(Problem::new(format!("a rule has no `{name}`"))),
            Some(Key::Types) if text == NO_TYPES => Ok((Key::Types, Some(Value::List(Vec::new())))),
            Some(key) => EntryKind::Rule
                .shape(key)
                .parse(&text)
                .map(|value| (key, value)),
        };
        match value {
            Ok((key, value)) => rule.set(key, value),
            Err(problem) => builder.fail(&table.location().at(row.number), problem),
        }
    }
    rule
}

/// Returns the rows of the table without those at its end that have only one text of several words, and
/// are set apart by an empty row.
fn without_footnotes(table: &RecognisedTable) -> &[SheetRow] {
    let body = table.body();
    let is_sentence = |row: &SheetRow| matches!(row.cells.as_slice(), [(_, Cell::Text(text))] if text.split(' ').count() > 2);
    let first_sentence = body.len() - body.iter().rev().take_while(|row| is_sentence(row)).count();
    let is_set_apart = |&index: &usize| table.sheet.follows_gap(table.header_rows.end + index);
    &body[..(first_sentence..body.len())
        .find(is_set_apart)
        .unwrap_or(body.len())]
}

/// Returns the text of the table, or `None` if a header or a cell cannot be read.
fn read_rows(
    table: &RecognisedTable,
    project: &Project,
    families: &[Family],
    builder: &mut ImportBuilder,
) -> Option<String> {
    let header = table.location();
    if let Some(pair) = table
        .layout
        .columns
        .windows(2)
        .find(|pair| pair[0].index + 1 < pair[1].index)
    {
        let problem = Problem::new(
            "a column without a header stands before this one, as if a second table began",
        );
        let help = "put tables below each other, with an empty row between them".to_owned();
        builder.fail_in_cell(&header, pair[1].index, &pair[1].header, problem.help(help));
        return None;
    }
    let mut readers = Vec::new();
    for column in family_columns(table) {
        match family_of_header(project, families, &column.header) {
            Some(family) => readers.push((column, FamilyColumn::new(project, family))),
            None => {
                let message = format!(
                    "`{}` is no variable or option, and no family of which a vehicle has at most one option",
                    column.header
                );
                let help = format!(
                    "all rows of a table of combinations count alike; if the column does not matter, say --column '{}=ignore'",
                    column.header
                );
                builder.fail_in_cell(
                    &header,
                    column.index,
                    &column.header,
                    Problem::new(message).help(help),
                );
                return None;
            }
        }
    }
    let mut rows = ValueTable::new(
        readers
            .iter()
            .map(|(_, reader)| reader.family.clone())
            .collect(),
    );
    let notes = table.layout.index_of(Key::Note);

    // A cell that cannot be read is `None` here, so that it is reported only once.
    let mut known_cells = vec![FxHashMap::default(); readers.len()];
    let (mut ids, mut comments, mut incomplete_rows) = (Vec::new(), Vec::new(), Vec::new());
    let mut is_sound = true;
    let body = without_footnotes(table);
    let footnotes: Vec<_> = table.body()[body.len()..]
        .iter()
        .map(|row| row.number)
        .collect();
    note_rows_left_out(table, &footnotes, builder);
    for row in body.iter().filter(|row| !table.repeats_header(row)) {
        if let Some((index, _)) = row
            .cells
            .iter()
            .find(|(at, _)| table.layout.column(*at).is_none())
        {
            let problem = Problem::new("this column has no header");
            builder.fail_in_cell(&header.at(row.number), *index, "", problem);
            return None;
        }
        // A row with only a note or a number is no combination, least of all "anything".
        if readers
            .iter()
            .all(|(column, _)| row.cell(column.index).is_none())
        {
            continue;
        }
        ids.clear();
        for ((column, reader), known) in readers.iter().zip(&mut known_cells) {
            let text = row.cell(column.index).map(Cell::to_string);
            if text.is_none()
                && !reader.is_of_one_option()
                && incomplete_rows.last() != Some(&row.number)
            {
                incomplete_rows.push(row.number);
            }
            ids.extend(*known.entry(text).or_insert_with_key(|text| {
                let cell = match text {
                    Some(text) => reader.cell(text),
                    None if reader.is_of_one_option() => Ok(TableCell::one_of([None])),
                    None => Ok(TableCell::Any),
                };
                let fail = |problem| {
                    builder.fail_in_cell(
                        &header.at(row.number),
                        column.index,
                        &column.header,
                        problem,
                    )
                };
                cell.map(|cell| rows.id_of(cell)).map_err(fail).ok()
            }));
        }
        is_sound &= ids.len() == readers.len();
        if is_sound {
            rows.push_ids(&ids);
            comments.push(notes.and_then(|index| row.cell(index)).map(Cell::to_string));
        }
    }
    if !incomplete_rows.is_empty() {
        let text = format!(
            "{}: an empty cell was read as any value, and not as none or as the value above, in row {}",
            table.label,
            listed(incomplete_rows.iter().map(usize::to_string), 10)
        );
        builder.note(Topic::Doubt, text);
    }
    is_sound.then(|| table_text(project, &rows, &comments))
}
