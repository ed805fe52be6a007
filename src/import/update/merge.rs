//! Merges a new import into a project that has been edited since the last one.
//!
//! This is a three-way merge, key by key, with the baseline (what the last import read) as the
//! common ancestor. "Ours" is the user's project and "theirs" the new import. The merge itself is
//! in `model`; this file prepares its three sides, and mends what it leaves inconsistent.

use rustc_hash::{FxHashMap, FxHashSet};

use super::renumbered::follow_renumbered_rows;
use crate::import::builder::doubt_item;
use crate::import::items::names_used_by;
use crate::model::{
    Clash, ClashKind, EntryKind, Item, Key, Namespace, Problem, Project, Shape, Value, all_items,
    item_of, item_respelled, merge, project_of_items,
};

/// The result of merging a new import into a project.
pub struct Update {
    /// The merged project. Entries that the old project had keep their typed ids in it.
    pub project: Project,
    /// What both sides have changed in different ways. The project's side was kept.
    pub clashes: Vec<Clash>,
    /// The kind and id of each entry that would have gone, but that others still refer to.
    pub still_needed: Vec<(EntryKind, String)>,
}

/// The items of the user's project by kind and id.
type ItemsById<'a> = FxHashMap<(EntryKind, &'a str), &'a Item>;

/// Returns a kind of entry that the last import had and this one lacks altogether, as happens when
/// a file was forgotten.
pub fn missing_kind(baseline: &Project, imported: &Project) -> Option<EntryKind> {
    use EntryKind::{Group, Material, Rule, Step, Type};
    [Material, Rule, Group, Type, Step]
        .into_iter()
        .find(|&kind| !baseline.ids(kind).is_empty() && imported.ids(kind).is_empty())
}

impl Update {
    /// Applies to `project` what has changed between `baseline` and `imported`. Without a baseline,
    /// the sources win wherever they say anything, and nothing is removed.
    pub fn of(
        project: &Project,
        baseline: Option<&Project>,
        imported: &Project,
    ) -> Result<Self, Problem> {
        let mut ours = all_items(project);
        let ours_by_id: ItemsById = ours
            .iter()
            .map(|item| ((item.kind, item.id()), item))
            .collect();
        let theirs = items_for_project(imported, project, &ours_by_id);
        let mut base = match baseline {
            Some(baseline) => items_for_project(baseline, project, &ours_by_id),
            None => base_that_lets_sources_win(&theirs, &ours_by_id),
        };
        follow_renumbered_rows(&mut base, &mut ours, &theirs);
        let (mut items, clashes) = merge(&base, &ours, &theirs);

        drop_references_to_removed_materials(&mut items);
        let still_needed = restore_needed_entries(&mut items, &ours, &theirs, project);
        if !imported.lists().is_empty() {
            add_doubts_for_kept_materials(&mut items, &clashes, project);
        }
        add_doubts_for_changes_not_taken(&mut items, &clashes, project);
        move_materials_to_files_of_nodes(&mut items);

        let project = project_of_items(project, &items).map_err(|problems| {
            let (index, problem) = &problems[0];
            let item = &items[*index];
            Problem::new(format!(
                "the update does not fit the project's own edits: {} `{}`: {problem}",
                item.kind.noun(),
                item.id()
            ))
        })?;
        Ok(Self {
            project,
            clashes,
            still_needed,
        })
    }
}

/// Returns the entries of an import as the user's project would have them: each in the file that
/// has it there, or else in the main file, and with its formulas in that file's notation.
fn items_for_project(imported: &Project, project: &Project, ours: &ItemsById) -> Vec<Item> {
    let mut items = Vec::new();
    for id in imported.all_ids() {
        let item = item_of(imported, id);
        // A material is written in the file of its node.
        let owner = match item.text(Key::Node) {
            Some(node) if item.kind == EntryKind::Material => (EntryKind::Node, node),
            _ => (item.kind, item.id()),
        };
        let file = ours
            .get(&owner)
            .map_or(project.main_file, |owner| owner.file);
        let notation = project.notation(file);
        let respelled = item_respelled(imported, id, &|constraint| {
            imported.respelled(constraint, notation)
        });
        items.push(respelled.in_file(file));
    }
    items
}

/// Makes up a baseline where the record is missing. It has the project's values for just the keys
/// that the sources give, so that any difference in those looks like a change in the sources, and
/// all else like an addition by the user.
fn base_that_lets_sources_win(theirs: &[Item], ours: &ItemsById) -> Vec<Item> {
    let mut base = Vec::new();
    for their in theirs {
        let Some(&our) = ours.get(&(their.kind, their.id())) else {
            continue;
        };
        let mut item = our.clone();
        for key in Item::keys(item.kind) {
            if their.get(key).is_none() {
                item.set(key, None);
            }
        }
        base.push(item);
    }
    base
}

