//! Notes what looks like a slip in the sources. Each of these can hide a finding.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::import::Topic;
use crate::import::builder::ImportBuilder;
use crate::model::{EntryKind, Key, Value};
use crate::util::text::listed;

/// Each is held against all names.
const MOST_COMPARED: usize = 500;

/// A name that no source declares.
pub struct Undeclared {
    pub kind: EntryKind,
    pub name: String,
    pub values: Vec<String>,
    pub is_compared_by_size: bool,
    pub uses: usize,
    pub first_user: usize,
}

pub fn note(all: &[Undeclared], builder: &mut ImportBuilder) {
    in_options(all, builder);
    in_variables_and_types(all, builder);
    in_positions(builder);
    in_chapter_numbers(builder);
    in_assemblies(builder);
    in_end_dates(builder);
}

fn may_be_slip(name: &str, meant: &str) -> String {
    format!("`{name}` may be a slip for `{meant}`; they were kept apart")
}

/// Each name that has the key of an earlier one, with that one.
fn twins<'a>(names: impl Iterator<Item = &'a str>, key: impl Fn(&str) -> String) -> Vec<String> {
    let mut first = FxHashMap::default();
    let pairs = names.map(|name| [*first.entry(key(name)).or_insert(name), name]);
    let pairs = pairs.filter(|[first, other]| first != other);
    pairs
        .map(|[first, other]| may_be_slip(other, first))
        .collect()
}

/// What is left of a code if case, zeros in front and letters that look like digits do not count.
fn skeleton(code: &str) -> String {
    let plain: String = code
        .to_lowercase()
        .replace('o', "0")
        .replace(['i', 'l'], "1")
        .chars()
        .filter(|c| c.is_alphanumeric())
        .collect();
    plain.trim_start_matches('0').into()
}

fn in_options(all: &[Undeclared], builder: &mut ImportBuilder) {
    let undeclared: Vec<_> = all
        .iter()
        .filter(|each| each.kind == EntryKind::Option)
        .collect();
    let declared = builder
        .items
        .iter()
        .filter(|item| item.kind == EntryKind::Option)
        .map(|item| (item.id(), usize::MAX));
    let mut known: Vec<_> = declared
        .chain(
            undeclared
                .iter()
                .map(|each| (each.name.as_str(), each.uses)),
        )
        .collect();
    known.sort_by_key(|&(_, uses)| std::cmp::Reverse(uses));
    let commonest: FxHashMap<_, _> = known
        .iter()
        .rev()
        .map(|&(name, _)| (skeleton(name), name))
        .collect();
    let letters = |name: &str| {
        name.chars()
            .filter(|c| !c.is_ascii_digit())
            .collect::<String>()
    };
    let mut compared = 0;
    let mut slips = Vec::new();
    for Undeclared {
        name,
        uses,
        first_user,
        ..
    } in undeclared
    {
        // Codes that are numbered through differ in a digit by design.
        let is_near = |&&(other, more): &&(&str, usize)| {
            more > 1
                && other.len().abs_diff(name.len()) <= 1
                && strsim::osa_distance(name, other) == 1
                && letters(name) != letters(other)
        };
        let is_rare = *uses == 1 && name.len() >= 4 && compared < MOST_COMPARED;
        compared += usize::from(is_rare);
        let twin = commonest
            .get(&skeleton(name))
            .copied()
            .filter(|other| other != name);
        let twin = twin.or_else(|| {
            is_rare
                .then(|| known.iter().find(is_near))?
                .map(|&(other, _)| other)
        });
        slips.extend(twin.map(|twin| {
            format!(
                "{}: {}",
                builder.places[*first_user].describe(None),
                may_be_slip(name, twin)
            )
        }));
    }
    slips
        .into_iter()
        .for_each(|slip| builder.note(Topic::Doubt, slip));
}

