//! Looks through all items of an import for what may be a slip in the sources, such as `O55` for
//! `055`. Each such slip can hide a fault from the check, so it becomes a doubt: a note that stays
//! with the project until someone settles it. Nothing is corrected.
//!
//! `mod.rs` calls this before it declares the names that the sources only use.

use std::cmp::Reverse;

use jiff::civil::Date;
use rustc_hash::{FxHashMap, FxHashSet};

use super::used_name::UsedName;
use super::variables::spelling::value_key;
use crate::formula::Notation;
use crate::import::builder::{ImportBuilder, Topic};
use crate::model::{EntryKind, Item, Key, Value};
use crate::util::text::listed;

/// At most this many options are checked for typing errors, since each is compared with all others.
const MAX_SPELLCHECKED_OPTIONS: usize = 500;

/// Shorter codes are not checked for typing errors.
const MIN_SPELLCHECKED_LENGTH: usize = 4;

/// Adds a doubt for each likely slip.
pub fn note_slips(undeclared: &[UsedName], builder: &mut ImportBuilder) {
    // Where the sources declare options, `unknown_codes.rs` doubts each one that they lack.
    let mut doubts = match builder.items_of(EntryKind::Option).next() {
        Some(_) => Vec::new(),
        None => similar_options(undeclared, builder),
    };
    doubts.extend(similar_variables_and_types(undeclared, builder.notation));
    doubts.extend(similar_positions(builder));
    doubts.extend(positions_numbered_like_chapters(builder));
    doubts.extend(similar_assemblies(builder));
    doubts.extend(end_dates_one_day_early(builder));
    for text in doubts {
        builder.note(Topic::Doubt, text);
    }
}

fn may_be_slip(name: &str, meant: &str) -> String {
    format!("`{name}` may be a slip for `{meant}`; they were kept apart")
}

/// Returns a message for each name that differs from an earlier one, but not once both are
/// normalised.
fn near_duplicates<'a>(
    names: impl Iterator<Item = &'a str>,
    normalise: impl Fn(&str) -> String,
) -> Vec<String> {
    let mut first_by_normal_form = FxHashMap::default();
    let mut messages = Vec::new();
    for name in names {
        let first = *first_by_normal_form.entry(normalise(name)).or_insert(name);
        if first != name {
            messages.push(may_be_slip(name, first));
        }
    }
    messages
}

/// Returns what is left of a code if case, punctuation and leading zeros do not count, and letters
/// that look like digits are those digits.
pub(super) fn normalised_code(code: &str) -> String {
    let plain: String = code
        .to_lowercase()
        .replace('o', "0")
        .replace(['i', 'l'], "1")
        .chars()
        .filter(|c| c.is_alphanumeric())
        .collect();
    plain.trim_start_matches('0').into()
}

/// Finds undeclared options that look like a more common option, or that are used only once and are
/// one typing error away from an option that is used more often.
fn similar_options(undeclared: &[UsedName], builder: &ImportBuilder) -> Vec<String> {
    let undeclared: Vec<_> = undeclared
        .iter()
        .filter(|each| each.kind == EntryKind::Option)
        .collect();
    // All options with their number of uses, the most common first.
    let mut options: Vec<(&str, usize)> = undeclared
        .iter()
        .map(|each| (each.name.as_str(), each.use_count))
        .collect();
    options.sort_by_key(|&(_, use_count)| Reverse(use_count));
    let mut most_common = FxHashMap::default();
    for &(name, _) in &options {
        most_common.entry(normalised_code(name)).or_insert(name);
    }

    let mut spellchecked = 0;
    let mut doubts = Vec::new();
    for option in undeclared {
        let name = option.name.as_str();
        let mut meant = most_common
            .get(&normalised_code(name))
            .copied()
            .filter(|&other| other != name);
        if option.use_count == 1
            && name.len() >= MIN_SPELLCHECKED_LENGTH
            && spellchecked < MAX_SPELLCHECKED_OPTIONS
        {
            spellchecked += 1;
            meant = meant.or_else(|| {
                options
                    .iter()
                    .find(|&&(other, use_count)| use_count > 1 && is_typing_error(name, other))
                    .map(|&(other, _)| other)
            });
        }
        if let Some(meant) = meant {
            let location = builder.locations[option.first_item].describe();
            doubts.push(format!("{location}: {}", may_be_slip(name, meant)));
        }
    }
    doubts
}

/// Tells whether one character was added, dropped, changed or swapped with its neighbour. A digit
/// does not count, since codes with running numbers differ in one digit by design.
fn is_typing_error(name: &str, other: &str) -> bool {
    let without_digits = |name: &str| name.replace(|c: char| c.is_ascii_digit(), "");
    other.len().abs_diff(name.len()) <= 1
        && strsim::osa_distance(name, other) == 1
        && without_digits(name) != without_digits(other)
}

