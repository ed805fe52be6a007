//! Carries the user's edits along with a row that has only got another position number.
//!
//! The id of a material may be made of its position, so such a row looks like one material that is
//! gone and one that is new. The merge would keep the old one for its edits and add the new one,
//! and the part would count twice. So the old one is first given the id of the new one.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::{EntryKind, FindingKind, Item, Key, Value};

/// All that a row says apart from its position: where its node hangs, and the keys of its material.
type RowContents = Vec<Option<String>>;

/// Renames, in the baseline and in the user's project, each material that the user has edited or
/// removed and whose row stands unchanged at another position of the same list in `theirs`.
pub fn follow_renumbered_rows(base: &mut [Item], ours: &mut [Item], theirs: &[Item]) {
    let our_items: FxHashMap<&str, &Item> =
        in_structure(ours).map(|item| (item.id(), item)).collect();
    let new = unmatched_materials(theirs, base);
    let mut renames: FxHashMap<String, &Item> = FxHashMap::default();
    for (contents, gone) in unmatched_materials(base, theirs) {
        // With several rows that say the same, nothing tells which has become which.
        if let ([gone], Some(&[new])) = (gone.as_slice(), new.get(&contents).map(Vec::as_slice))
            && our_items.get(gone.id()) != Some(gone)
            && !our_items.contains_key(new.id())
        {
            renames.insert(gone.id().to_owned(), new);
        }
    }
    for item in base.iter_mut().chain(ours) {
        rename_in(item, &renames);
    }
}

/// Returns the items whose ids a material's id must differ from.
fn in_structure(items: &[Item]) -> impl Iterator<Item = &Item> {
    let namespace = EntryKind::Material.namespace();
    items
        .iter()
        .filter(move |item| item.kind.namespace() == namespace)
}

/// Returns the materials among `items` whose ids `others` lacks, by what their rows say.
fn unmatched_materials<'a>(
    items: &'a [Item],
    others: &[Item],
) -> FxHashMap<RowContents, Vec<&'a Item>> {
    let by_id: FxHashMap<&str, &Item> = in_structure(items).map(|item| (item.id(), item)).collect();
    let other_ids: FxHashSet<&str> = in_structure(others).map(Item::id).collect();
    let mut unmatched: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for material in items.iter().filter(|item| item.kind == EntryKind::Material) {
        if other_ids.contains(material.id()) {
            continue;
        }
        let node = material.text(Key::Node).and_then(|id| by_id.get(id));
        let owner = [Key::Parent, Key::PartOf].map(|key| node?.text(key).map(String::from));
        let own = Item::keys(material.kind).map(|key| match key {
            Key::Id | Key::Node => None,
            Key::Part => Some(part_number(material).to_owned()),
            _ => material.get(key).map(Value::to_string),
        });
        let contents = owner.into_iter().chain(own).collect();
        unmatched.entry(contents).or_default().push(material);
    }
    unmatched
}

fn part_number(material: &Item) -> &str {
    material.text(Key::Part).unwrap_or(material.id())
}

/// Applies the renames to a material's own id, and to the lists of materials in other entries.
fn rename_in(item: &mut Item, renames: &FxHashMap<String, &Item>) {
    if item.kind == EntryKind::Material
        && let Some(new) = renames.get(item.id())
    {
        // Without a key of its own, the part number is the id.
        let part = part_number(item).to_owned();
        item.set(Key::Id, Some(new.id().into()));
        item.set(Key::Part, (part != new.id()).then(|| part.as_str().into()));
    }
    let waives_materials = item.kind == EntryKind::Waiver
        && item
            .text(Key::Kind)
            .and_then(FindingKind::named)
            .and_then(FindingKind::namespace)
            == Some(EntryKind::Material.namespace());
    let key = if waives_materials {
        Key::Ids
    } else {
        Key::Materials
    };
    if let Some(Value::List(ids)) = item.get(key) {
        let renamed = |id: &str| renames.get(id).map_or(id, |new| new.id()).to_owned().into();
        let ids = ids.iter().map(|id| renamed(id)).collect();
        item.set(key, Some(Value::List(ids)));
    }
}
