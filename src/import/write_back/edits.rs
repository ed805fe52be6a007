//! Finds what the user has edited, by comparing the project with the record of its import.
//!
//! Entries are matched by their ids. A project does not remember that an entry was renamed, so one
//! that is gone and one that is new count as the same if they stand at the same place and agree in
//! all else.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::change::{Difference, Field, UserEdit, ValueEdit};
use crate::formula::Notation;
use crate::model::{Constraint, EntryKind, Item, Key, Project, Value, item_respelled};

/// For the id that a node was imported with, the id that it has now.
type NodeRenames = FxHashMap<String, String>;

/// Returns the differences from `baseline` to `edited`, with all formulas in this notation where it
/// can express them.
pub fn user_edits(baseline: &Project, edited: &Project, notation: Notation) -> Vec<UserEdit> {
    let mut edits = Vec::new();
    let mut node_renames = NodeRenames::default();
    // Doubts are the import's own remarks, and stand in no source. Nor do the tasks of a release,
    // unless the sources had some.
    let is_of_sources = |kind: &&EntryKind| match kind {
        EntryKind::Doubt => false,
        EntryKind::Task => !baseline.tasks.is_empty(),
        _ => true,
    };
    for &kind in EntryKind::ALL.iter().filter(is_of_sources) {
        let [old, new] = [baseline, edited].map(|project| items(project, kind, notation));
        let counterparts = counterparts(&old, &new, &node_renames);
        let pairs: Vec<(&Item, usize)> = old
            .iter()
            .zip(&counterparts)
            .filter_map(|(item, index)| Some((item, (*index)?)))
            .collect();
        if kind == EntryKind::Node {
            let ids = |&(old, index): &(&Item, usize)| (old.id().into(), new[index].id().into());
            node_renames.extend(pairs.iter().map(ids));
        }

        for (old, counterpart) in old.iter().zip(&counterparts) {
            let Some(new) = counterpart.map(|index| &new[index]) else {
                edits.push(edit(old, Difference::Removed));
                continue;
            };
            for field in changed_fields(old, new, &node_renames) {
                if field.is_formula() && is_only_translated((baseline, old), (edited, new)) {
                    continue;
                }
                let [before, mut after] = [old, new].map(|item| field.of(item));
                if field.is_formula() {
                    after = translated(edited, new, notation).or(after);
                }
                let value = ValueEdit {
                    field,
                    old: before,
                    new: after,
                };
                edits.push(edit(old, Difference::Value(value)));
            }
        }
        let kept: FxHashSet<usize> = counterparts.iter().flatten().copied().collect();
        for (index, item) in new.iter().enumerate() {
            if !kept.contains(&index) {
                edits.push(edit(item, Difference::Added));
            }
        }
        edits.extend(reorderings(&pairs, &new, &node_renames));
    }
    edits
}

fn edit(entry: &Item, difference: Difference) -> UserEdit {
    UserEdit {
        entry: entry.clone(),
        difference,
    }
}

fn items(project: &Project, kind: EntryKind, notation: Notation) -> Vec<Item> {
    let spell = |constraint: &Constraint| project.respelled(constraint, notation);
    let ids = project.ids(kind).into_iter();
    ids.map(|id| item_respelled(project, id, &spell)).collect()
}

fn constraint_of<'a>(project: &'a Project, item: &Item) -> Option<&'a Constraint> {
    let id = project.entry_named(item.kind, item.id())?;
    project.record(id).constraint()
}

/// Returns the item's formula printed in this notation, if the user has typed it in the standard
/// one. The sources' own notation may well be able to say it.
fn translated(project: &Project, item: &Item, notation: Notation) -> Option<Value<'static>> {
    let constraint = constraint_of(project, item)?;
    let is_foreign = notation.of_text(item.text(item.kind.formula_key()?)?) != notation;
    let print = || Value::Text(project.print_in(notation, &constraint.formula).into());
    (is_foreign && constraint.equations.is_empty()).then(print)
}

