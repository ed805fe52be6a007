//! A JSON Schema of the project file, for editors. It is made from the table of keys that loading
//! uses.

use serde_json::{Map, Value, json};

use super::read::settings::{FORMAT, IMPORT_FLAGS, IMPORT_SOURCES};
use crate::formula::Notation;
use crate::model::{EntryKind, Shape};

/// Returns the schema of a value of this shape.
fn of_shape(shape: Shape) -> Value {
    let list = |items: Value| json!({ "type": "array", "items": items });
    match shape {
        Shape::Text | Shape::Formula | Shape::Table | Shape::Reference(_) => {
            json!({ "type": "string" })
        }
        Shape::Texts | Shape::References(_) => list(json!({ "type": "string" })),
        Shape::Flag => json!({ "type": "boolean" }),
        // Editors hand a TOML date to the schema as text.
        Shape::Date => json!({ "type": "string", "format": "date" }),
        Shape::Number => json!({ "type": "number", "minimum": 0 }),
        Shape::Choice(words) => json!({ "enum": words }),
        Shape::Scalars => list(json!({ "type": ["number", "string"] })),
        Shape::Properties => {
            json!({ "type": "object", "additionalProperties": { "type": "number" } })
        }
        Shape::Statements => list(json!({
            "type": ["string", "object"],
            "properties": { "include": { "type": "string" } },
            "additionalProperties": false,
        })),
    }
}

/// Returns the schema of the array that holds the entries of one kind.
fn of_kind(kind: EntryKind) -> Value {
    let mut properties = Map::new();
    for &key in kind.keys() {
        properties.insert(key.name().into(), of_shape(kind.shape(key)));
        properties[key.name()]["description"] = key.help().into();
    }
    if kind == EntryKind::Node {
        let materials = of_kind(EntryKind::Material);
        properties.insert(EntryKind::Material.table().into(), materials);
    }
    let required: Vec<_> = kind
        .keys()
        .iter()
        .filter(|&&key| kind.requires(key))
        .map(|key| key.name())
        .collect();
    json!({
        "type": "array",
        "items": {
            "type": "object",
            "properties": properties,
            "required": required,
            "additionalProperties": false,
        },
    })
}

/// Returns the schema of a whole file.
pub fn schema() -> Value {
    let mut properties = json!({
        "format": { "const": FORMAT, "description": "Required, except in an included file." },
        "name": { "type": "string" },
        "include": {
            "type": "array",
            "items": { "type": "string" },
            "description": "Files whose entries come before this one's.",
        },
        "orders": {
            "type": "array",
            "items": { "type": "string" },
            "description": "In the main file: the files with the orders that changes are held against.",
        },
        "notation": {
            "enum": Notation::ALL.map(Notation::name),
            "description": "How this file's formulas are written.",
        },
        IMPORT_FLAGS: {
            "type": "array",
            "items": { "type": "string" },
            "description": "In the record of an import: how its sources were read.",
        },
        IMPORT_SOURCES: {
            "type": "array",
            "items": { "type": "object" },
            "description": "In the record of an import: the path and a fingerprint of each source.",
        },
    });
    for kind in EntryKind::top_level() {
        properties[kind.table()] = of_kind(kind);
    }
    json!({
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "bomproof project",
        "type": "object",
        "properties": properties,
        "additionalProperties": false,
    })
}