/// Finds variables, values and types that look alike. Outside SAP, `COLOR = 'RED'`
/// and `color = 'red'` would have nothing to do with each other.
fn similar_variables_and_types(undeclared: &[UsedName], notation: Notation) -> Vec<String> {
    let mut doubts = Vec::new();
    for kind in [EntryKind::Variable, EntryKind::Type] {
        let names = undeclared
            .iter()
            .filter(|each| each.kind == kind)
            .map(|each| each.name.as_str());
        for slip in near_duplicates(names, normalised_code) {
            doubts.push(format!("the {} {slip}", kind.noun()));
        }
    }
    for variable in undeclared.iter().filter(|each| !each.is_compared_by_size()) {
        let name = &variable.name;
        let values: Vec<_> = variable
            .values()
            .map(|value| value_key(value, notation))
            .collect();
        for slip in near_duplicates(values.iter().map(String::as_str), normalised_code) {
            doubts.push(format!("of `{name}`, the value {slip}"));
        }
    }
    doubts
}

/// Finds positions that differ only in leading zeros. A spreadsheet drops the zero of `010` in some
/// cells and not in others.
fn similar_positions(builder: &ImportBuilder) -> Vec<String> {
    let ids = builder.items_of(EntryKind::Node).map(Item::id);
    near_duplicates(ids, |id| id.trim_start_matches('0').into())
        .iter()
        .map(|slip| format!("the position {slip}"))
        .collect()
}

/// Finds a flat list with the positions 1, 1.1 and 1.2. CAD systems number the rows of an indented
/// BOM so, and the column should then have been read as levels.
fn positions_numbered_like_chapters(builder: &ImportBuilder) -> Option<String> {
    let nodes = || builder.items_of(EntryKind::Node);
    if builder.answers.is_flat
        || nodes().any(|node| node.get(Key::Parent).is_some() || node.get(Key::PartOf).is_some())
    {
        return None;
    }
    let ids: FxHashSet<_> = nodes().map(Item::id).collect();
    let is_subchapter = |id: &&str| {
        id.rsplit_once('.')
            .is_some_and(|(chapter, _)| ids.contains(chapter))
    };
    let subchapters = listed(nodes().map(Item::id).filter(is_subchapter), 3);
    if subchapters.is_empty() {
        return None;
    }
    Some(format!(
        "the positions {subchapters} are numbered like a tree, but were read side by side, so no quantity is multiplied; if they are levels, say --column HEADER=chapter"
    ))
}

/// Finds part numbers that are spelt a little differently from that of an assembly. A material with
/// such a number does not get the assembly's parts list.
fn similar_assemblies(builder: &ImportBuilder) -> Vec<String> {
    let assemblies: Vec<_> = builder
        .items
        .iter()
        .filter_map(|item| item.text(Key::PartOf))
        .collect();
    if assemblies.is_empty() {
        return Vec::new();
    }
    let normalised: FxHashSet<_> = assemblies
        .iter()
        .map(|part| normalised_part_number(part))
        .collect();
    let uses = builder
        .items_of(EntryKind::Material)
        .map(|item| item.text(Key::Part).unwrap_or(item.id()))
        .filter(|part| normalised.contains(&normalised_part_number(part)));
    let mut seen = FxHashSet::default();
    let distinct = assemblies
        .into_iter()
        .chain(uses)
        .filter(|&part| seen.insert(part));
    near_duplicates(distinct, normalised_part_number)
        .iter()
        .map(|slip| format!("the part {slip}, and share no parts list"))
        .collect()
}

/// Returns what is left of a part number without case, full-width forms, leading zeros and
/// punctuation around it.
fn normalised_part_number(part: &str) -> String {
    const FULL_WIDTH_OFFSET: u32 = 0xFEE0;
    let narrow = |c: char| match c {
        '！'..='～' => char::from_u32(u32::from(c) - FULL_WIDTH_OFFSET).unwrap_or(c),
        _ => c,
    };
    let plain = part.chars().map(narrow).collect::<String>().to_lowercase();
    plain
        .trim_matches(|c: char| c.is_whitespace() || ".,;'".contains(c))
        .trim_start_matches('0')
        .into()
}

/// Finds materials whose successor at the same node starts one day after their end. The source then
/// seems to mean "valid to" as the last valid day, where the project means the first day that is no
/// longer valid.
fn end_dates_one_day_early(builder: &ImportBuilder) -> Option<String> {
    fn node_and_date(material: &Item, key: Key) -> Option<(&str, Date)> {
        match material.get(key)? {
            Value::Date(date) => Some((material.text(Key::Node)?, *date)),
            _ => None,
        }
    }
    let materials = || builder.items_of(EntryKind::Material);
    let starts: FxHashSet<_> = materials()
        .filter_map(|material| node_and_date(material, Key::ValidFrom))
        .collect();
    let ends_early = |material: &&Item| {
        node_and_date(material, Key::ValidUntil).is_some_and(|(node, end)| {
            !starts.contains(&(node, end))
                && end
                    .tomorrow()
                    .is_ok_and(|next| starts.contains(&(node, next)))
        })
    };
    let early = listed(materials().filter(ends_early).map(Item::id), 5);
    if early.is_empty() {
        return None;
    }
    Some(format!(
        "one day lies between the end of {early} and a successor's start; if \"valid to\" is the last day in, say --valid-to last-day-in"
    ))
}
