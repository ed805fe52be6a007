//! Brings a project up to next week's export, and keeps what the expert has done to it.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::import::items::declare::names_in;
use crate::model::{
    Clash, Clashing, EntryKind, Item, Key, Problem, Project, Value, all_items, item_of,
    item_respelled, merge, project_of_items,
};
use crate::project_file::fingerprint;

pub struct Update {
    /// Aligned with the project that was updated.
    pub project: Project,
    /// The local side was kept.
    pub clashes: Vec<Clash>,
    /// What the sources have dropped and local entries still need.
    pub still_needed: Vec<(EntryKind, String)>,
}

/// What the last import had and this one lacks altogether, as when a file was forgotten.
pub fn missing_kind(baseline: &Project, imported: &Project) -> Option<EntryKind> {
    use EntryKind::{Group, Material, Rule, Step, Type};
    [Material, Rule, Group, Type, Step]
        .into_iter()
        .find(|&kind| !baseline.ids(kind).is_empty() && imported.ids(kind).is_empty())
}

impl Update {
    /// Without a `baseline`, the sources win wherever they say anything, and nothing is removed.
    pub fn of(
        project: &Project,
        baseline: Option<&Project>,
        imported: &Project,
    ) -> Result<Self, Problem> {
        let ours = all_items(project);
        let local: FxHashMap<_, _> = ours
            .iter()
            .map(|item| ((item.kind, item.id()), item))
            .collect();
        let as_local = |other: &Project| -> Vec<Item> {
            let item = |id| {
                // A material's text must suit the file of its node.
                let own = item_of(other, id);
                let holder = own
                    .text(Key::Node)
                    .filter(|_| own.kind == EntryKind::Material)
                    .map_or((own.kind, own.id()), |node| (EntryKind::Node, node));
                let file = local
                    .get(&holder)
                    .map_or(project.main_file, |item| item.file);
                item_respelled(other, id, &|constraint| {
                    other.respelled(constraint, project.notation(file))
                })
                .in_file(file)
            };
            other.all_ids().map(item).collect()
        };
        let theirs = as_local(imported);
        let overruled = |their: &Item| {
            let mut own = (*local.get(&(their.kind, their.id()))?).clone();
            Item::keys(own.kind)
                .filter(|&key| their.get(key).is_none())
                .for_each(|key| own.set(key, None));
            Some(own)
        };
        let base = baseline.map_or_else(|| theirs.iter().filter_map(overruled).collect(), as_local);
        let (mut items, clashes) = merge(&base, &ours, &theirs);
        let still_needed = keep_what_is_named(&mut items, &[&ours, &theirs], project);
        if !imported.lists().is_empty() {
            doubt_kept_materials(&mut items, &clashes, project);
        }
        let files: FxHashMap<_, _> = items
            .iter()
            .filter(|item| item.kind == EntryKind::Node)
            .map(|node| (node.id().to_owned(), node.file))
            .collect();
        for material in items
            .iter_mut()
            .filter(|item| item.kind == EntryKind::Material)
        {
            material.file = material
                .text(Key::Node)
                .and_then(|node| files.get(node))
                .map_or(material.file, |&file| file);
        }
        let project = project_of_items(project, &items).map_err(|all| {
            let (item, problem) = (&items[all[0].0], &all[0].1);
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

/// A row that the sources have renumbered or moved comes back under another id. If its old material was
/// edited and so stays, the part counts twice, and no check would notice that.
fn doubt_kept_materials(items: &mut Vec<Item>, clashes: &[Clash], project: &Project) {
    let is_kept =
        |clash: &&Clash| clash.kind == EntryKind::Material && clash.what == Clashing::TheyRemoved;
    for Clash { id, .. } in clashes.iter().filter(is_kept) {
        let text = format!(
            "{id} is gone from the sources, and was kept because it was edited here. If its part has only moved, it now counts twice; then remove {id}"
        );
        let code = format!("D-{:.10}", fingerprint(text.as_bytes()));
        if project.entry_named(EntryKind::Doubt, &code).is_none() {
            items.push(
                Item::new(EntryKind::Doubt, &code)
                    .with(Key::Text, text.as_str())
                    .in_file(project.main_file),
            );
        }
    }
}

/// Takes materials that are gone off all lists, and brings back anything else that is still named.
fn keep_what_is_named(
    items: &mut Vec<Item>,
    sides: &[&Vec<Item>],
    project: &Project,
) -> Vec<(EntryKind, String)> {
    let name = |item: &Item| (item.kind.namespace(), item.id().to_owned());
    let mut present: FxHashSet<_> = items.iter().map(name).collect();
    for item in items.iter_mut() {
        if let Some(Value::List(mut codes)) = item.get(Key::Materials).cloned() {
            codes.retain(|code| {
                present.contains(&(EntryKind::Material.namespace(), code.to_string()))
            });
            item.set(
                Key::Materials,
                (!codes.is_empty()).then_some(Value::List(codes)),
            );
        }
    }
    let mut gone: FxHashMap<_, _> = sides
        .iter()
        .rev()
        .copied()
        .flatten()
        .filter(|item| !present.contains(&name(item)))
        .map(|item| (name(item), item))
        .collect();
    let (mut kept, mut next) = (Vec::new(), 0);
    while let Some(item) = items.get(next).filter(|_| !gone.is_empty()) {
        for (kind, code, _) in names_in(item, project.notation(item.file)) {
            if let Some(needed) = gone
                .remove(&(kind.namespace(), code))
                .filter(|needed| present.insert(name(needed)))
            {
                kept.push((needed.kind, needed.id().to_owned()));
                items.push(needed.clone());
            }
        }
        next += 1;
    }
    kept
}
