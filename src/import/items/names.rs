//! Finds the ids that an item refers to, in its formulas and its other keys, without a project to
//! look them up in. An import declares those that are missing, and an update keeps the entries that
//! are still referred to.

use crate::formula::{Atom, Grammar, Notation, SyntaxError, parse, parse_number};
use crate::model::{EntryKind, Item, Key, Shape, StatementText, Value};

/// One mention of an id in an item.
pub struct NameUse {
    /// The kind of entry that the name must belong to.
    pub kind: EntryKind,
    pub name: String,
    /// The values that a variable is tested for here. There are none if it is compared by size.
    pub values: Vec<String>,
}

/// A name that the items use and no source declares, with all its uses summed up.
pub struct UndeclaredName {
    pub kind: EntryKind,
    pub name: String,
    /// The values that a variable is tested for, with repeats.
    pub values: Vec<String>,
    /// Whether a formula compares the variable with `<`, `>` or the like.
    pub is_compared_by_size: bool,
    pub use_count: usize,
    /// The index in the import builder of the first item that uses the name.
    pub first_item: usize,
}

impl NameUse {
    fn new(kind: EntryKind, name: impl Into<String>) -> Self {
        Self {
            kind,
            name: name.into(),
            values: Vec::new(),
        }
    }
}

/// Returns each mention of an id in the item, whose formulas are in this notation.
pub fn names_used_by(item: &Item, notation: Notation) -> Vec<NameUse> {
    let grammar = Grammar {
        notation,
        has_arithmetic: item.kind == EntryKind::Limit,
    };
    let mut names = Vec::new();
    for key in Item::keys(item.kind) {
        let Some(value) = item.get(key) else { continue };
        match (item.kind.shape(key), value) {
            (_, Value::Text(id)) if key == Key::Node && item.kind == EntryKind::Material => {
                names.push(NameUse::new(EntryKind::Node, &**id));
            }
            (Shape::Formula, Value::Text(text)) => add_names_in_formula(text, grammar, &mut names),
            (Shape::Reference(kinds), Value::Text(id)) => names.push(NameUse::new(kinds[0], &**id)),
            (Shape::References(kinds), Value::List(ids)) => {
                names.extend(ids.iter().map(|id| NameUse::new(kinds[0], &**id)));
            }
            (_, Value::Statements(statements)) => {
                for statement in statements {
                    match statement {
                        StatementText::Formula(text) => {
                            add_names_in_formula(text, grammar, &mut names)
                        }
                        StatementText::Include(id) => {
                            names.push(NameUse::new(EntryKind::Selection, id))
                        }
                    }
                }
            }
            _ => {}
        }
    }
    names
}

/// Parses the formula as if no name were known, so that each name comes back as an error.
fn add_names_in_formula(formula: &str, grammar: Grammar, names: &mut Vec<NameUse>) {
    let Err(errors) = parse(formula, grammar, &|_: &str| None::<Atom>) else {
        return;
    };
    for error in errors {
        match error {
            SyntaxError::UnknownName { name, .. } => {
                names.push(NameUse::new(EntryKind::Option, name))
            }
            // Without knowing `D`, the parser takes the `1` of `1 < D` for the variable.
            SyntaxError::UnknownVariable { name, .. } if parse_number(&name).is_some() => {}
            SyntaxError::UnknownVariable { name, values, .. } => {
                names.push(NameUse {
                    kind: EntryKind::Variable,
                    name,
                    values,
                });
            }
            SyntaxError::UnknownNode { name, .. } => {
                names.push(NameUse::new(EntryKind::Node, name))
            }
            SyntaxError::Malformed { .. } => {}
        }
    }
}
