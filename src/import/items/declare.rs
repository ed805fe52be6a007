//! Declares the options, variables and types that the sources only use.

use std::collections::BTreeSet;
use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::slips::{self, Undeclared};
use crate::formula::{Atom, Grammar, Notation, Scalar, SyntaxError, parse, parse_number};
use crate::import::Topic;
use crate::import::builder::ImportBuilder;
use crate::model::{EntryKind, Item, Key, Namespace, Problem, Shape, StatementText, Value};
use crate::util::text::{counted, listed};

/// Stands for all the values that no formula names. Without it, a gap for those would go unseen.
const OTHER: &str = "other";

/// A name in an item, with what it must be the id of and, for a variable, the values it is tested for.
pub type Named = (EntryKind, String, Vec<String>);

pub fn names_in(item: &Item, notation: Notation) -> Vec<Named> {
    let mut names = Vec::new();
    let in_formula = |text: &str| {
        let grammar = Grammar {
            notation,
            has_arithmetic: item.kind == EntryKind::Limit,
        };
        parse(text, grammar, &|_: &str| None::<Atom>)
            .err()
            .into_iter()
            .flatten()
            .filter_map(|error| match error {
                SyntaxError::UnknownName { name, .. } => {
                    Some((EntryKind::Option, name, Vec::new()))
                }
                // Without knowing `D`, the parser takes the `1` of `1 < D` for the variable.
                SyntaxError::UnknownVariable { name, .. } if parse_number(&name).is_some() => None,
                SyntaxError::UnknownVariable { name, values, .. } => {
                    Some((EntryKind::Variable, name, values))
                }
                SyntaxError::UnknownNode { name, .. } => Some((EntryKind::Node, name, Vec::new())),
                SyntaxError::Malformed { .. } => None,
            })
    };
    for (key, value) in Item::keys(item.kind).filter_map(|key| Some((key, item.get(key)?))) {
        match (item.kind.shape(key), value) {
            (_, Value::Text(code)) if key == Key::Node && item.kind == EntryKind::Material => {
                names.push((EntryKind::Node, code.to_string(), Vec::new()))
            }
            (Shape::Formula, Value::Text(text)) => names.extend(in_formula(text)),
            (Shape::Reference(kinds), Value::Text(code)) => {
                names.push((kinds[0], code.to_string(), Vec::new()))
            }
            (Shape::References(kinds), Value::List(codes)) => names.extend(
                codes
                    .iter()
                    .map(|code| (kinds[0], code.to_string(), Vec::new())),
            ),
            (_, Value::Statements(all)) => {
                names.extend(all.iter().flat_map(|clause| match clause {
                    StatementText::Formula(text) => in_formula(text).collect(),
                    StatementText::Include(id) => {
                        vec![(EntryKind::Selection, id.clone(), Vec::new())]
                    }
                }))
            }
            _ => {}
        }
    }
    names
}

