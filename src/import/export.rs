//! Writes a project as tables that import reads back to the same entries, or as the text of one
//! project file. `bomproof export` uses the tables, and a project that was just imported is saved
//! as the text.

use std::collections::BTreeSet;

use super::family_cells::FamilyColumn;
use super::layout::{COMMENT_HEADER, column_keys, id_header};
use super::sheets::{Cell, OutputTable};
use crate::formula::Notation;
use crate::model::{EntryKind, Item, Key, Listing, Project, Value, ValueTable, item_respelled};
use crate::project_file::{FORMAT, TextEncoding, TomlStyle};

/// The cell for an empty list of types. It needs a word, since an empty cell means all types.
pub const NO_TYPES: &str = "(none)";

/// With its number in front, this much of a rule's id fits into the 31 characters of a sheet's name.
const MAX_ID_IN_SHEET_NAME: usize = 24;

/// Returns a table with the project's name and notation, and then one for each kind of entry that
/// the project has, and one for each variant table. All formulas are in the notation of the main file.
pub fn tables(project: &Project) -> Vec<OutputTable> {
    let notation = project.main_notation();
    let mut settings = OutputTable::new("project", ["project", "notation"]);
    settings.push_texts([project.name.as_deref().unwrap_or_default(), notation.name()]);
    let mut tables = vec![settings];
    for &kind in EntryKind::ALL {
        let (with_table, items): (Vec<_>, Vec<_>) = items_of_kind(project, kind, notation)
            .into_iter()
            .partition(|item| {
                Listing::ALL
                    .iter()
                    .any(|listing| item.get(listing.key()).is_some())
            });
        if !items.is_empty() {
            tables.push(table_of_items(project, kind, &items));
        }
        for (number, rule) in (1..).zip(&with_table) {
            tables.extend(variant_table(project, rule, number));
        }
    }
    tables
}

/// Returns the entries of one kind as items, with their formulas in this notation.
fn items_of_kind(project: &Project, kind: EntryKind, notation: Notation) -> Vec<Item> {
    // The file order of nodes has each node's materials behind it.
    let ids = if kind == EntryKind::Material {
        project.file_order(EntryKind::Node)
    } else {
        project.ids(kind)
    };
    ids.into_iter()
        .filter(|id| id.kind() == kind)
        .map(|id| {
            item_respelled(project, id, &|constraint| {
                project.respelled(constraint, notation)
            })
        })
        .collect()
}

/// Returns a table with a column for each key, and for materials also one for each property.
fn table_of_items(project: &Project, kind: EntryKind, items: &[Item]) -> OutputTable {
    let keys: Vec<Key> = column_keys(kind)
        .filter(|&key| key != Key::Properties)
        .collect();
    let mut properties = BTreeSet::new();
    if kind == EntryKind::Material {
        for (_, material) in project.materials.iter() {
            properties.extend(material.properties.iter().map(|(name, _)| name));
        }
    }

    let key_headers = keys.iter().map(|&key| match key {
        Key::Id => id_header(kind).to_owned(),
        _ => key.name().to_owned(),
    });
    let property_headers = properties.iter().map(|name| format!("property:{name}"));
    let name = format!("{}s", kind.table());
    let mut table = OutputTable::new(&name, key_headers.chain(property_headers));
    for item in items {
        let key_cells = keys
            .iter()
            .map(|&key| value_cell(item.get(key).cloned().or(kind.default_value(key))));
        let property_cells = properties.iter().map(|name| property_cell(item, name));
        table.rows.push(key_cells.chain(property_cells).collect());
    }
    table
}

/// Returns the sheet of a rule that has a table, with the rule's other keys above the header.
fn variant_table(project: &Project, rule: &Item, number: usize) -> Option<OutputTable> {
    let table = project.table_of(project.entry_named(EntryKind::Rule, rule.id())?)?;
    // An id may be too long for the name of a sheet, or have signs that a file's name cannot.
    let plain_id = rule
        .id()
        .chars()
        .filter(|&c| c.is_ascii_alphanumeric() || c == '-' || c == '_');
    let name = format!(
        "t{number:03}-{}",
        plain_id.take(MAX_ID_IN_SHEET_NAME).collect::<String>()
    );
    let mut sheet = value_table(project, &name, table.rows());

    let comments = table.comments();
    if comments.iter().any(Option::is_some) {
        sheet.header.push(COMMENT_HEADER.into());
        for (row, comment) in sheet.rows.iter_mut().zip(comments) {
            row.push(comment.unwrap_or_default().into());
        }
    }
    sheet.titles = vec![vec![table.listing().key().name().into(), rule.id().into()]];
    for key in column_keys(EntryKind::Rule).filter(|&key| key != Key::Id) {
        if let Some(value) = rule.get(key) {
            sheet
                .titles
                .push(vec![key.name().into(), value_cell(Some(value.clone()))]);
        }
    }
    Some(sheet)
}

/// Returns a table of combinations as a sheet that import reads as a variant table.
pub fn value_table(project: &Project, name: &str, table: &ValueTable) -> OutputTable {
    let headers = table
        .columns()
        .iter()
        .map(|family| project.code(family.entry));
    let mut sheet = OutputTable::new(name, headers);
    let readers = table
        .columns()
        .iter()
        .map(|family| FamilyColumn::new(project, family.clone()));
    let readers: Vec<_> = readers.collect();
    for row in 0..table.row_count() {
        sheet.push_texts(
            table
                .row(row)
                .zip(&readers)
                .map(|(cell, reader)| reader.text(cell)),
        );
    }
    sheet
}

fn value_cell(value: Option<Value>) -> Cell {
    match value {
        Some(Value::Date(date)) => Cell::Date(date),
        Some(Value::Number(number)) => Cell::Number(number),
        Some(Value::List(ids)) if ids.is_empty() => NO_TYPES.into(),
        Some(other) => Cell::Text(other.to_string()),
        None => "".into(),
    }
}

fn property_cell(material: &Item, property: &str) -> Cell {
    if let Some(Value::Properties(properties)) = material.get(Key::Properties)
        && let Some((_, number)) = properties.iter().find(|(name, _)| name == property)
    {
        Cell::Number(*number)
    } else {
        "".into()
    }
}

/// Returns the text of a new project file, with all formulas in the notation of the main file.
pub fn text(project: &Project) -> String {
    let in_one_notation = project.in_main_notation();
    let project = in_one_notation.as_ref().unwrap_or(project);
    let spelling = TomlStyle::of("", TextEncoding::PLAIN);
    let mut out = format!("format = {FORMAT}\n");
    if let Some(name) = &project.name {
        out.push_str(&format!("name = {}\n", spelling.string(name)));
    }
    let notation = project.main_notation();
    if notation != Notation::Standard {
        out.push_str(&format!("notation = \"{}\"\n", notation.name()));
    }
    for id in EntryKind::top_level().flat_map(|kind| project.file_order(kind)) {
        out.push('\n');
        out.push_str(&spelling.block(project, id));
    }
    out
}
