//! Adds the rows of a table in which each row is one entry: options, rules, types, steps and so on.
//! `tables.rs` calls this for every table that is not of parts or nodes.
//!
//! Rules get the id or formula that they lack.

use super::rows::ParsedRow;
use crate::formula::Notation;
use crate::import::builder::{ImportBuilder, SourceLocation, Topic};
use crate::model::{EntryKind, Item, Key};

/// Adds an item for each row of one table.
pub fn add_entries(rows: Vec<ParsedRow>, builder: &mut ImportBuilder) {
    for ParsedRow {
        mut item, location, ..
    } in rows
    {
        if item.kind == EntryKind::Rule {
            complete_rule(&mut item, &location, builder);
        }
        builder.add(item, &location);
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