pub fn what_is_named(builder: &mut ImportBuilder) {
    let mut declared: FxHashSet<_> = builder
        .items
        .iter()
        .map(|item| (item.kind.namespace(), item.id().to_owned()))
        .collect();
    read_plain_words(&declared, builder);
    for item in &builder.items {
        if let Some(Value::Scalars(values)) = item.get(Key::Values) {
            declared.extend(
                values
                    .iter()
                    .map(|value| (item.kind.namespace(), format!("{}={value}", item.id()))),
            );
        }
    }
    let (mut places, mut all) = (FxHashMap::default(), Vec::<Undeclared>::new());
    let named = crate::util::threads::map(builder.items.chunks(2000), |items| {
        items
            .iter()
            .map(|item| names_in(item, builder.notation))
            .collect::<Vec<_>>()
    });
    for (first_user, names) in named.into_iter().flatten().enumerate() {
        for (kind, name, values) in names.into_iter().filter(|(kind, ..)| {
            matches!(
                kind,
                EntryKind::Option | EntryKind::Variable | EntryKind::Type
            )
        }) {
            let place = match places.entry((kind.namespace(), name.clone())) {
                Entry::Occupied(known) => *known.get(),
                Entry::Vacant(new)
                    if declared.contains(new.key())
                        || kind == EntryKind::Type && name == "default" =>
                {
                    continue;
                }
                Entry::Vacant(new) => {
                    all.push(Undeclared {
                        kind,
                        name,
                        values: Vec::new(),
                        is_compared_by_size: false,
                        uses: 0,
                        first_user,
                    });
                    *new.insert(all.len() - 1)
                }
            };
            all[place].uses += 1;
            all[place].is_compared_by_size |= kind == EntryKind::Variable && values.is_empty();
            all[place].values.extend(values);
        }
    }
    slips::note(&all, builder);
    for each in all.iter().filter(|each| each.is_compared_by_size) {
        let problem = Problem::new(format!(
            "`{}` is compared by size, so all its values must be known",
            each.name
        ));
        let help = "add a table with the columns `variable` and `values`".to_owned();
        builder.fail(&builder.places[each.first_user].clone(), problem.help(help));
    }
    for kind in [EntryKind::Option, EntryKind::Variable, EntryKind::Type] {
        let own: Vec<_> = all.iter().filter(|each| each.kind == kind).collect();
        let has_table = builder.items.iter().any(|item| item.kind == kind);
        for each in &own {
            let mut seen = FxHashSet::default();
            let values = each
                .values
                .iter()
                .map(String::as_str)
                .chain([OTHER])
                .filter(|&value| seen.insert(value))
                .map(|value| Scalar::Text(value.into()));
            let mut item = Item::new(kind, &each.name);
            item.set(
                Key::Values,
                (kind == EntryKind::Variable).then(|| Value::Scalars(values.collect())),
            );
            builder.add(item, &builder.places[each.first_user].clone());
        }
        let how = match kind {
            _ if own.is_empty() => continue,
            EntryKind::Variable => format!(", with the values that are named and `{OTHER}`"),
            EntryKind::Type => " (parts of different types never meet in a vehicle)".into(),
            _ => String::new(),
        };
        let names = listed(own.iter().map(|each| &each.name), 8);
        builder.note(
            if has_table || kind == EntryKind::Type {
                Topic::Doubt
            } else {
                Topic::Guessed
            },
            format!(
                "declared {} that the sources only use{how}: {names}",
                counted(own.len(), kind.noun())
            ),
        );
    }
}

/// Reads a cell that says just "always", "all" or Excel's `TRUE`, unless an entry has that id.
fn read_plain_words(declared: &FxHashSet<(Namespace, String)>, builder: &mut ImportBuilder) {
    let (always, never) = (builder.standard("true"), builder.standard("false"));
    let mut read = BTreeSet::new();
    for item in &mut builder.items {
        let formula = item.kind.formula_key().map(|key| (key, Namespace::Options));
        for (key, namespace) in formula.into_iter().chain([(Key::Types, Namespace::Types)]) {
            let Some(word) = item.get(key).map(Value::to_string) else {
                continue;
            };
            let (value, meaning) = match (key, word.to_lowercase().as_str()) {
                _ if word == "true" || word == "false" => continue,
                (Key::Types, "all" | "alle" | "*") => (None, "all types"),
                (Key::Types, _) => continue,
                (_, "true" | "wahr" | "always" | "immer") => (Some(&always), "always"),
                (_, "false" | "falsch" | "never" | "nie") => (Some(&never), "never"),
                _ => continue,
            };
            if !declared.contains(&(namespace, word.clone())) {
                item.set(key, value.map(|text| text.as_str().into()));
                read.insert(format!("`{word}` was read as \"{meaning}\""));
            }
        }
    }
    read.into_iter()
        .for_each(|text| builder.note(Topic::Guessed, text));
}
