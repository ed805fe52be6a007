//! Notes where the comparisons of an import may mean something else than what was read.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use super::domains::Domains;
use super::spelling::name_key;
use crate::formula::{Notation, Quoting, Scalar, TokenKind, parse_number, tokens};
use crate::import::builder::{ImportBuilder, Topic};
use crate::import::items::declaring::used_name::UsedName;
use crate::model::EntryKind;
use crate::util::text::listed;

/// The most names that one doubt lists.
const MAX_LISTED: usize = 8;

/// Adds one doubt for each kind of thing that was found.
pub fn note_doubts(
    undeclared: &[&UsedName],
    declared: &[UsedName],
    domains: &Domains,
    builder: &mut ImportBuilder,
) {
    let notation = builder.notation;
    let all = || undeclared.iter().copied().chain(declared);
    let unspecified = all()
        .filter(|each| each.can_be_unspecified())
        .map(quoted)
        .collect();
    // In the standard notation a variable has one value by definition, and SAP's is read otherwise.
    let may_have_several = !matches!(notation, Notation::Standard | Notation::Sap);
    let with_several = undeclared
        .iter()
        .copied()
        .filter(|each| may_have_several && each.item_with_several_values.is_some());
    let families: FxHashSet<_> = builder
        .items_of(EntryKind::Group)
        .map(|group| name_key(group.id(), notation))
        .collect();
    let like_families = undeclared
        .iter()
        .copied()
        .filter(|each| families.contains(&each.name));

    let doubts: [(Vec<String>, String); 5] = [
        (
            names_with_several_prefixes(builder),
            "the same name stands behind different prefixes, which may mean different values, but was read as one".into(),
        ),
        (
            values_that_may_be_variables(undeclared, domains, notation),
            "the right side may be a second variable, but was read as a value".into(),
        ),
        (
            unspecified,
            format!(
                "SPECIFIED is asked, so the value `{}` stands for having none, which passes neither `=` nor `<>`; all other characteristics always have a value",
                Scalar::UNSPECIFIED
            ),
        ),
        (
            with_several.map(quoted).collect(),
            "a formula asks for two values at once, but a vehicle was taken to have only one".into(),
        ),
        (
            like_families.map(quoted).collect(),
            "a family of options is compared like a variable; the two were kept apart, so what holds for the options does not hold for the values".into(),
        ),
    ];
    for (names, text) in doubts {
        if !names.is_empty() {
            builder.note(
                Topic::Doubt,
                format!("{}: {text}", listed(names, MAX_LISTED)),
            );
        }
    }
}

fn quoted(variable: &UsedName) -> String {
    format!("`{}`", variable.name)
}

/// Returns the comparisons in which a word without single quotes became a value, although SAP would
/// take it for a characteristic, or a variable has that name.
fn values_that_may_be_variables(
    undeclared: &[&UsedName],
    domains: &Domains,
    notation: Notation,
) -> Vec<String> {
    let mut found = BTreeSet::new();
    for variable in undeclared {
        let literals: FxHashSet<&str> = variable
            .values()
            .filter(|value| value.quoting == Quoting::Single)
            .map(|value| value.text.as_str())
            .collect();
        for value in variable
            .values()
            .filter(|value| value.quoting == Quoting::Bare)
        {
            let is_variable = domains.is_named_like_variable(value);
            let is_doubtful = match notation {
                Notation::Sap => !is_variable && parse_number(&value.text).is_none(),
                // Here a value wins against a variable of the same name.
                Notation::Keyword => is_variable && literals.contains(value.text.as_str()),
                Notation::Standard => is_variable,
                _ => false,
            };
            if is_doubtful {
                found.insert(format!("`{} = {}`", variable.name, value.text));
            }
        }
    }
    found.into_iter().collect()
}

/// Returns texts such as "`$PARENT.X` beside `$ROOT.X`". The parser skips prefixes, but in SAP they
/// name different materials, and in Teamcenter different families.
fn names_with_several_prefixes(builder: &ImportBuilder) -> Vec<String> {
    let notation = builder.notation;
    if !matches!(
        notation,
        Notation::Keyword | Notation::Sap | Notation::Teamcenter
    ) {
        return Vec::new();
    }
    let mut prefixes_by_name: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
    let formulas = builder
        .items
        .iter()
        .filter_map(|item| item.text(item.kind.formula_key()?));
    for text in formulas.filter(|text| notation.of_text(text) == notation) {
        let tokens: Vec<_> = tokens(text, notation).collect();
        for (index, token) in tokens
            .iter()
            .enumerate()
            .filter(|(_, token)| token.kind == TokenKind::Name)
        {
            let is_compared = tokens
                .get(index + 1)
                .is_some_and(|next| next.kind.compares());
            let prefix = match tokens[..index].last() {
                Some(before)
                    if before.kind == TokenKind::Prefix && notation == Notation::Teamcenter =>
                {
                    before.name(text).into()
                }
                Some(before) if before.kind == TokenKind::Prefix => {
                    before.name(text).to_uppercase()
                }
                _ if is_compared && notation != Notation::Teamcenter => String::new(),
                _ => continue,
            };
            prefixes_by_name
                .entry(name_key(token.name(text), notation))
                .or_default()
                .insert(prefix);
        }
    }
    let mut found = Vec::new();
    for (name, mut prefixes) in prefixes_by_name {
        // A characteristic without a prefix is commonly that of the root.
        if prefixes.contains("$ROOT.") {
            prefixes.remove("");
        }
        if prefixes.len() > 1 {
            let spellings: Vec<_> = prefixes
                .iter()
                .map(|prefix| format!("`{prefix}{name}`"))
                .collect();
            found.push(spellings.join(" beside "));
        }
    }
    found
}
