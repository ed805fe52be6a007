//! Keeps the ids that an import makes by counting rows, such as `R7` or `10-bolt-2`, the same from
//! one export to the next.
//!
//! A row inserted at the top would otherwise shift them, and with them the user's edits. So entries
//! whose ids share a stem are matched to those of the baseline, which is the earlier import, by
//! what they say.

use rustc_hash::{FxHashMap, FxHashSet};

use super::relabel::with_earlier_prefixes;
use crate::import::builder::{Imported, NumberedId};
use crate::model::{EntryKind, Item, Key, Project, all_items, project_of_items};

/// The entries of one kind whose ids are made from the same stem.
#[derive(Default)]
struct StemGroup<'a> {
    /// The entries of the new import, each with its index among that import's items.
    new: Vec<(usize, &'a NumberedId)>,
    /// The entries of the baseline.
    old: Vec<&'a Item>,
}

impl Imported {
    /// Returns the project, in which each entry whose id was made up has the id that it has in
    /// `baseline`. New entries get ids that neither `baseline` nor `local` uses.
    pub fn numbered_like(&self, baseline: &Project, local: &Project) -> Project {
        let (imported, numbered) = with_earlier_prefixes(self, baseline);
        let mut items = all_items(&imported);
        let earlier = all_items(baseline);
        for ((kind, stem), group) in group_by_stem(&imported, &items, &numbered, &earlier) {
            if group.old.is_empty() {
                continue;
            }
            // The ids that this group has now are being given out again, and so count as free.
            let released: FxHashSet<&str> =
                group.new.iter().map(|(_, new)| new.id.as_str()).collect();
            let is_free = |id: &String| {
                let is_in = |project: &Project| project.names().get(kind.namespace(), id).is_some();
                !is_in(baseline)
                    && !is_in(local)
                    && (released.contains(id.as_str()) || !is_in(&imported))
            };
            let separator = if kind == EntryKind::Rule { "" } else { "-" };
            let mut free_ids = (2..)
                .map(|number| format!("{stem}{separator}{number}"))
                .filter(is_free);

            let counterparts = group.counterparts(&items, stem);
            for (&(index, new), counterpart) in group.new.iter().zip(counterparts) {
                let id = match counterpart {
                    Some(old) => old.id().to_owned(),
                    None => free_ids.next().unwrap_or_default(),
                };
                if id != new.id {
                    change_id(&mut items[index], &id, new.part.as_deref());
                }
            }
        }
        // This fails only if the sources themselves refer to such ids, which must then stay.
        project_of_items(&imported, &items).unwrap_or(imported)
    }
}

/// Groups the `numbered` among the `items` of the new import by kind and stem, and adds to each
/// group the `earlier` items whose ids look as if they were made from its stem.
fn group_by_stem<'a>(
    imported: &Project,
    items: &[Item],
    numbered: &'a [NumberedId],
    earlier: &'a [Item],
) -> FxHashMap<(EntryKind, &'a str), StemGroup<'a>> {
    let numbered: FxHashMap<_, _> = numbered
        .iter()
        .map(|each| ((each.kind, each.id.as_str()), each))
        .collect();
    let mut groups: FxHashMap<_, StemGroup> = FxHashMap::default();
    for (index, item) in items.iter().enumerate() {
        if let Some(&each) = numbered.get(&(item.kind, item.id())) {
            let group = groups.entry((each.kind, each.stem.as_str())).or_default();
            group.new.push((index, each));
        }
    }
    for item in earlier {
        let id = item.id();
        let is_given_by_sources = imported.entry_named(item.kind, id).is_some()
            && !numbered.contains_key(&(item.kind, id));
        if is_given_by_sources {
            continue;
        }
        for stem in [id]
            .into_iter()
            .chain(without_running_number(item.kind, id))
        {
            if let Some(group) = groups.get_mut(&(item.kind, stem)) {
                group.old.push(item);
                break;
            }
        }
    }
    groups
}

/// Returns `R` for the rule `R7`, and `10-bolt` for the material `10-bolt-2`.
fn without_running_number(kind: EntryKind, id: &str) -> Option<&str> {
    let rest = id.trim_end_matches(|c: char| c.is_ascii_digit());
    if kind == EntryKind::Rule {
        Some(rest)
    } else {
        rest.strip_suffix('-')
    }
}

impl<'a> StemGroup<'a> {
    /// Returns for each new entry the old one that is the same row, if there is one. `items` are
    /// those of the new import.
    fn counterparts(&self, items: &[Item], stem: &str) -> Vec<Option<&'a Item>> {
        // These are stacked in reverse, so that entries that say the same are matched in order.
        let mut unmatched: FxHashMap<_, Vec<&Item>> = FxHashMap::default();
        for &old in self.old.iter().rev() {
            unmatched.entry(contents(old, stem)).or_default().push(old);
        }
        let mut counterparts: Vec<Option<&Item>> = self
            .new
            .iter()
            .map(|&(index, _)| unmatched.get_mut(&contents(&items[index], stem))?.pop())
            .collect();
        // If just one is left on each side, that is a row that has changed.
        let old_left: Vec<&Item> = unmatched.into_values().flatten().collect();
        let mut new_left: Vec<_> = counterparts
            .iter_mut()
            .filter(|old| old.is_none())
            .collect();
        if let ([old], [new]) = (old_left.as_slice(), new_left.as_mut_slice()) {
            **new = Some(*old);
        }
        counterparts
    }
}

/// Returns the text of each key of an item, apart from what follows from its id.
fn contents(item: &Item, stem: &str) -> Vec<Option<String>> {
    let text_of = |key| {
        let text = item.get(key)?.to_string();
        let follows_from_id = key == Key::Part && text == stem;
        (!follows_from_id).then_some(text)
    };
    Item::keys(item.kind)
        .filter(|&key| key != Key::Id)
        .map(text_of)
        .collect()
}

/// Gives the item another id. A material keeps its part number, which is written out unless it is
/// the same as the id.
fn change_id(item: &mut Item, id: &str, part: Option<&str>) {
    item.set(Key::Id, Some(id.into()));
    if let Some(part) = part {
        item.set(Key::Part, (part != id).then(|| part.into()));
    }
}
