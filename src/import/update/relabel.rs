//! Gives nodes and materials the ids that an earlier import had, where only the prefix would
//! differ.
//!
//! An import puts the position or path in front of an id once its number repeats, so that `30`
//! becomes `10/30`. A new row anywhere could so rename rows that have not changed, and cut the
//! user's edits off from them. `numbering.rs` calls this before it deals with running numbers.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::import::builder::{Imported, NumberedId};
use crate::model::{
    EntryId, EntryKind, Item, Key, NodeId, Project, Value, all_items, project_of_items,
};

/// For an id of the new import, the id that it is to have instead.
type Renames = FxHashMap<String, String>;

/// Returns the imported project and its numbered ids, with the prefixes that `baseline` has.
pub fn with_earlier_prefixes(
    imported: &Imported,
    baseline: &Project,
) -> (Project, Vec<NumberedId>) {
    let renames = find_renames(&imported.project, baseline);
    let is_affected = |kind: EntryKind| kind.namespace() == EntryKind::Node.namespace();
    let mut items = all_items(&imported.project);
    for item in items.iter_mut().filter(|item| is_affected(item.kind)) {
        rename_in_item(item, &renames, baseline);
    }
    let mut numbered = imported.numbered.clone();
    // This fails only if the sources themselves refer to such ids, which must then stay.
    let Ok(project) = project_of_items(&imported.project, &items) else {
        return (imported.project.clone(), numbered);
    };
    let rename = |id: &mut String| {
        if let Some(wanted) = renames.get(id) {
            id.clone_from(wanted);
        }
    };
    for each in numbered.iter_mut().filter(|each| is_affected(each.kind)) {
        if let Some(part) = &mut each.part
            && *part == each.stem
        {
            rename(part);
        }
        rename(&mut each.id);
        rename(&mut each.stem);
    }
    (project, numbered)
}

/// Matches the nodes of the two imports by their paths, and the materials of matched nodes by their
/// ids without the prefix. Returns the ids that must change for both to agree.
fn find_renames(new: &Project, old: &Project) -> Renames {
    let old_nodes = nodes_by_path(old);
    let mut renames = Renames::default();
    for (path, new_node) in nodes_by_path(new) {
        let (Some(new_node), Some(&Some(old_node))) = (new_node, old_nodes.get(&path)) else {
            continue;
        };
        let new_node_id = new.code(new_node);
        let old_node_id = old.code(old_node);
        renames.insert(new_node_id.into(), old_node_id.into());

        let old_materials: FxHashMap<&str, &str> = material_ids(old, old_node)
            .map(|id| (without_prefix(id, old_node_id).unwrap_or(id), id))
            .collect();
        for id in material_ids(new, new_node) {
            let unprefixed = without_prefix(id, new_node_id);
            if let Some(&old_id) = old_materials.get(unprefixed.unwrap_or(id)) {
                renames.insert(id.into(), old_id.into());
            } else if let Some(unprefixed) = unprefixed {
                // A new material gets the prefix that its node is to have.
                renames.insert(id.into(), format!("{old_node_id}-{unprefixed}"));
            }
        }
    }
    renames.retain(|from, to| from != to);
    drop_colliding_renames(&mut renames, new);
    renames
}

/// Returns each node by its path, which has the positions from the top as the sources number them.
/// A path that several nodes share has `None`.
fn nodes_by_path(project: &Project) -> FxHashMap<String, Option<NodeId>> {
    let mut paths: FxHashMap<NodeId, String> = FxHashMap::default();
    let mut nodes = FxHashMap::default();
    for &id in project.structure().preorder() {
        let assembly = project[id].part_of.as_deref().unwrap_or_default();
        let above = project[id]
            .parent
            .map_or(assembly, |parent| &paths[&parent]);
        let position = project.code(id).rsplit('/').next().unwrap_or_default();
        let path = format!("{above}/{position}");
        nodes
            .entry(path.clone())
            .and_modify(|node| *node = None)
            .or_insert(Some(id));
        paths.insert(id, path);
    }
    nodes
}

fn material_ids(project: &Project, node: NodeId) -> impl Iterator<Item = &str> {
    let materials = project.structure().materials(node);
    materials.iter().map(|&material| project.code(material))
}

/// Returns a material's id without its node's id in front, or `None` if it does not start so.
fn without_prefix<'a>(material: &'a str, node: &str) -> Option<&'a str> {
    material.strip_prefix(node)?.strip_prefix('-')
}

/// Drops each rename to an id that another entry of the new import keeps. That entry may be one
/// whose own rename has just been dropped, so this is repeated until nothing changes.
fn drop_colliding_renames(renames: &mut Renames, new: &Project) {
    let is_in_use = |id: &str| new.names().get(EntryKind::Node.namespace(), id).is_some();
    loop {
        let released: FxHashSet<String> = renames.keys().cloned().collect();
        renames.retain(|_, to| !is_in_use(to) || released.contains(to));
        if renames.len() == released.len() {
            return;
        }
    }
}

/// Applies the renames to the item's own id and to the ids that it refers to.
fn rename_in_item(item: &mut Item, renames: &Renames, baseline: &Project) {
    let renamed = |id: &str| renames.get(id).map_or(id, String::as_str).to_owned();
    let imported_id = item.id().to_owned();
    for key in [Key::Id, Key::Parent, Key::Node, Key::Part, Key::Materials] {
        let value = match item.get(key) {
            // A part number is renamed only where it was made like an id.
            Some(Value::Text(part)) if key == Key::Part && !imported_id.starts_with(&**part) => {
                continue;
            }
            Some(Value::Text(id)) => Value::Text(renamed(id).into()),
            Some(Value::List(ids)) => {
                Value::List(ids.iter().map(|id| renamed(id).into()).collect())
            }
            _ => continue,
        };
        item.set(key, Some(value));
    }
    // Without a key of its own, the part number is the id. So a renamed material may have to lose
    // or gain that key to say the same as in the baseline.
    if item.id() != imported_id
        && let Some(EntryId::Material(old)) = baseline.entry_named(item.kind, item.id())
    {
        match (item.text(Key::Part), baseline[old].part.as_deref()) {
            (Some(part), None) if part == item.id() => item.set(Key::Part, None),
            (None, Some(part)) if part == imported_id => item.set(Key::Part, Some(part.into())),
            _ => {}
        }
    }
}
