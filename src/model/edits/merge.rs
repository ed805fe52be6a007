//! A three-way merge of projects, key by key.
//!
//! It serves wherever two sides have changed one project: a reload over unsaved edits, the recovery
//! of a journal, and the update of an import. It works on items, which are entries as plain values,
//! and matches them by kind and id. Whether the result is a valid project shows only when one is
//! built from it.

use rustc_hash::FxHashMap;

use crate::model::entries::key::Key;
use crate::model::entries::schema::EntryKind;
use crate::model::entries::shape::Shape;
use crate::model::entries::value::Value;
use crate::model::items::Item;
use crate::model::tables::merged_text;

/// Both sides have changed the same entry in ways that do not go together. Our change was kept.
#[derive(Clone, Debug, PartialEq)]
pub struct Clash {
    pub kind: EntryKind,
    pub id: String,
    pub what: ClashKind,
}

/// What the two sides of a clash have done.
#[derive(Clone, Debug, PartialEq)]
pub enum ClashKind {
    /// They have given one key different values.
    Values {
        key: Key,
        ours: Option<Value<'static>>,
        theirs: Option<Value<'static>>,
    },
    /// We have removed an entry that they have changed.
    WeRemoved,
    /// They have removed an entry that we have changed.
    TheyRemoved,
}

impl Clash {
    fn at(item: &Item, what: ClashKind) -> Self {
        Self {
            kind: item.kind,
            id: item.id().into(),
            what,
        }
    }
}

/// Returns the items with the changes of both sides, and the clashes. `ours` and `theirs` must both
/// come from `base`.
pub fn merge(base: &[Item], ours: &[Item], theirs: &[Item]) -> (Vec<Item>, Vec<Clash>) {
    let sides = [base, ours, theirs].map(by_kind_and_id);
    let mut merged = Vec::new();
    let mut clashes = Vec::new();
    for item in in_merged_order(base, ours, theirs) {
        let versions = sides
            .each_ref()
            .map(|side| side.get(&(item.kind, item.id())).copied());
        match versions {
            [old, Some(our), Some(their)] => merged.push(merge_item(old, our, their, &mut clashes)),
            [Some(old), None, Some(their)] if !has_same_values(old, their) => {
                clashes.push(Clash::at(item, ClashKind::WeRemoved));
            }
            [Some(old), Some(our), None] if !has_same_values(old, our) => {
                clashes.push(Clash::at(item, ClashKind::TheyRemoved));
                merged.push(our.clone());
            }
            // One side has removed it, and the other has left it alone.
            [Some(_), ..] => {}
            // One side has added it.
            [None, ..] => merged.push(item.clone()),
        }
    }
    (merged, clashes)
}

fn by_kind_and_id(items: &[Item]) -> FxHashMap<(EntryKind, &str), &Item> {
    items
        .iter()
        .map(|item| ((item.kind, item.id()), item))
        .collect()
}

/// Whether two items are equal, apart from the file that they stand in.
fn has_same_values(a: &Item, b: &Item) -> bool {
    Item::keys(a.kind).all(|key| a.get(key) == b.get(key))
}

/// Merges an item that both sides have. There is no `base` if both have added it.
fn merge_item(base: Option<&Item>, our: &Item, their: &Item, clashes: &mut Vec<Clash>) -> Item {
    let mut merged = our.clone();
    if base.is_some_and(|base| base.file == our.file) {
        merged.file = their.file;
    }
    for key in Item::keys(our.kind) {
        let old = base.and_then(|base| base.get(key));
        let ours = our.get(key);
        let theirs = their.get(key);
        if ours == old {
            merged.set(key, theirs.cloned());
        } else if theirs != old && theirs != ours {
            if let (
                Shape::Table,
                [
                    Some(Value::Text(old)),
                    Some(Value::Text(ours)),
                    Some(Value::Text(theirs)),
                ],
            ) = (our.kind.shape(key), [old, ours, theirs])
                && let Some(text) = merged_text(old, ours, theirs)
            {
                merged.set(key, Some(text.as_str().into()));
                continue;
            }
            let what = ClashKind::Values {
                key,
                ours: ours.cloned(),
                theirs: theirs.cloned(),
            };
            clashes.push(Clash::at(our, what));
        }
    }
    merged
}

/// Returns the items of both sides, each id once. Within a kind, the order is theirs unless we have
/// changed it. What only the other side has follows its neighbour there.
fn in_merged_order<'a>(base: &[Item], ours: &'a [Item], theirs: &'a [Item]) -> Vec<&'a Item> {
    let mut all = Vec::new();
    for &kind in EntryKind::ALL {
        let of_kind = |items: &'a [Item]| items.iter().filter(move |item| item.kind == kind);
        let ranks: FxHashMap<_, _> = base
            .iter()
            .filter(|item| item.kind == kind)
            .map(Item::id)
            .zip(0..)
            .collect();
        let we_moved = !of_kind(ours)
            .filter_map(|item| ranks.get(item.id()))
            .is_sorted();
        let (leading, other) = if we_moved {
            (ours, theirs)
        } else {
            (theirs, ours)
        };
        // Each leading item has a list of the items that follow it. Those under `None` come first.
        let mut followers: FxHashMap<_, Vec<&Item>> = of_kind(leading)
            .map(|item| (Some(item.id()), Vec::new()))
            .collect();
        let mut neighbour = None;
        for item in of_kind(other) {
            if followers.contains_key(&Some(item.id())) {
                neighbour = Some(item.id());
            } else {
                followers.entry(neighbour).or_default().push(item);
            }
        }
        all.extend(followers.remove(&None).unwrap_or_default());
        for item in of_kind(leading) {
            all.push(item);
            all.extend(followers.remove(&Some(item.id())).unwrap_or_default());
        }
    }
    all
}
