//! Declares the variables that an import's formulas only use, with enough values that the check
//! misses no vehicle.
//!
//! Start reading at [`declare_variables`]. `domains.rs` works out the values, with `regions.rs` for
//! linked numbers. `several_values.rs` finds the characteristics that can have several at once, and
//! `doubts.rs` notes what may have been meant otherwise. `unknown_values.rs` completes the variables
//! that are declared.

mod domains;
mod doubts;
mod regions;
pub mod several_values;
pub mod spelling;
mod unknown_values;

use rustc_hash::FxHashSet;

use self::domains::{Domains, OTHER_VALUE};
use self::spelling::{name_key, value_key};
use super::used_name::UsedName;
use crate::formula::{Notation, Scalar, TokenKind, tokens};
use crate::import::builder::{ImportBuilder, Topic};
use crate::model::{EntryKind, Item, Key, Problem, Value};
use crate::util::text::{counted, listed};

const ADD_A_TABLE: &str = "add a table with the columns `variable` and `values`";

/// The note of a variable whose values the import has chosen by regions.
const ABOUT_REGIONS: &str = "Each value that no formula names stands for all numbers between its named neighbours. \
    When a formula gets a new number, add that and a value on either side of it.";

/// Adds an item for each undeclared variable. `declared` are the uses of the other variables.
pub fn declare_variables(
    undeclared: &[&UsedName],
    declared: &[UsedName],
    builder: &mut ImportBuilder,
) {
    unknown_values::add_unknown_values(declared, undeclared, builder);
    let domains = Domains::new(undeclared, declared, builder);
    doubts::note_doubts(undeclared, declared, &domains, builder);
    allow_unspecified(declared, builder);
    // If the sources declare other variables, a missing one may well be a slip.
    let topic = match builder.items_of(EntryKind::Variable).next() {
        Some(_) => Topic::Doubt,
        None => Topic::Guessed,
    };
    let in_limits = names_in_limits(builder);
    let mut options = builder
        .items_of(EntryKind::Option)
        .map(|item| name_key(item.id(), builder.notation))
        .collect();

    let (mut by_name, mut by_size) = (Vec::new(), Vec::new());
    for &variable in undeclared {
        let location = builder.locations[variable.first_item].clone();
        if builder.notation == Notation::Sap && is_several_valued(variable, &options) {
            declare_several_values(variable, &domains, &mut options, builder);
            continue;
        }
        let is_number = domains.is_compared_by_size(variable);
        // A limit calculates with the values themselves, so none can stand for others.
        let values = domains
            .values(variable)
            .filter(|_| !(is_number && in_limits.contains(&variable.name)));
        let Some(values) = values else {
            let message = format!(
                "the values of `{}` cannot be told from the formulas",
                variable.name
            );
            builder.fail(
                &location,
                Problem::new(message).help(ADD_A_TABLE.to_owned()),
            );
            continue;
        };
        let mut item = Item::new(EntryKind::Variable, &variable.name)
            .with(Key::Values, Value::Scalars(values));
        if is_number {
            if domains.is_linked(variable) {
                item.set(Key::Note, Some(ABOUT_REGIONS.into()));
            }
            by_size.push(&variable.name);
        } else {
            by_name.push(&variable.name);
        }
        builder.add(item, &location);
    }
    for (names, values) in [
        (
            by_name,
            format!("the values that are named and `{OTHER_VALUE}`"),
        ),
        (
            by_size,
            "the numbers that are named and the ranges around them".into(),
        ),
    ] {
        if !names.is_empty() {
            let count = counted(names.len(), "variable");
            let text = format!(
                "declared {count} that the sources only use, with {values}: {}",
                listed(names, 8)
            );
            builder.note(topic, text);
        }
    }
}

/// Tells whether a formula needs two of its values at once, or the sources list one as an option.
fn is_several_valued(variable: &UsedName, options: &FxHashSet<String>) -> bool {
    variable.item_with_several_values.is_some()
        || variable
            .values()
            .any(|value| options.contains(&option_for(variable, &value_key(value, Notation::Sap))))
}

fn option_for(characteristic: &UsedName, value: &str) -> String {
    format!("{}={value}", characteristic.name)
}

/// Declares an option such as `EXTRA=ABS` for each value of the characteristic, unless it is among
/// the `options` already.
fn declare_several_values(
    characteristic: &UsedName,
    domains: &Domains,
    options: &mut FxHashSet<String>,
    builder: &mut ImportBuilder,
) {
    let name = &characteristic.name;
    let item = characteristic
        .item_with_several_values
        .unwrap_or(characteristic.first_item);
    let location = builder.locations[item].clone();
    if characteristic.can_be_unspecified()
        || characteristic.is_compared_by_size()
        || domains.is_linked(characteristic)
    {
        let problem = Problem::new(format!(
            "`{name}` has several values at once here, so SPECIFIED, sizes and other characteristics are not supported with it"
        ));
        builder.fail(
            &location,
            problem.help(format!("if it has only one value, {ADD_A_TABLE}")),
        );
        return;
    }
    let count_before = options.len();
    for value in characteristic.values() {
        let id = option_for(characteristic, &value_key(value, Notation::Sap));
        if options.insert(id.clone()) {
            builder.add(Item::new(EntryKind::Option, &id), &location);
        }
    }
    if options.len() > count_before {
        let text = format!(
            "{}: `{name}` was read as a characteristic that can have any number of its values at once; if it has only one, {ADD_A_TABLE}",
            location.describe()
        );
        builder.note(Topic::Doubt, text);
    }
}

/// Lets each declared variable be without a value if a formula asks whether it has one.
fn allow_unspecified(declared: &[UsedName], builder: &mut ImportBuilder) {
    let asked: FxHashSet<&str> = declared
        .iter()
        .filter(|each| each.can_be_unspecified())
        .map(|each| each.name.as_str())
        .collect();
    for item in &mut builder.items {
        if let Some(Value::Scalars(values)) = item.get(Key::Values)
            && asked.contains(name_key(item.id(), builder.notation).as_str())
            && !values.iter().any(Scalar::is_unspecified)
        {
            let mut values = values.clone();
            values.push(Scalar::Text(Scalar::UNSPECIFIED.into()));
            item.set(Key::Values, Some(Value::Scalars(values)));
        }
    }
}

/// Returns every name in the formulas of limits, as [`name_key`] spells it.
fn names_in_limits(builder: &ImportBuilder) -> FxHashSet<String> {
    let mut names = FxHashSet::default();
    for text in builder
        .items_of(EntryKind::Limit)
        .filter_map(|limit| limit.text(Key::Formula))
    {
        let words = tokens(text, builder.notation).filter(|token| token.kind == TokenKind::Name);
        names.extend(words.map(|token| name_key(token.name(text), builder.notation)));
    }
    names
}
