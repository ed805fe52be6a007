//! Sums up how the items of an import use each option, variable and type, for `mod.rs`.

use rustc_hash::{FxHashMap, FxHashSet};

use super::names::{NameUse, names_used_by};
use super::variables::spelling::name_key;
use crate::formula::{Notation, Quoting, Usage, WrittenValue};
use crate::import::builder::ImportBuilder;
use crate::model::{EntryKind, Key, Namespace, Value};
use crate::util::threads;

/// The formulas of this many items are parsed as one task of a thread.
const ITEMS_PER_TASK: usize = 2000;

/// A name that the items use, with all its uses summed up.
pub struct UsedName {
    pub kind: EntryKind,
    pub name: String,
    /// Whether a source declares it.
    pub is_declared: bool,
    /// What a variable is tested for, with repeats.
    pub tests: Vec<Usage>,
    /// The index of the first item that asks for two different values of a variable at once.
    pub item_with_several_values: Option<usize>,
    pub use_count: usize,
    /// The index in the import builder of the first item that uses the name.
    pub first_item: usize,
}

impl UsedName {
    /// Returns all that a variable is compared with, with repeats.
    pub fn values(&self) -> impl Iterator<Item = &WrittenValue> {
        self.tests.iter().flat_map(Usage::values)
    }

    pub fn is_compared_by_size(&self) -> bool {
        self.tests
            .iter()
            .any(|test| matches!(test, Usage::BySize(_)))
    }

    pub fn can_be_unspecified(&self) -> bool {
        self.tests.contains(&Usage::Specified)
    }
}

/// Returns the options and types that are used but not declared, and all variables that are used,
/// in order of first use.
pub fn used_names(builder: &ImportBuilder) -> Vec<UsedName> {
    let notation = builder.notation;
    let declared = declared_names(builder);
    let mut used: Vec<UsedName> = Vec::new();
    let mut index_by_key = FxHashMap::default();
    for (item, each) in all_uses(builder) {
        let key = key_of(each.kind, &each.name, notation);
        let declared_kind = declared.get(&key);
        let is_wanted = match (each.kind, declared_kind) {
            (EntryKind::Variable, None | Some(EntryKind::Variable)) | (EntryKind::Option, None) => {
                true
            }
            (EntryKind::Type, None) => each.name != "default",
            _ => false,
        };
        if !is_wanted {
            continue;
        }
        let index = *index_by_key.entry(key).or_insert(used.len());
        if index == used.len() {
            used.push(UsedName {
                kind: each.kind,
                name: match each.kind {
                    EntryKind::Variable => name_key(&each.name, notation),
                    _ => each.name,
                },
                is_declared: declared_kind.is_some(),
                tests: Vec::new(),
                item_with_several_values: None,
                use_count: 0,
                first_item: item,
            });
        }
        let found = &mut used[index];
        found.use_count += 1;
        found.tests.extend(each.test);
        if each.needs_several_values {
            found.item_with_several_values.get_or_insert(item);
        }
    }
    move_values_to_their_variables(&mut used, &index_by_key, notation);
    if notation.has_bare_values() {
        drop_bare_values(&mut used, builder);
    }
    used
}

/// Returns each mention of an id, with the index of its item.
fn all_uses(builder: &ImportBuilder) -> impl Iterator<Item = (usize, NameUse)> {
    let uses_by_item = threads::map(builder.items.chunks(ITEMS_PER_TASK), |items| {
        items
            .iter()
            .map(|item| names_used_by(item, builder.notation))
            .collect::<Vec<_>>()
    });
    let numbered = uses_by_item.into_iter().flatten().enumerate();
    numbered.flat_map(|(item, uses)| uses.into_iter().map(move |each| (item, each)))
}

/// Returns what two mentions have in common if they name the same entry.
fn key_of(kind: EntryKind, name: &str, notation: Notation) -> (Namespace, String) {
    match kind.namespace() {
        Namespace::Options => (Namespace::Options, name_key(name, notation)),
        other => (other, name.into()),
    }
}

fn declared_names(builder: &ImportBuilder) -> FxHashMap<(Namespace, String), EntryKind> {
    let mut declared = FxHashMap::default();
    for item in &builder.items {
        declared.insert(key_of(item.kind, item.id(), builder.notation), item.kind);
        // Each value of a variable can be named like an option, as `COLOR=red`.
        if let Some(Value::Scalars(values)) = item.get(Key::Values) {
            for value in values {
                let code = format!("{}={value}", item.id());
                declared.insert(
                    key_of(item.kind, &code, builder.notation),
                    EntryKind::Option,
                );
            }
        }
    }
    declared
}

/// Takes an option such as `COLOR=red`, which a type may list, for a value of the variable `COLOR`
/// that is about to be declared.
fn move_values_to_their_variables(
    used: &mut Vec<UsedName>,
    index_by_key: &FxHashMap<(Namespace, String), usize>,
    notation: Notation,
) {
    let mut moved = FxHashSet::default();
    for index in 0..used.len() {
        if used[index].kind == EntryKind::Option
            && let Some((name, value)) = used[index].name.split_once('=')
            && let Some(&variable) =
                index_by_key.get(&key_of(EntryKind::Variable, name.trim(), notation))
            && used[variable].kind == EntryKind::Variable
            && !used[variable].is_declared
        {
            let value = WrittenValue {
                text: value.trim().into(),
                quoting: Quoting::Single,
            };
            used[variable].tests.push(Usage::Equal(vec![value]));
            moved.insert(used[index].name.clone());
        }
    }
    used.retain(|each| each.kind != EntryKind::Option || !moved.contains(&each.name));
}

/// Leaves out the options that are a variable's value, as `Red` is beside `COLOR = Red`.
fn drop_bare_values(used: &mut Vec<UsedName>, builder: &ImportBuilder) {
    let mut values: FxHashSet<String> = used
        .iter()
        .flat_map(UsedName::values)
        .map(|value| value.text.clone())
        .collect();
    for item in builder.items_of(EntryKind::Variable) {
        if let Some(Value::Scalars(declared)) = item.get(Key::Values) {
            values.extend(declared.iter().map(ToString::to_string));
        }
    }
    used.retain(|each| each.kind != EntryKind::Option || !values.contains(&each.name));
}
