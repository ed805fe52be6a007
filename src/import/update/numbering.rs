//! Keeps the ids that an import makes by counting rows the same from one export to the next.
//!
//! A row inserted at the top would otherwise shift them, and with them the expert's edits.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::import::Imported;
use crate::model::{EntryKind, Item, Key, Project, all_items, project_of_items};

/// An entry whose id is its stem, with a running number if several share that.
#[derive(Clone, Debug)]
pub struct Numbered {
    pub kind: EntryKind,
    pub id: String,
    pub stem: String,
    /// What a material's part number is under any id but its stem.
    pub part: Option<String>,
}

pub const RULE_STEM: &str = "R";

/// All that an entry says, apart from what follows from its id.
fn contents(item: &Item, stem: &str) -> Vec<Option<String>> {
    let text = |key| {
        item.get(key)
            .map(ToString::to_string)
            .filter(|text| key != Key::Part || text != stem)
    };
    Item::keys(item.kind)
        .filter(|&key| key != Key::Id)
        .map(text)
        .collect()
}

impl Imported {
    /// The project, with each entry whose id was made up under the id that it has in `baseline`. New ones get
    /// ids that neither that nor `local` uses.
    pub fn numbered_like(&self, baseline: &Project, local: &Project) -> Project {
        let (imported, numbered) = self.labelled_like(baseline);
        let (mut items, earlier) = (all_items(&imported), all_items(baseline));
        let numbered: FxHashMap<_, _> = numbered
            .iter()
            .map(|each| ((each.kind, each.id.as_str()), each))
            .collect();
        // For each stem, the new entries and the earlier ones.
        let mut families = FxHashMap::<_, (Vec<_>, Vec<_>)>::default();
        for (index, item) in items.iter().enumerate() {
            if let Some(&each) = numbered.get(&(item.kind, item.id())) {
                families
                    .entry((each.kind, each.stem.as_str()))
                    .or_default()
                    .0
                    .push((index, each));
            }
        }
        for item in &earlier {
            let (kind, id) = (item.kind, item.id());
            let is_named_now =
                imported.entry_named(kind, id).is_some() && !numbered.contains_key(&(kind, id));
            let bare = id.trim_end_matches(|c: char| c.is_ascii_digit());
            let shortened = if kind == EntryKind::Rule {
                Some(bare)
            } else {
                bare.strip_suffix('-')
            };
            let mut stems = [id].into_iter().chain(shortened).filter(|_| !is_named_now);
            let stem = stems.find(|&stem| families.contains_key(&(kind, stem)));
            stem.and_then(|stem| families.get_mut(&(kind, stem)))
                .into_iter()
                .for_each(|(_, old)| old.push(item));
        }
        for ((kind, stem), (new, old)) in
            families.into_iter().filter(|(_, (_, old))| !old.is_empty())
        {
            let mut unclaimed = FxHashMap::<_, Vec<_>>::default();
            old.iter().rev().for_each(|&item| {
                unclaimed
                    .entry(contents(item, stem))
                    .or_default()
                    .push(item)
            });
            let twins: Vec<_> = new
                .iter()
                .map(|&(index, _)| unclaimed.get_mut(&contents(&items[index], stem))?.pop())
                .collect();
            // With one left on each side, that is the row that has changed.
            let left: Vec<_> = unclaimed.into_values().flatten().collect();
            let is_one_new = twins.iter().filter(|twin| twin.is_none()).count() == 1;
            let changed = left.first().filter(|_| is_one_new && left.len() == 1);
            let own: FxHashSet<_> = new.iter().map(|(_, each)| each.id.as_str()).collect();
            let joint = if kind == EntryKind::Rule { "" } else { "-" };
            let mut free = (2..)
                .map(|number| format!("{stem}{joint}{number}"))
                .filter(|id| {
                    let is_in =
                        |project: &Project| project.names().get(kind.namespace(), id).is_some();
                    !is_in(baseline)
                        && !is_in(local)
                        && (own.contains(id.as_str()) || !is_in(&imported))
                });
            for (&(index, each), twin) in new.iter().zip(twins) {
                let known = twin.or(changed.copied()).map(|item| item.id().to_owned());
                let id = known.or_else(|| free.next()).unwrap_or_default();
                if id != each.id {
                    items[index].set(Key::Id, Some(id.as_str().into()));
                    if let Some(part) = &each.part {
                        items[index].set(Key::Part, (*part != id).then(|| part.as_str().into()));
                    }
                }
            }
        }
        // That fails only if the sources themselves refer to such ids, which must then stay.
        project_of_items(&imported, &items).unwrap_or(imported)
    }
}
