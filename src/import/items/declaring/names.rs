//! Finds the ids that an item refers to, in its formulas and its other keys, without a project to
//! look them up in. An import declares those that are missing, and an update keeps the entries that
//! are still referred to.

use super::variables::several_values;
use super::variables::spelling::name_key;
use crate::formula::{
    Grammar, Leaf, Notation, Quoting, Usage, WrittenValue, outline, parse_number,
};
use crate::model::{EntryKind, Item, Key, Shape, StatementText, Value};

/// One mention of an id in an item.
pub struct NameUse {
    /// The kind of entry that the name must belong to.
    pub kind: EntryKind,
    pub name: String,
    /// What a variable is tested for here.
    pub test: Option<Usage>,
    /// Whether the formula asks for two different values of this variable at once.
    pub needs_several_values: bool,
}

impl NameUse {
    fn new(kind: EntryKind, name: impl Into<String>) -> Self {
        Self {
            kind,
            name: name.into(),
            test: None,
            needs_several_values: false,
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

fn add_names_in_formula(formula: &str, grammar: Grammar, names: &mut Vec<NameUse>) {
    let outline = outline(formula, grammar);
    let notation = grammar.notation.of_text(formula);
    let with_several_values = several_values::needed_by(&outline, notation);
    for Leaf { name, usage } in outline.leaves {
        match usage {
            Usage::Option => names.push(NameUse::new(EntryKind::Option, name)),
            Usage::Node => names.push(NameUse::new(EntryKind::Node, name)),
            // Both sides are numbers, so there is nothing to declare.
            _ if parse_number(&name).is_some() => {}
            test => {
                for value in test.values() {
                    if notation.compares_variables() && must_be_variable(value, &test) {
                        names.push(NameUse::new(EntryKind::Variable, &value.text));
                    }
                }
                names.push(NameUse {
                    kind: EntryKind::Variable,
                    needs_several_values: with_several_values.contains(&name_key(&name, notation)),
                    name,
                    test: Some(test),
                });
            }
        }
    }
}

/// Tells whether the other side of a comparison cannot be a value, as in `LENGTH > WIDTH`.
fn must_be_variable(value: &WrittenValue, test: &Usage) -> bool {
    match value.quoting {
        Quoting::Qualified => true,
        Quoting::Bare => matches!(test, Usage::BySize(_)) && parse_number(&value.text).is_none(),
        Quoting::Single | Quoting::Double => false,
    }
}
