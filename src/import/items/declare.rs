//! Declares the options, variables and types that the sources use without declaring them.
//!
//! A project must declare every name, but most exports have no table of options. This runs once all
//! tables and rule sets have been read, just before the project is made.

use std::collections::BTreeSet;
use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::names::{NameUse, UndeclaredName, names_used_by};
use super::slips::note_slips;
use crate::formula::Scalar;
use crate::import::builder::{ImportBuilder, Topic};
use crate::model::{EntryKind, Item, Key, Namespace, Problem, Value};
use crate::util::text::{counted, listed};
use crate::util::threads;

/// The kinds of entry that are declared where they are missing, in the order of declaration.
const DECLARABLE_KINDS: [EntryKind; 3] = [EntryKind::Option, EntryKind::Variable, EntryKind::Type];

/// The value of a declared variable that stands for all the values that no formula names. Without
/// it, a gap for those would go unseen.
const OTHER_VALUE: &str = "other";

/// The formulas of this many items are parsed as one task of a thread.
const ITEMS_PER_TASK: usize = 2000;

/// The names that the sources declare themselves.
type DeclaredNames = FxHashSet<(Namespace, String)>;

/// Adds an item for each option, variable and type that the builder's items only use. On the way it
/// translates words such as "always", and notes what looks like a slip.
pub fn declare_used_names(builder: &mut ImportBuilder) {
    let mut declared: DeclaredNames = builder
        .items
        .iter()
        .map(|item| (item.kind.namespace(), item.id().to_owned()))
        .collect();
    translate_plain_words(&declared, builder);
    // Each value of a variable can be named like an option, as `COLOR=red`.
    for item in &builder.items {
        if let Some(Value::Scalars(values)) = item.get(Key::Values) {
            for value in values {
                declared.insert((item.kind.namespace(), format!("{}={value}", item.id())));
            }
        }
    }
    let undeclared = find_undeclared(&declared, builder);
    note_slips(&undeclared, builder);
    refuse_comparisons_by_size(&undeclared, builder);
    for kind in DECLARABLE_KINDS {
        declare_kind(kind, &undeclared, builder);
    }
}

/// Returns the options, variables and types that are used but not declared, in order of first use.
fn find_undeclared(declared: &DeclaredNames, builder: &ImportBuilder) -> Vec<UndeclaredName> {
    let uses_by_item = threads::map(builder.items.chunks(ITEMS_PER_TASK), |items| {
        items
            .iter()
            .map(|item| names_used_by(item, builder.notation))
            .collect::<Vec<_>>()
    });
    let mut undeclared: Vec<UndeclaredName> = Vec::new();
    let mut index_by_name = FxHashMap::default();
    for (item, uses) in uses_by_item.into_iter().flatten().enumerate() {
        for NameUse { kind, name, values } in uses {
            if !DECLARABLE_KINDS.contains(&kind) {
                continue;
            }
            let index = match index_by_name.entry((kind.namespace(), name.clone())) {
                Entry::Occupied(known) => *known.get(),
                Entry::Vacant(new) => {
                    let is_built_in = kind == EntryKind::Type && name == "default";
                    if is_built_in || declared.contains(new.key()) {
                        continue;
                    }
                    undeclared.push(UndeclaredName {
                        kind,
                        name,
                        values: Vec::new(),
                        is_compared_by_size: false,
                        use_count: 0,
                        first_item: item,
                    });
                    *new.insert(undeclared.len() - 1)
                }
            };
            let found = &mut undeclared[index];
            found.use_count += 1;
            found.is_compared_by_size |= kind == EntryKind::Variable && values.is_empty();
            found.values.extend(values);
        }
    }
    undeclared
}

/// Reports each undeclared variable that is compared by size, since its values cannot be guessed.
fn refuse_comparisons_by_size(undeclared: &[UndeclaredName], builder: &mut ImportBuilder) {
    for variable in undeclared.iter().filter(|each| each.is_compared_by_size) {
        let problem = Problem::new(format!(
            "`{}` is compared by size, so all its values must be known",
            variable.name
        ));
        let help = "add a table with the columns `variable` and `values`".to_owned();
        let location = builder.locations[variable.first_item].clone();
        builder.fail(&location, problem.help(help));
    }
}

/// Declares the undeclared names of one kind, each at the location of its first use, and notes
/// them.
fn declare_kind(kind: EntryKind, undeclared: &[UndeclaredName], builder: &mut ImportBuilder) {
    let names: Vec<_> = undeclared.iter().filter(|each| each.kind == kind).collect();
    if names.is_empty() {
        return;
    }
    // If the sources declare others of this kind, a missing one may well be a slip.
    let declares_others = builder.items_of(kind).next().is_some();
    let topic = if declares_others || kind == EntryKind::Type {
        Topic::Doubt
    } else {
        Topic::Guessed
    };
    for each in &names {
        let mut item = Item::new(kind, &each.name);
        if kind == EntryKind::Variable {
            item.set(Key::Values, Some(values_of_variable(each)));
        }
        let location = builder.locations[each.first_item].clone();
        builder.add(item, &location);
    }
    let remark = match kind {
        EntryKind::Variable => format!(", with the values that are named and `{OTHER_VALUE}`"),
        EntryKind::Type => " (parts of different types never meet in a vehicle)".into(),
        _ => String::new(),
    };
    let text = format!(
        "declared {} that the sources only use{remark}: {}",
        counted(names.len(), kind.noun()),
        listed(names.iter().map(|each| &each.name), 8)
    );
    builder.note(topic, text);
}

/// Returns each value that the variable is tested for once, and then [`OTHER_VALUE`].
fn values_of_variable(variable: &UndeclaredName) -> Value<'static> {
    let mut seen = FxHashSet::default();
    let values = variable
        .values
        .iter()
        .map(String::as_str)
        .chain([OTHER_VALUE])
        .filter(|&value| seen.insert(value))
        .map(|value| Scalar::Text(value.into()));
    Value::Scalars(values.collect())
}

/// Translates a formula or a list of types that is just a word such as "always", "all" or Excel's
/// `TRUE`, unless the sources declare an entry with that id.
fn translate_plain_words(declared: &DeclaredNames, builder: &mut ImportBuilder) {
    let always = builder.standard_formula("true");
    let never = builder.standard_formula("false");
    let mut notes = BTreeSet::new();
    for item in &mut builder.items {
        let formula_key = item.kind.formula_key().map(|key| (key, Namespace::Options));
        for (key, namespace) in formula_key
            .into_iter()
            .chain([(Key::Types, Namespace::Types)])
        {
            let Some(word) = item.get(key).map(Value::to_string) else {
                continue;
            };
            // These two are left to the parser of the project's notation.
            if word == "true" || word == "false" {
                continue;
            }
            let (formula, meaning) = match (key, word.to_lowercase().as_str()) {
                (Key::Types, "all" | "alle" | "*") => (None, "all types"),
                (Key::Types, _) => continue,
                (_, "true" | "wahr" | "always" | "immer") => (Some(&always), "always"),
                (_, "false" | "falsch" | "never" | "nie") => (Some(&never), "never"),
                _ => continue,
            };
            if !declared.contains(&(namespace, word.clone())) {
                item.set(key, formula.map(|text| text.as_str().into()));
                notes.insert(format!("`{word}` was read as \"{meaning}\""));
            }
        }
    }
    for text in notes {
        builder.note(Topic::Guessed, text);
    }
}
