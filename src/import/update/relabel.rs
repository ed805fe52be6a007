//! Keeps ids as an earlier import had them, where only their prefix would differ.
//!
//! An id gets its position or path in front once its number repeats. A new row anywhere could so
//! rename rows that have not changed, and cut the expert's edits off from them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::numbering::Numbered;
use crate::import::Imported;
use crate::model::{
    EntryId, EntryKind, Item, Key, NodeId, Project, Value, all_items, project_of_items,
};

/// From an id of this import to the one that it is to have.
type Renames = FxHashMap<String, String>;

/// Each node by the positions on its path, as the sources number them. `None` where two share a path.
fn nodes_by_path(project: &Project) -> FxHashMap<String, Option<NodeId>> {
    let (mut paths, mut nodes) = (FxHashMap::<_, String>::default(), FxHashMap::default());
    for &id in project.structure().preorder() {
        let list = project[id].part_of.as_deref().unwrap_or_default();
        let above = project[id].parent.map_or(list, |parent| &paths[&parent]);
        let path = format!(
            "{above}/{}",
            project.code(id).rsplit('/').next().unwrap_or_default()
        );
        nodes
            .entry(path.clone())
            .and_modify(|known| *known = None)
            .or_insert(Some(id));
        paths.insert(id, path);
    }
    nodes
}

/// A material's id without its node's in front.
fn own_number<'a>(id: &'a str, node: &str) -> Option<&'a str> {
    id.strip_prefix(node)?.strip_prefix('-')
}

fn renames(new: &Project, old: &Project) -> Renames {
    let (earlier, mut renames) = (nodes_by_path(old), Renames::default());
    for (path, node) in nodes_by_path(new) {
        let (Some(node), Some(&Some(twin))) = (node, earlier.get(&path)) else {
            continue;
        };
        let (code, old_code) = (new.code(node), old.code(twin));
        renames.insert(code.into(), old_code.into());
        let known = old
            .structure()
            .materials(twin)
            .iter()
            .map(|&id| old.code(id));
        let known: FxHashMap<_, _> = known
            .map(|id| (own_number(id, old_code).unwrap_or(id), id))
            .collect();
        for id in new
            .structure()
            .materials(node)
            .iter()
            .map(|&id| new.code(id))
        {
            let number = own_number(id, code);
            let kept = known.get(number.unwrap_or(id)).map(ToString::to_string);
            let wanted = kept.or(number.map(|number| format!("{old_code}-{number}")));
            renames.extend(wanted.map(|wanted| (id.into(), wanted)));
        }
    }
    renames.retain(|from, to| from != to);
    // An id that another entry keeps is not to be had.
    loop {
        let leaving: FxHashSet<_> = renames.keys().cloned().collect();
        let is_held = |id: &str| new.names().get(EntryKind::Node.namespace(), id).is_some();
        renames.retain(|_, to| !is_held(to) || leaving.contains(to));
        if renames.len() == leaving.len() {
            return renames;
        }
    }
}

fn relabel(item: &mut Item, renames: &Renames, old: &Project) {
    let renamed = |id: &str| renames.get(id).map_or(id, String::as_str).to_owned();
    let own = item.id().to_owned();
    for key in [Key::Id, Key::Parent, Key::Node, Key::Part, Key::Materials] {
        let value = match item.get(key) {
            // A part number is renamed only where it was made like an id.
            Some(Value::Text(part)) if key == Key::Part && !own.starts_with(&**part) => continue,
            Some(Value::Text(id)) => Value::Text(renamed(id).into()),
            Some(Value::List(ids)) => {
                Value::List(ids.iter().map(|id| renamed(id).into()).collect())
            }
            _ => continue,
        };
        item.set(key, Some(value));
    }
    // Without a key of its own, the part number is the id.
    if let Some(EntryId::Material(twin)) = old
        .entry_named(item.kind, item.id())
        .filter(|_| own != item.id())
    {
        match (item.text(Key::Part), old[twin].part.as_deref()) {
            (Some(part), None) if part == item.id() => item.set(Key::Part, None),
            (None, Some(part)) if part == own => item.set(Key::Part, Some(part.into())),
            _ => {}
        }
    }
}

impl Imported {
    pub fn labelled_like(&self, baseline: &Project) -> (Project, Vec<Numbered>) {
        let renames = renames(&self.project, baseline);
        let is_named = |kind: EntryKind| kind.namespace() == EntryKind::Node.namespace();
        let mut items = all_items(&self.project);
        for item in items.iter_mut().filter(|item| is_named(item.kind)) {
            relabel(item, &renames, baseline);
        }
        let mut numbered = self.numbered.clone();
        // That fails only if the sources themselves refer to such ids, which must then stay.
        let Ok(project) = project_of_items(&self.project, &items) else {
            return (self.project.clone(), numbered);
        };
        for each in numbered.iter_mut().filter(|each| is_named(each.kind)) {
            let part = each.part.as_mut().filter(|part| **part == each.stem);
            for id in [&mut each.id, &mut each.stem].into_iter().chain(part) {
                if let Some(wanted) = renames.get(id) {
                    id.clone_from(wanted);
                }
            }
        }
        (project, numbered)
    }
}
