//! Reads the Boolean level of the Universal Variability Language (UVL), in which feature models are
//! exchanged. Each feature becomes an option, and the tree and the constraints become rules.
//!
//! ```text
//! features
//!     Car                     the root feature, which every product has
//!         alternative         a group: exactly one of the features below it
//!             Petrol
//!             Electric
//!         optional
//!             Towbar
//! constraints
//!     Towbar => Petrol
//! ```
//!
//! `lexer.rs` cuts the text into lines of tokens, and `parser.rs` makes a model of them. This file
//! turns the model into items, with `constraints.rs` for the formulas.

mod constraints;
mod lexer;
mod parser;

use self::parser::{FeatureGroup, GroupCardinality};
use super::line_error::LineError;
use crate::formula::Notation;
use crate::import::builder::{ImportBuilder, SourceLocation};
use crate::model::{EntryKind, Item, Key, Value};

/// Adds the options, rules and groups of the model to the builder.
pub fn read(
    text: &str,
    file: &SourceLocation,
    builder: &mut ImportBuilder,
) -> Result<(), LineError> {
    let lines = lexer::lines(text)?;
    let model = parser::parse(&lines)?;
    for feature in &model.features {
        builder.add(
            Item::new(EntryKind::Option, feature.name),
            &file.at(feature.line),
        );
    }
    let root = match model.roots.as_slice() {
        [] => return Err(LineError::new(0, "the model has no features")),
        [root] => root,
        [_, second, ..] => {
            return Err(LineError::new(
                second.line,
                "a model has only one root feature",
            ));
        }
    };
    let formula = Notation::Standard.spelled(root.name);
    add_named_rule("root", &formula, &file.at(root.line), builder);
    for group in &model.groups {
        if group.features.is_empty() {
            return Err(LineError::new(group.line, "the group has no features"));
        }
        let location = file.at(group.line);
        match group.cardinality {
            GroupCardinality::Mandatory => add_mandatory_group(group, &location, builder),
            GroupCardinality::Between { min, max } => {
                add_counted_group(group, min, max, &location, builder)
            }
        }
    }
    for constraint in &model.constraints {
        let formula = constraints::formula_of(constraint, &model.names)?;
        let id = builder.next_rule_id();
        add_rule(&id, &formula, &file.at(constraint.line), builder);
    }
    Ok(())
}

/// Adds for each feature of the group a rule that it comes exactly when its parent does.
fn add_mandatory_group(
    group: &FeatureGroup,
    location: &SourceLocation,
    builder: &mut ImportBuilder,
) {
    let parent = Notation::Standard.spelled(group.parent);
    for name in &group.features {
        let formula = format!("{parent} <-> {}", Notation::Standard.spelled(name));
        add_named_rule(&format!("{name}-mandatory"), &formula, location, builder);
    }
}

/// Adds the rules that the group's features need their parent, and that the parent needs from `min`
/// to `max` of them.
fn add_counted_group(
    group: &FeatureGroup,
    min: usize,
    max: Option<usize>,
    location: &SourceLocation,
    builder: &mut ImportBuilder,
) {
    let parent = Notation::Standard.spelled(group.parent);
    let features: Vec<_> = group
        .features
        .iter()
        .map(|name| Notation::Standard.spelled(name))
        .collect();
    let any = features.join(" | ");
    let list = features.join(", ");
    let stem = format!("{}-features", group.parent);

    let link = if min == 0 {
        format!("{any} -> {parent}")
    } else {
        format!("{parent} <-> {any}")
    };
    add_named_rule(&stem, &link, location, builder);
    if min > 1 {
        add_named_rule(
            &stem,
            &format!("{parent} -> atleast({min}, {list})"),
            location,
            builder,
        );
    }
    match max.filter(|&max| max < features.len()) {
        Some(1) => {
            let id = builder.free_rule_id(&format!("{}-alternatives", group.parent));
            let options = Value::List(group.features.iter().map(|&name| name.into()).collect());
            let alternatives = Item::new(EntryKind::Group, &id)
                .with(Key::Options, options)
                .with(Key::Select, "at-most-one");
            builder.add(alternatives, location);
        }
        Some(max) => add_named_rule(&stem, &format!("atmost({max}, {list})"), location, builder),
        None => {}
    }
}

/// Adds a rule whose id is made from `stem`.
fn add_named_rule(
    stem: &str,
    formula: &str,
    location: &SourceLocation,
    builder: &mut ImportBuilder,
) {
    let id = builder.free_rule_id(stem);
    add_rule(&id, formula, location, builder);
}

/// Adds a rule whose formula is in the standard notation, whatever that of the project is.
fn add_rule(id: &str, formula: &str, location: &SourceLocation, builder: &mut ImportBuilder) {
    let formula = builder.standard_formula(formula);
    builder.add(
        Item::new(EntryKind::Rule, id).with(Key::Formula, formula.as_str()),
        location,
    );
}