/// To bomproof, `COLOR = 'RED'` and `color = 'red'` have nothing to do with each other.
fn in_variables_and_types(all: &[Undeclared], builder: &mut ImportBuilder) {
    for kind in [EntryKind::Variable, EntryKind::Type] {
        let names = all
            .iter()
            .filter(|each| each.kind == kind)
            .map(|each| each.name.as_str());
        for slip in twins(names, skeleton) {
            builder.note(Topic::Doubt, format!("the {} {slip}", kind.noun()));
        }
    }
    for Undeclared { name, values, .. } in all {
        for slip in twins(values.iter().map(String::as_str), skeleton) {
            builder.note(Topic::Doubt, format!("of `{name}`, the value {slip}"));
        }
    }
}

/// A spreadsheet drops the zero of `010` in some cells and not in others.
fn in_positions(builder: &mut ImportBuilder) {
    let nodes = builder
        .items
        .iter()
        .filter(|item| item.kind == EntryKind::Node);
    for slip in twins(nodes.map(|node| node.id()), |id| {
        id.trim_start_matches('0').into()
    }) {
        builder.note(Topic::Doubt, format!("the position {slip}"));
    }
}

/// CAD systems number the rows of an indented BOM 1, 1.1 and 1.2. Read as positions, these make a flat list.
fn in_chapter_numbers(builder: &mut ImportBuilder) {
    let nodes = || {
        builder
            .items
            .iter()
            .filter(|item| item.kind == EntryKind::Node)
    };
    let is_flat =
        nodes().all(|node| node.get(Key::Parent).is_none() && node.get(Key::PartOf).is_none());
    let ids: FxHashSet<_> = nodes().map(|node| node.id()).collect();
    let below = nodes().map(|node| node.id()).filter(|id| {
        is_flat
            && id
                .rsplit_once('.')
                .is_some_and(|(above, _)| ids.contains(above))
    });
    let below = listed(below, 3);
    if !below.is_empty() {
        let text = format!(
            "the positions {below} are numbered like a tree, but were read side by side, so no quantity is multiplied; if they are levels, say --column HEADER=level"
        );
        builder.note(Topic::Doubt, text);
    }
}

/// A use whose part number is spelt a little differently from its assembly's gets no parts list.
fn in_assemblies(builder: &mut ImportBuilder) {
    let assemblies: Vec<_> = builder
        .items
        .iter()
        .filter_map(|item| item.text(Key::PartOf))
        .collect();
    let keys: FxHashSet<_> = assemblies
        .iter()
        .map(|part| plain_part_number(part))
        .collect();
    let materials = builder
        .items
        .iter()
        .filter(|item| item.kind == EntryKind::Material && !keys.is_empty());
    let parts = materials
        .map(|item| item.text(Key::Part).unwrap_or(item.id()))
        .filter(|part| keys.contains(&plain_part_number(part)));
    let mut seen = FxHashSet::default();
    let distinct = assemblies
        .into_iter()
        .chain(parts)
        .filter(|&part| seen.insert(part));
    for slip in twins(distinct, plain_part_number) {
        builder.note(
            Topic::Doubt,
            format!("the part {slip}, and share no parts list"),
        );
    }
}

/// What is left of a part number without case, full-width forms, zeros in front and signs around it.
fn plain_part_number(part: &str) -> String {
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

/// Successors that start the day after say that "valid to" was meant as the last day in.
fn in_end_dates(builder: &mut ImportBuilder) {
    let dated = |key| {
        let materials = builder
            .items
            .iter()
            .filter(|item| item.kind == EntryKind::Material);
        materials.filter_map(move |item| match item.get(key)? {
            Value::Date(date) => Some((item.text(Key::Node)?, *date, item.id())),
            _ => None,
        })
    };
    let starts: FxHashSet<_> = dated(Key::ValidFrom)
        .map(|(node, date, _)| (node, date))
        .collect();
    let early = dated(Key::ValidUntil).filter(|&(node, end, _)| {
        !starts.contains(&(node, end))
            && end
                .tomorrow()
                .is_ok_and(|next| starts.contains(&(node, next)))
    });
    let early = listed(early.map(|(.., id)| id), 5);
    if !early.is_empty() {
        let text = format!(
            "one day lies between the end of {early} and a successor's start; if \"valid to\" is the last day in, say --valid-to last-day-in"
        );
        builder.note(Topic::Doubt, text);
    }
}
