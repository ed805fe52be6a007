//! Declares the options, variables and types that the sources only use.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Topic;
use super::harvest::Harvest;
use crate::formula::{Atom, Grammar, Notation, Scalar, SyntaxError, parse};
use crate::model::{Clause, EntryKind, Item, Key, Problem, Shape, Value};
use crate::text::{counted, listed};

/// Stands for all the values that no formula names. Without it, a gap for those would go unseen.
const OTHER: &str = "other";
/// Each is held against all names.
const MOST_COMPARED: usize = 500;

/// A name in an item, with what it must be the id of and, for a variable, the values it is tested for.
pub type Named = (EntryKind, String, Vec<String>);

pub fn names_in(item: &Item, notation: Notation) -> Vec<Named> {
    let mut names = Vec::new();
    let in_formula = |text: &str| {
        let grammar = Grammar { notation, has_arithmetic: item.kind == EntryKind::Limit };
        parse(text, grammar, &|_: &str| None::<Atom>).err().into_iter().flatten().filter_map(
            |error| match error {
                SyntaxError::UnknownName { name, .. } => {
                    Some((EntryKind::Option, name, Vec::new()))
                }
                SyntaxError::UnknownVariable { name, values, .. } => {
                    Some((EntryKind::Variable, name, values))
                }
                SyntaxError::UnknownNode { name, .. } => Some((EntryKind::Node, name, Vec::new())),
                SyntaxError::Malformed { .. } => None,
            },
        )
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
            (Shape::References(kinds), Value::List(codes)) => {
                names.extend(codes.iter().map(|code| (kinds[0], code.to_string(), Vec::new())))
            }
            (_, Value::Statements(all)) => {
                names.extend(all.iter().flat_map(|clause| match clause {
                    Clause::Formula(text) => in_formula(text).collect(),
                    Clause::Include(id) => vec![(EntryKind::Selection, id.clone(), Vec::new())],
                }))
            }
            _ => {}
        }
    }
    names
}

/// A name that no source declares.
struct Undeclared {
    kind: EntryKind,
    name: String,
    values: Vec<String>,
    is_compared_by_size: bool,
    uses: usize,
    first_user: usize,
}

pub fn what_is_named(harvest: &mut Harvest) {
    let mut declared: FxHashSet<_> =
        harvest.items.iter().map(|item| (item.kind.namespace(), item.id().to_owned())).collect();
    for item in &harvest.items {
        if let Some(Value::Scalars(values)) = item.get(Key::Values) {
            declared.extend(
                values
                    .iter()
                    .map(|value| (item.kind.namespace(), format!("{}={value}", item.id()))),
            );
        }
    }
    let (mut places, mut all) = (FxHashMap::default(), Vec::<Undeclared>::new());
    let named = crate::threads::map(harvest.items.chunks(2000), |items| {
        items.iter().map(|item| names_in(item, harvest.notation)).collect::<Vec<_>>()
    });
    for (first_user, names) in named.into_iter().flatten().enumerate() {
        for (kind, name, values) in names.into_iter().filter(|(kind, ..)| {
            matches!(kind, EntryKind::Option | EntryKind::Variable | EntryKind::Type)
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
    note_slips(&all, harvest);
    note_slips_in_variables(&all, harvest);
    for each in all.iter().filter(|each| each.is_compared_by_size) {
        let problem = Problem::new(format!(
            "`{}` is compared by size, so all its values must be known",
            each.name
        ));
        let help = "add a table with the columns `variable` and `values`".to_owned();
        harvest.fail(&harvest.places[each.first_user].clone(), problem.help(help));
    }
    for kind in [EntryKind::Option, EntryKind::Variable, EntryKind::Type] {
        let own: Vec<_> = all.iter().filter(|each| each.kind == kind).collect();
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
            harvest.add(item, &harvest.places[each.first_user].clone());
        }
        let how = match kind {
            _ if own.is_empty() => continue,
            EntryKind::Variable => format!(", with the values that are named and `{OTHER}`"),
            EntryKind::Type => ", without options of their own".into(),
            _ => String::new(),
        };
        let names = listed(own.iter().map(|each| &each.name), 8);
        harvest.note(
            Topic::Guessed,
            format!(
                "declared {} that the sources only use{how}: {names}",
                counted(own.len(), kind.noun())
            ),
        );
    }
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

fn note_slips(all: &[Undeclared], harvest: &mut Harvest) {
    let undeclared: Vec<_> = all.iter().filter(|each| each.kind == EntryKind::Option).collect();
    let declared = harvest
        .items
        .iter()
        .filter(|item| item.kind == EntryKind::Option)
        .map(|item| (item.id(), usize::MAX));
    let mut known: Vec<_> =
        declared.chain(undeclared.iter().map(|each| (each.name.as_str(), each.uses))).collect();
    known.sort_by_key(|&(_, uses)| std::cmp::Reverse(uses));
    let commonest: FxHashMap<_, _> =
        known.iter().rev().map(|&(name, _)| (skeleton(name), name)).collect();
    let letters = |name: &str| name.chars().filter(|c| !c.is_ascii_digit()).collect::<String>();
    let mut compared = 0;
    let mut slips = Vec::new();
    for Undeclared { name, uses, first_user, .. } in undeclared {
        // Codes that are numbered through differ in a digit by design.
        let is_near = |&&(other, more): &&(&str, usize)| {
            more > 1
                && other.len().abs_diff(name.len()) <= 1
                && strsim::osa_distance(name, other) == 1
                && letters(name) != letters(other)
        };
        let is_rare = *uses == 1 && name.len() >= 4 && compared < MOST_COMPARED;
        compared += usize::from(is_rare);
        let twin = commonest.get(&skeleton(name)).copied().filter(|other| other != name);
        let twin =
            twin.or_else(|| is_rare.then(|| known.iter().find(is_near))?.map(|&(other, _)| other));
        slips.extend(twin.map(|twin| {
            format!(
                "{}: `{name}` may be a slip for `{twin}`; they were kept apart",
                harvest.places[*first_user].describe(None)
            )
        }));
    }
    slips.into_iter().for_each(|slip| harvest.note(Topic::Doubt, slip));
}

/// To bomproof, `COLOR = 'RED'` and `color = 'red'` have nothing to do with each other.
fn note_slips_in_variables(all: &[Undeclared], harvest: &mut Harvest) {
    fn twins<'a>(names: impl Iterator<Item = &'a String>) -> Vec<[&'a String; 2]> {
        let mut first = FxHashMap::default();
        let pairs = names.map(|name| [*first.entry(skeleton(name)).or_insert(name), name]);
        pairs.filter(|[first, other]| first != other).collect()
    }
    let variables = || all.iter().filter(|each| each.kind == EntryKind::Variable);
    for [first, other] in twins(variables().map(|each| &each.name)) {
        let text =
            format!("the variable `{other}` may be a slip for `{first}`; they were kept apart");
        harvest.note(Topic::Doubt, text);
    }
    for Undeclared { name, values, .. } in variables() {
        for [first, other] in twins(values.iter()) {
            let text = format!(
                "the value `{other}` of `{name}` may be a slip for `{first}`; they were kept apart"
            );
            harvest.note(Topic::Doubt, text);
        }
    }
}
