//! Writes a project as tables that import reads back to the same entries, or as the text of one
//! project file. `bomproof export` uses the tables, and a project that was just imported is saved
//! as the text.

use std::collections::BTreeSet;

use super::layout::id_header;
use super::sheets::{Cell, OutputTable};
use crate::formula::Notation;
use crate::model::{EntryKind, Item, Key, Project, Value, item_respelled};
use crate::project_file::{FORMAT, TextEncoding, TomlStyle};

/// The cell for an empty list of types. It needs a word, since an empty cell means all types.
pub const NO_TYPES: &str = "(none)";

/// Returns a table with the project's name and notation, and then one for each kind of entry that
/// the project has. All formulas are in the notation of the main file.
pub fn tables(project: &Project) -> Vec<OutputTable> {
    let notation = project.main_notation();
    let mut settings = OutputTable::new("project", ["project", "notation"]);
    settings.push_texts([project.name.as_deref().unwrap_or_default(), notation.name()]);
    let mut tables = vec![settings];
    for &kind in EntryKind::ALL {
        let items = items_of_kind(project, kind, notation);
        if !items.is_empty() {
            tables.push(table_of_items(project, kind, &items));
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
    let keys: Vec<Key> = Item::keys(kind)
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

/// Returns the text of a new project file. The project must have only one notation.
pub fn text(project: &Project) -> String {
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
