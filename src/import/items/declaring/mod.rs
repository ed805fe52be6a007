//! Declares the options, variables and types that the sources use without declaring them.
//!
//! A project must declare every name, but most exports have no table of options. This runs once all
//! tables and rule sets have been read, just before the project is made. `names.rs` and `used_name.rs`
//! find the names, and `variables` works out their values. `slips.rs` and `unknown_codes.rs` note
//! whatever looks like a typing or export mistake.

pub mod names;
mod slips;
mod unknown_codes;
mod used_name;
pub mod variables;

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use self::slips::note_slips;
use self::unknown_codes::doubt_unknown_codes;
use self::used_name::{UsedName, used_names};
use self::variables::declare_variables;
use crate::import::builder::{ImportBuilder, Topic};
use crate::model::{EntryKind, Item, Key, Namespace, Value};
use crate::util::text::{counted, listed};

/// The names that the sources declare themselves.
type DeclaredNames = FxHashSet<(Namespace, String)>;

/// Adds an item for each option, variable and type that the builder's items only use. On the way it
/// translates words such as "always", and notes what looks like a slip.
pub fn declare_used_names(builder: &mut ImportBuilder) {
    let declared: DeclaredNames = builder
        .items
        .iter()
        .map(|item| (item.kind.namespace(), item.id().to_owned()))
        .collect();
    translate_plain_words(&declared, builder);
    let (declared_variables, undeclared): (Vec<_>, Vec<_>) = used_names(builder)
        .into_iter()
        .partition(|each| each.is_declared);
    note_slips(&undeclared, builder);
    let of_kind = |kind| -> Vec<_> { undeclared.iter().filter(|each| each.kind == kind).collect() };

    let options = of_kind(EntryKind::Option);
    doubt_unknown_codes(&options, builder);
    declare_all(EntryKind::Option, &options, Topic::Guessed, "", builder);
    declare_variables(&of_kind(EntryKind::Variable), &declared_variables, builder);
    let remark = " (parts of different types never meet in a vehicle)";
    declare_all(
        EntryKind::Type,
        &of_kind(EntryKind::Type),
        Topic::Doubt,
        remark,
        builder,
    );
}

/// Declares names of one kind, each at the location of its first use, and notes them.
fn declare_all(
    kind: EntryKind,
    names: &[&UsedName],
    topic: Topic,
    remark: &str,
    builder: &mut ImportBuilder,
) {
    if names.is_empty() {
        return;
    }
    for each in names {
        let location = builder.locations[each.first_item].clone();
        builder.add(Item::new(kind, &each.name), &location);
    }
    let text = format!(
        "declared {} that the sources only use{remark}: {}",
        counted(names.len(), kind.noun()),
        listed(names.iter().map(|each| &each.name), 8)
    );
    builder.note(topic, text);
}

/// Returns what a formula means that is just a word such as "always", or Excel's `TRUE`.
pub(super) fn plain_word_meaning(word: &str) -> Option<bool> {
    match word.to_lowercase().as_str() {
        "true" | "wahr" | "always" | "immer" => Some(true),
        "false" | "falsch" | "never" | "nie" => Some(false),
        _ => None,
    }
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
                _ => match plain_word_meaning(&word) {
                    Some(true) => (Some(&always), "always"),
                    Some(false) => (Some(&never), "never"),
                    None => continue,
                },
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
