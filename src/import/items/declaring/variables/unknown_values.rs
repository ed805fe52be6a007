//! Adds to a declared variable each value that a formula tests it for although its table lacks it,
//! with a doubt. Such a value is as a rule a slip, which the check then shows with all that follows.

use rustc_hash::{FxHashMap, FxHashSet};

use super::spelling::name_key;
use crate::formula::{Quoting, Scalar, Usage, WrittenValue, parse_number};
use crate::import::builder::{ImportBuilder, Topic};
use crate::import::items::declaring::used_name::UsedName;
use crate::model::{EntryKind, Item, Key, Value};
use crate::util::text::did_you_mean;

/// A variable gets at most this many values so. With more, its table is not the one for these
/// formulas, and they are refused.
const MAX_ADDED_VALUES: usize = 5;

/// `declared` are the uses of the declared variables, and `undeclared` those of all others.
pub fn add_unknown_values(
    declared: &[UsedName],
    undeclared: &[&UsedName],
    builder: &mut ImportBuilder,
) {
    let notation = builder.notation;
    let uses: FxHashMap<&str, &UsedName> = declared
        .iter()
        .map(|each| (each.name.as_str(), each))
        .collect();
    let names = builder
        .items_of(EntryKind::Variable)
        .map(|item| name_key(item.id(), notation));
    let variables: FxHashSet<String> = names
        .chain(undeclared.iter().map(|each| each.name.clone()))
        .collect();
    let may_be_variable = |value: &WrittenValue| {
        matches!(value.quoting, Quoting::Bare | Quoting::Qualified)
            && variables.contains(&name_key(&value.text, notation))
    };
    let mut doubts = Vec::new();
    for item in &mut builder.items {
        let (Some(Value::Scalars(known)), Some(used)) = (
            item.get(Key::Values),
            uses.get(name_key(item.id(), notation).as_str()),
        ) else {
            continue;
        };
        let mut values = known.clone();
        let texts: Vec<String> = known.iter().map(Scalar::to_string).collect();
        let are_numbers = known.iter().all(|value| value.number().is_some());
        let mut added = Vec::new();
        let tested = used
            .tests
            .iter()
            .filter(|test| matches!(test, Usage::Equal(_)))
            .flat_map(Usage::values);
        for written in tested.filter(|value| !may_be_variable(value)) {
            let text = &written.text;
            let number = parse_number(text);
            let is_known = |value: &Scalar| {
                let own = value.to_string();
                value.is_written(text)
                    || (notation.ignores_case()
                        && (own.to_uppercase() == text.to_uppercase()
                            || (number.is_some() && parse_number(&own) == number)))
            };
            // A number among texts may lie in one of their ranges, and a text among numbers cannot be.
            if values.iter().any(is_known) || are_numbers != number.is_some() {
                continue;
            }
            values.push(number.map_or_else(|| Scalar::Text(text.as_str().into()), Scalar::Number));
            let hint = did_you_mean(text, texts.iter().map(String::as_str));
            let hint = hint.map(|hint| format!("; {hint}")).unwrap_or_default();
            let doubt = format!(
                "`{text}` is not among the values of `{}`, and was added as a new one{hint}",
                item.id()
            );
            added.push((*used, text, doubt));
        }
        if added.len() <= MAX_ADDED_VALUES {
            item.set(Key::Values, Some(Value::Scalars(values)));
            doubts.extend(added);
        }
    }
    for (used, value, doubt) in doubts {
        let has_value = |item: &Item| {
            let formula = item.kind.formula_key().and_then(|key| item.text(key));
            formula.is_some_and(|formula| {
                formula.contains(value.as_str()) && name_key(formula, notation).contains(&used.name)
            })
        };
        let item = builder
            .items
            .iter()
            .position(has_value)
            .unwrap_or(used.first_item);
        builder.note(
            Topic::Doubt,
            format!("{}: {doubt}", builder.locations[item].describe()),
        );
    }
}
