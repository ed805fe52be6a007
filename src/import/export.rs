//! A project as tables that import reads back, and as the text of one file.

use std::collections::BTreeSet;

use super::layout::headers::own_header;
use super::sheets::{Cell, OutputTable};
use crate::formula::Notation;
use crate::model::{EntryKind, Item, Key, Project, Value, item_respelled};
use crate::project_file::{FORMAT, Spelling, TextEncoding};

/// An empty cell means all types, so an empty list needs a word.
pub const NO_TYPES: &str = "(none)";

/// One for each kind of entry that the project has, with a column for each key. All formulas are in
/// the notation of the main file.
pub fn tables(project: &Project) -> Vec<OutputTable> {
    let notation = project.main_notation();
    let mut settings = OutputTable::new("project", ["project", "notation"]);
    settings.push_texts([project.name.as_deref().unwrap_or_default(), notation.name()]);
    let table = |kind: EntryKind| {
        let ids = if kind == EntryKind::Material {
            project.file_order(EntryKind::Node)
        } else {
            project.ids(kind)
        };
        let own = ids.into_iter().filter(|id| id.kind() == kind);
        let items: Vec<_> = own
            .map(|id| {
                item_respelled(project, id, &|constraint| {
                    project.respelled(constraint, notation)
                })
            })
            .collect();
        let properties: BTreeSet<_> = project
            .materials
            .iter()
            .filter(|_| kind == EntryKind::Material)
            .flat_map(|(_, material)| &material.properties)
            .map(|(name, _)| name)
            .collect();
        let keys: Vec<_> = Item::keys(kind)
            .filter(|&key| key != Key::Properties)
            .collect();
        let header = keys.iter().map(|&key| {
            if key == Key::Id {
                own_header(kind)
            } else {
                key.name()
            }
            .to_owned()
        });
        let mut table = OutputTable::new(
            &format!("{}s", kind.table()),
            header.chain(properties.iter().map(|name| format!("property:{name}"))),
        );
        for item in &items {
            let property = |name: &&String| match item.get(Key::Properties) {
                Some(Value::Properties(all))
                    if let Some((_, number)) = all.iter().find(|(own, _)| own == *name) =>
                {
                    Cell::Number(*number)
                }
                _ => "".into(),
            };
            let cells = keys
                .iter()
                .map(|&key| cell(item.get(key).cloned().or(kind.default_value(key))));
            table
                .rows
                .push(cells.chain(properties.iter().map(property)).collect());
        }
        (!items.is_empty()).then_some(table)
    };
    std::iter::once(settings)
        .chain(EntryKind::ALL.iter().copied().filter_map(table))
        .collect()
}

fn cell(value: Option<Value>) -> Cell {
    match value {
        Some(Value::Date(date)) => Cell::Date(date),
        Some(Value::Number(number)) => Cell::Number(number),
        Some(Value::List(items)) if items.is_empty() => NO_TYPES.into(),
        other => Cell::Text(other.map(|value| value.to_string()).unwrap_or_default()),
    }
}

/// The text of a new file for a project that has only one notation.
pub fn text(project: &Project) -> String {
    let spelling = Spelling::of("", TextEncoding::PLAIN);
    let mut out = format!("format = {FORMAT}\n");
    out.extend(
        project
            .name
            .as_ref()
            .map(|name| format!("name = {}\n", spelling.string(name))),
    );
    let notation = project.main_notation();
    out.extend(
        (notation != Notation::Standard).then(|| format!("notation = \"{}\"\n", notation.name())),
    );
    out.extend(
        EntryKind::top_level()
            .flat_map(|kind| project.file_order(kind))
            .map(|id| format!("\n{}", spelling.block(project, id))),
    );
    out
}
