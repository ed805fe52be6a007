//! Adds the rows of a table in which each row is one entry: options, rules, types, steps and so on.
//! `tables.rs` calls this for every table that is not of parts or nodes.
//!
//! Rules get the id or formula that they lack. The families in a table of options become groups.

use rustc_hash::{FxHashMap, FxHashSet};

use super::rows::ParsedRow;
use crate::formula::Notation;
use crate::import::builder::{ImportBuilder, SourceLocation, Topic};
use crate::model::{EntryKind, Item, Key, Value};

/// The options that have the same name in the column of families.
struct OptionFamily {
    name: String,
    /// The row of its first option.
    location: SourceLocation,
    options: Vec<String>,
}

/// Adds an item for each row of one table, and then a group for each family.
pub fn add_entries(rows: Vec<ParsedRow>, builder: &mut ImportBuilder) {
    let families = collect_families(&rows, builder);
    for ParsedRow {
        mut item, location, ..
    } in rows
    {
        if item.kind == EntryKind::Rule {
            complete_rule(&mut item, &location, builder);
        }
        builder.add(item, &location);
    }
    for OptionFamily {
        name,
        location,
        options,
    } in families
    {
        let options = Value::List(options.into_iter().map(Into::into).collect());
        let group = Item::new(EntryKind::Group, &name)
            .with(Key::Options, options)
            .with(Key::Select, "at-most-one");
        builder.add(group, &location);
        let text = "a vehicle has at most one option of each family, and may have none";
        builder.note(Topic::Guessed, format!("{}: {text}", location.label()));
    }
}

/// Numbers a rule that has a formula but no id, and makes one with an id but no formula always
/// true.
fn complete_rule(rule: &mut Item, location: &SourceLocation, builder: &mut ImportBuilder) {
    let has_id = rule.get(Key::Id).is_some();
    let has_formula = rule.get(Key::Formula).is_some();
    if has_formula && !has_id {
        rule.set(Key::Id, Some(builder.next_rule_id().as_str().into()));
        let text = "rules without an id are numbered";
        builder.note(Topic::Guessed, format!("{}: {text}", location.label()));
    } else if has_id && !has_formula {
        let always = if builder.notation == Notation::LogicNg {
            "$true"
        } else {
            "true"
        };
        rule.set(Key::Formula, Some(always.into()));
        let text = "the rule has no formula, and was read as always true";
        builder.note(Topic::Doubt, format!("{}: {text}", location.describe()));
    }
}

/// Returns the families that the rows name, in the order of their first rows.
fn collect_families(rows: &[ParsedRow], builder: &mut ImportBuilder) -> Vec<OptionFamily> {
    // A family of one option means nothing. So if each is named only once, the name must be meant
    // for the rows below it too.
    let mut named = FxHashSet::default();
    let are_headings = rows
        .iter()
        .filter_map(|row| row.family.as_ref())
        .all(|name| named.insert(name));

    let mut families: Vec<OptionFamily> = Vec::new();
    let mut index_by_name = FxHashMap::default();
    let mut last_named = None;
    for row in rows {
        let name = match (&row.family, last_named) {
            (Some(name), _) => name,
            (None, Some(name)) if are_headings => {
                let text =
                    "each family is named once, so an option without one joined the one above";
                builder.note(Topic::Doubt, format!("{}: {text}", row.location.label()));
                name
            }
            (None, _) => continue,
        };
        last_named = Some(name);
        let index = *index_by_name.entry(name).or_insert(families.len());
        if index == families.len() {
            families.push(OptionFamily {
                name: name.clone(),
                location: row.location.clone(),
                options: Vec::new(),
            });
        }
        families[index].options.push(row.item.id().to_owned());
    }
    families
}
