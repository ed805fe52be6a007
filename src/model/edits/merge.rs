//! Joins two sets of changes to one project, key by key.

use rustc_hash::FxHashMap;

use crate::model::entries::field::Value;
use crate::model::entries::key::Key;
use crate::model::entries::schema::EntryKind;
use crate::model::items::Item;

/// Both sides have changed the same thing in different ways. Ours was kept.
#[derive(Clone, Debug, PartialEq)]
pub struct Clash {
    pub kind: EntryKind,
    pub id: String,
    pub what: Clashing,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Clashing {
    Values {
        key: Key,
        ours: Option<Value<'static>>,
        theirs: Option<Value<'static>>,
    },
    WeRemoved,
    TheyRemoved,
}

type Index<'a> = FxHashMap<(EntryKind, &'a str), &'a Item>;

fn name(item: &Item) -> (EntryKind, &str) {
    (item.kind, item.id())
}

fn index(items: &[Item]) -> Index<'_> {
    items.iter().map(|item| (name(item), item)).collect()
}

/// `ours` and `theirs` both come from `base`.
pub fn merge(base: &[Item], ours: &[Item], theirs: &[Item]) -> (Vec<Item>, Vec<Clash>) {
    let [in_base, in_ours, in_theirs] = [base, ours, theirs].map(index);
    let is_same = |a: &Item, b: &Item| Item::keys(a.kind).all(|key| a.get(key) == b.get(key));
    let (mut merged, mut clashes) = (Vec::new(), Vec::new());
    for item in in_order(base, ours, theirs) {
        let mut clash = |what| {
            clashes.push(Clash {
                kind: item.kind,
                id: item.id().into(),
                what,
            })
        };
        match [&in_base, &in_ours, &in_theirs].map(|side| side.get(&name(item)).copied()) {
            [old, Some(our), Some(their)] => {
                let mut both = our.clone();
                both.file = if old.is_some_and(|old| old.file == our.file) {
                    their.file
                } else {
                    our.file
                };
                for key in Item::keys(item.kind) {
                    let (ours, theirs) = (our.get(key), their.get(key));
                    let old = old.and_then(|old| old.get(key));
                    if ours == old {
                        both.set(key, theirs.cloned());
                    } else if theirs != old && theirs != ours {
                        clash(Clashing::Values {
                            key,
                            ours: ours.cloned(),
                            theirs: theirs.cloned(),
                        });
                    }
                }
                merged.push(both);
            }
            [Some(old), None, Some(their)] if !is_same(old, their) => clash(Clashing::WeRemoved),
            [Some(old), Some(our), None] if !is_same(old, our) => {
                clash(Clashing::TheyRemoved);
                merged.push(our.clone());
            }
            [Some(_), ..] => {}
            [None, ..] => merged.push(item.clone()),
        }
    }
    (merged, clashes)
}

/// The items of both sides. The order is theirs unless we have changed it, and what only the other
/// side has follows its neighbour there.
fn in_order<'a>(base: &[Item], ours: &'a [Item], theirs: &'a [Item]) -> Vec<&'a Item> {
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
        let mut followers: FxHashMap<_, Vec<&Item>> = of_kind(leading)
            .map(|item| (Some(item.id()), Vec::new()))
            .collect();
        let mut neighbour = None;
        for item in of_kind(other) {
            match followers.contains_key(&Some(item.id())) {
                true => neighbour = Some(item.id()),
                false => followers.entry(neighbour).or_default().push(item),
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