/// Tells whether an entry has the formula that it had, and only stands in a file of another
/// notation now.
fn is_only_translated(old: (&Project, &Item), new: (&Project, &Item)) -> bool {
    let printed = |(project, item): (&Project, &Item)| {
        let constraint = constraint_of(project, item)?;
        let text = project.print_standard(&constraint.formula);
        let has_arithmetic = !constraint.equations.is_empty();
        (!has_arithmetic).then_some((constraint.notation, text))
    };
    match (printed(old), printed(new)) {
        (Some((old_notation, old)), Some((new_notation, new))) => {
            old_notation != new_notation && old == new
        }
        _ => false,
    }
}

/// Returns for each old item the index of the new one that is the same entry.
fn counterparts(old: &[Item], new: &[Item], renames: &NodeRenames) -> Vec<Option<usize>> {
    let index_by_id: FxHashMap<&str, usize> = new.iter().map(Item::id).zip(0..).collect();
    let mut taken: FxHashSet<usize> = old
        .iter()
        .filter_map(|item| index_by_id.get(item.id()).copied())
        .collect();
    let mut next = 0;
    let mut counterparts = Vec::new();
    for item in old {
        let is_renamed = |candidate: &Item| {
            // The parent of a node may be renamed too, which is not known yet.
            changed_fields(item, candidate, renames)
                .iter()
                .all(|field| matches!(field, Field::Key(Key::Id | Key::Parent)))
        };
        let mut found = index_by_id.get(item.id()).copied();
        if found.is_none() && new.get(next).is_some_and(is_renamed) && taken.insert(next) {
            found = Some(next);
        }
        next = found.map_or(next, |index| index + 1);
        counterparts.push(found);
    }
    counterparts
}

/// Returns the fields in which the two differ. One that names a renamed node has not changed.
fn changed_fields(old: &Item, new: &Item, renames: &NodeRenames) -> Vec<Field> {
    let names_same_node = |field: &Field| match field {
        Field::Key(key @ (Key::Node | Key::Parent)) if old.kind != EntryKind::Step => {
            let renamed = old.text(*key).and_then(|id| renames.get(id));
            renamed.is_some_and(|id| new.text(*key) == Some(id))
        }
        _ => false,
    };
    let mut fields = Field::all(old, new);
    fields.retain(|field| !field.agrees(old, new) && !names_same_node(field));
    fields
}

/// Returns an edit for each set of siblings whose order has changed. `pairs` has the old items in
/// their order, each with its index in `new`.
fn reorderings(pairs: &[(&Item, usize)], new: &[Item], renames: &NodeRenames) -> Vec<UserEdit> {
    const OWNER_KEYS: [Key; 3] = [Key::Node, Key::Parent, Key::PartOf];
    let is_owner_key = |field: &Field| OWNER_KEYS.map(Field::Key).contains(field);
    let mut siblings: BTreeMap<_, Vec<(&Item, usize)>> = BTreeMap::new();
    for &(old, index) in pairs {
        // An entry that went to another owner has an edit of its own.
        if !changed_fields(old, &new[index], renames)
            .iter()
            .any(is_owner_key)
        {
            let owner = OWNER_KEYS.map(|key| old.get(key).map(Value::to_string));
            siblings.entry(owner).or_default().push((old, index));
        }
    }
    let mut edits = Vec::new();
    for before in siblings.into_values() {
        let mut after = before.clone();
        after.sort_by_key(|&(_, index)| index);
        let differs = |&place: &usize| before[place].1 != after[place].1;
        let places = 0..before.len();
        if let (Some(first), Some(last)) =
            (places.clone().find(differs), places.rev().find(differs))
        {
            let [old, new] = [&before, &after].map(|order| {
                let moved = order[first..=last].iter();
                moved.map(|(item, _)| item.id().to_owned()).collect()
            });
            edits.push(edit(before[first].0, Difference::Order { old, new }));
        }
    }
    edits
}
