//! What a journal holds, and how its edits are brought back.
//!
//! A journal is TOML. It has the old and the new version of each entry that differs from the saved
//! project, as `[[old.rule]]` and `[[new.rule]]`, and under `[order.rule]` all ids of a kind whose
//! list of ids has changed. So it is small enough to write after every edit, and can be merged into
//! files that have changed since.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};
use toml::de::{DeTable, DeValue};

use crate::model::{
    Clash, EntryId, EntryKind, FileId, Item, Problem, Project, Shape, Value, all_items, item_of,
    merge, project_of_items,
};
use crate::project_file::encoding::TextEncoding;
use crate::project_file::read::values::{plain_value, whole_number};
use crate::project_file::write::spelling::TomlStyle;

/// Returns the journal of the edits that led from `saved` to `edited`.
pub fn text(saved: &Project, edited: &Project) -> String {
    let spelling = TomlStyle::of("", TextEncoding::PLAIN);
    // A rename changes the text of entries that are otherwise the very same.
    let has_rename = saved.all_ids().any(|id| {
        edited.contains(id) && !edited.shares(saved, id) && edited.code(id) != saved.code(id)
    });
    let differs = |id: EntryId| {
        let has_other_value = |key| saved.value(id, key) != edited.value(id, key);
        !saved.shares(edited, id) || (has_rename && Item::keys(id.kind()).any(has_other_value))
    };

    let mut text = String::new();
    for &kind in EntryKind::ALL {
        if !has_rename && saved.shares_all(edited, kind) {
            continue;
        }
        for (section, project) in [("old", saved), ("new", edited)] {
            for id in project.ids(kind) {
                if differs(id) {
                    write_item(&mut text, section, &item_of(project, id), spelling);
                }
            }
        }
        let order = codes(edited, kind);
        if order != codes(saved, kind) {
            let ids = spelling.value(&Value::List(order));
            text += &format!("[order.{}]\nids = {ids}\n", kind.table());
        }
    }
    text
}

fn write_item(text: &mut String, section: &str, item: &Item, spelling: TomlStyle) {
    *text += &format!(
        "[[{section}.{}]]\nfile = {}\n",
        item.kind.table(),
        item.file.0
    );
    for key in Item::keys(item.kind) {
        if let Some(value) = item.get(key) {
            *text += &spelling.pair(key, value);
            text.push('\n');
        }
    }
}

fn codes(project: &Project, kind: EntryKind) -> Vec<Cow<'_, str>> {
    let ids = project.ids(kind).into_iter();
    ids.map(|id| project.code(id).into()).collect()
}

/// Merges the journal's edits, as "ours", with what the project has now, as "theirs".
pub fn restore(text: &str, project: &Project) -> Result<(Project, Vec<Clash>), Problem> {
    let journal = DeTable::parse(text)
        .map_err(|error| Problem::new(error.message()))?
        .into_inner();
    let theirs = all_items(project);
    let mut base = Vec::new();
    let mut ours = Vec::new();
    for &kind in EntryKind::ALL {
        let old = read_items(&journal, "old", kind, project.main_file);
        let new = read_items(&journal, "new", kind, project.main_file);

        // The project's own entries stand in for those that the journal does not mention.
        let present = theirs.iter().filter(|item| item.kind == kind);
        let mentioned: FxHashSet<_> = old.iter().chain(&new).map(Item::id).collect();
        let unmentioned = present
            .clone()
            .filter(|item| !mentioned.contains(item.id()));

        let present_order: Vec<_> = present.map(|item| item.id().into()).collect();
        let edited_order = read_order(&journal, kind);
        let edited_order = edited_order.as_ref().unwrap_or(&present_order);
        base.extend(in_order(unmentioned.clone().chain(&old), &present_order));
        ours.extend(in_order(unmentioned.chain(&new), edited_order));
    }

    let (items, clashes) = merge(&base, &ours, &theirs);
    let restored = project_of_items(project, &items).map_err(|problems| {
        let (index, problem) = &problems[0];
        let item = &items[*index];
        Problem::new(format!("{} `{}`: {problem}", item.kind.noun(), item.id()))
    })?;
    Ok((restored, clashes))
}

/// Returns the items in the order of these ids. Those that it does not list come last.
fn in_order<'a>(items: impl Iterator<Item = &'a Item>, order: &[Cow<str>]) -> Vec<Item> {
    let ranks: FxHashMap<&str, usize> = order.iter().map(AsRef::as_ref).zip(0..).collect();
    let mut items: Vec<_> = items.cloned().collect();
    items.sort_by_key(|item| ranks.get(item.id()).copied().unwrap_or(usize::MAX));
    items
}

/// Returns what one section of the journal has for one kind of entry.
fn part<'t, 'a>(
    journal: &'t DeTable<'a>,
    section: &str,
    kind: EntryKind,
) -> Option<&'t DeValue<'a>> {
    Some(journal.get(section)?.get_ref().get(kind.table())?.get_ref())
}

fn read_order<'t>(journal: &'t DeTable, kind: EntryKind) -> Option<Vec<Cow<'t, str>>> {
    let ids = part(journal, "order", kind)?.get("ids")?;
    match plain_value(ids.get_ref(), || Shape::Texts)? {
        Value::List(codes) => Some(codes),
        _ => None,
    }
}

fn read_items(journal: &DeTable, section: &str, kind: EntryKind, main_file: FileId) -> Vec<Item> {
    let Some(tables) = part(journal, section, kind).and_then(DeValue::as_array) else {
        return Vec::new();
    };
    tables
        .iter()
        .map(|table| read_item(table.get_ref(), kind, main_file))
        .collect()
}

fn read_item(table: &DeValue, kind: EntryKind, main_file: FileId) -> Item {
    let number = table
        .get("file")
        .and_then(|number| whole_number(number.get_ref()));
    let file = FileId(
        number
            .and_then(|number| number.try_into().ok())
            .unwrap_or(0),
    );
    // The project may have fewer files by now. The main file is the last.
    let mut item = Item::blank(kind).in_file(file.min(main_file));
    for key in Item::keys(kind) {
        if let Some(value) = table.get(key.name()) {
            item.set(key, plain_value(value.get_ref(), || kind.shape(key)));
        }
    }
    item
}