/// Returns what an item is referred to by. Several kinds of entry share one namespace.
fn qualified_name(item: &Item) -> (Namespace, String) {
    (item.kind.namespace(), item.id().to_owned())
}

/// Takes materials that are gone off the virtual nodes and steps that list them.
fn drop_references_to_removed_materials(items: &mut [Item]) {
    let namespace = EntryKind::Material.namespace();
    let present: FxHashSet<String> = items
        .iter()
        .filter(|item| item.kind.namespace() == namespace)
        .map(|item| item.id().to_owned())
        .collect();
    for item in items {
        if let Some(Value::List(mut ids)) = item.get(Key::Materials).cloned() {
            ids.retain(|id| present.contains(&**id));
            item.set(
                Key::Materials,
                (!ids.is_empty()).then_some(Value::List(ids)),
            );
        }
    }
}

/// Brings back each entry that the merge has removed but that an item still refers to, and what
/// that refers to in turn. Returns the kind and id of each.
fn restore_needed_entries(
    items: &mut Vec<Item>,
    ours: &[Item],
    theirs: &[Item],
    project: &Project,
) -> Vec<(EntryKind, String)> {
    let present: FxHashSet<_> = items.iter().map(qualified_name).collect();
    // Where both sides have an entry, ours comes later and so is the one that is kept.
    let mut removed: FxHashMap<_, _> = theirs
        .iter()
        .chain(ours)
        .map(|item| (qualified_name(item), item))
        .filter(|(name, _)| !present.contains(name))
        .collect();
    let mut restored = Vec::new();
    let mut next = 0;
    while next < items.len() && !removed.is_empty() {
        let item = &items[next];
        for used in names_used_by(item, project.notation(item.file)) {
            if let Some(needed) = removed.remove(&(used.kind.namespace(), used.name)) {
                restored.push((needed.kind, needed.id().to_owned()));
                items.push(needed.clone());
            }
        }
        next += 1;
    }
    restored
}

/// Adds a doubt for each material that the sources have dropped and that stays because it was
/// edited. A row that was moved, or renumbered and changed, comes back under another id. Its part
/// then counts twice, and no check would notice that.
fn add_doubts_for_kept_materials(items: &mut Vec<Item>, clashes: &[Clash], project: &Project) {
    for Clash { kind, id, what } in clashes {
        if *kind != EntryKind::Material || *what != ClashKind::TheyRemoved {
            continue;
        }
        let text = format!(
            "{id} is gone from the sources, and was kept because it was edited here. If its part has only moved, it now counts twice; then remove {id}"
        );
        add_doubt_if_new(items, &text, project);
    }
}

/// Adds a doubt for each change in the sources that has lost to an edit here. The next update no
/// longer sees it as a change, so without a doubt it would be gone after one line of a summary.
fn add_doubts_for_changes_not_taken(items: &mut Vec<Item>, clashes: &[Clash], project: &Project) {
    for Clash { kind, id, what } in clashes {
        let change = match what {
            ClashKind::Values { key, theirs, .. } => match theirs {
                None => format!("emptied its `{}`", key.name()),
                Some(_) if kind.shape(*key) == Shape::Table => "changed its table".into(),
                Some(value) => format!("changed its `{}` to `{value}`", key.name()),
            },
            ClashKind::WeRemoved => "changed it".into(),
            ClashKind::TheyRemoved => continue,
        };
        let text = format!(
            "{} {id}: the sources have {change}. That was not taken over, since it had been edited here too",
            kind.noun()
        );
        if *kind != EntryKind::Doubt {
            add_doubt_if_new(items, &text, project);
        }
    }
}

fn add_doubt_if_new(items: &mut Vec<Item>, text: &str, project: &Project) {
    let doubt = doubt_item(text);
    if project.entry_named(EntryKind::Doubt, doubt.id()).is_none() {
        items.push(doubt.in_file(project.main_file));
    }
}

/// Puts each material into the file of its node, which the merge may have changed.
fn move_materials_to_files_of_nodes(items: &mut [Item]) {
    let file_by_node: FxHashMap<_, _> = items
        .iter()
        .filter(|item| item.kind == EntryKind::Node)
        .map(|node| (node.id().to_owned(), node.file))
        .collect();
    for item in items {
        if item.kind == EntryKind::Material
            && let Some(node) = item.text(Key::Node)
            && let Some(&file) = file_by_node.get(node)
        {
            item.file = file;
        }
    }
}
