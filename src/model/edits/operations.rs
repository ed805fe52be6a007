//! What an expert does to entries: change keys, add, duplicate, move and remove. Each keeps the
//! project valid or says why it cannot be done.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::edit::{Draft, Edit};
use super::list_edits::has_list;
use crate::formula::Formula;
use crate::model::entries::field::Value;
use crate::model::entries::key::Key;
use crate::model::entries::records::{FileId, MaterialId, NodeId, VirtualNodeId, Waiver};
use crate::model::entries::schema::{Entry, EntryId, EntryKind};
use crate::model::finding_kind::{FindingKind, Level};
use crate::model::names::Namespace;
use crate::model::problem::Problem;
use crate::model::project::Project;
use crate::model::validate::find_cycles;
use crate::util::text::{counted, listed};

/// Where a new entry goes in its table.
#[derive(Clone, Copy, Debug)]
pub enum InsertAt {
    After(EntryId),
    Last,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Up,
    Down,
}

type Keys<'a> = [(Key, Option<Value<'a>>)];

impl Entry {
    /// The entry with these keys set.
    pub fn with(mut self, keys: &Keys, project: &Project) -> Result<Self, Problem> {
        let names = project.names_in(self.label().file);
        for (key, value) in keys {
            self.set(*key, value.clone(), &names)
                .map_err(|mut all| all.swap_remove(0))?;
        }
        Ok(self)
    }
}

impl Draft {
    /// Sets keys. A new id takes effect wherever the entry is named.
    pub fn set(&mut self, id: EntryId, keys: &Keys) -> Result<(), Problem> {
        let project = self.project().clone();
        let (old, mut new) = (project.entry(id), project.entry(id).with(keys, &project)?);
        if keys
            .iter()
            .all(|&(key, _)| old.get(key, &project) == new.get(key, &project))
        {
            return Ok(());
        }
        // An id that serves as part number must not take the parts list away when it changes.
        if let (Entry::Material(old), Entry::Material(new)) = (&old, &mut new)
            && old.label.id != new.label.id
            && old.part.is_none()
            && new.part.is_none()
            && has_list(&project, &old.label.id)
        {
            Arc::make_mut(new).part = Some(old.label.id.to_string());
        }
        self.replace(id, new.clone())?;
        if keys
            .iter()
            .any(|(key, _)| matches!(key, Key::Parent | Key::Statements))
            && let Some((_, cycle)) = find_cycles(self.project()).pop()
        {
            return Err(cycle);
        }
        if old.label().id != new.label().id && id.kind() != EntryKind::Variable {
            self.follow_rename(&project, id, &new.label().id)?;
        }
        Ok(())
    }

    pub fn set_formula(&mut self, id: EntryId, formula: &Formula) -> Result<(), Problem> {
        let (old, new) = (
            self.project().entry(id),
            self.project()
                .entry(id)
                .with_formula(formula.clone(), self.project()),
        );
        if old.constraint().map(|own| &own.text) == new.constraint().map(|own| &own.text) {
            Ok(())
        } else {
            self.replace(id, new)
        }
    }

    /// Other entries hold typed ids and follow by themselves; formulas and waivers hold text.
    fn follow_rename(&mut self, before: &Project, id: EntryId, new: &str) -> Result<(), Problem> {
        let old = before.code(id);
        for (user, key) in before.uses(id) {
            let field = before
                .record(user)
                .field(key)
                .filter(|_| matches!(id, EntryId::Option(_) | EntryId::Node(_)));
            if let Some(value) =
                field.and_then(|field| field.respell(before, &|own| before.renamed(own, id, new)))
            {
                self.set(user, &[(key, Some(value))])?;
            }
        }
        for (waiver_id, waiver) in before.waivers.iter() {
            let namespace = waiver.kind.and_then(FindingKind::namespace);
            if namespace == Some(id.kind().namespace()) && waiver.ids.iter().any(|code| code == old)
            {
                let ids = waiver
                    .ids
                    .iter()
                    .map(|code| if code == old { new } else { code }.into());
                self.replace(
                    waiver_id.into(),
                    Waiver {
                        ids: ids.collect(),
                        ..waiver.clone()
                    }
                    .into(),
                )?;
            }
        }
        Ok(())
    }

    /// Adds an entry to the file of its neighbour, or a material to the file of its node.
    pub fn add(&mut self, mut entry: Entry, place: InsertAt) -> Result<EntryId, Problem> {
        let (project, kind) = (self.project(), entry.kind());
        if kind == EntryKind::Type
            && project.types.is_empty()
            && let Some((user, _)) = project.uses(Project::DEFAULT_TYPE.into()).first()
        {
            let message = "names the type `default`, which exists only while no type is declared";
            return Err(Problem::new(format!("`{}` {message}", project.code(*user))));
        }
        let neighbour = match place {
            InsertAt::After(neighbour) if neighbour.kind() == kind => Some(neighbour),
            _ => project.ids(kind).pop(),
        };
        entry.label_mut().file = file_for(project, &entry, neighbour);
        let rank =
            neighbour.map_or(Ok(0), |neighbour| self.rank(neighbour).map(|rank| rank + 1))?;
        let id = project.next_id(kind);
        self.place(id, entry, rank)?;
        Ok(id)
    }

    /// Adds a material right after another, and to every virtual node and step that lists that one.
    pub fn add_beside(&mut self, sibling: MaterialId, material: Entry) -> Result<EntryId, Problem> {
        let id = self.add(material, InsertAt::After(sibling.into()))?;
        let project = self.project().clone();
        for user in possible_users(&project, EntryKind::Material) {
            if let Some(Value::List(mut codes)) = project.record(user).get(Key::Materials, &project)
                && let Some(place) = codes.iter().position(|code| code == project.code(sibling))
            {
                codes.insert(place + 1, project.code(id).into());
                self.set(user, &[(Key::Materials, Some(Value::List(codes)))])?;
            }
        }
        Ok(id)
    }

    /// Makes the material the last one of another node.
    pub fn move_material(&mut self, id: MaterialId, node: NodeId) -> Result<(), Problem> {
        self.rank(id.into())?;
        let project = self.project();
        let mut material = project[id].clone();
        material.node = node;
        material.label.file = project.label(node).file;
        self.place(id.into(), material.into(), project.materials.len() - 1)
    }

    /// Removes an entry, a node with all that is below it, and takes them off other entries' lists.
    pub fn remove(&mut self, id: EntryId) -> Result<(), Problem> {
        let project = self.project().clone();
        self.rank(id)?;
        let doomed = project.with_contents(id);
        let gone: FxHashSet<EntryId> = doomed.iter().copied().collect();
        let mut needed_by = Vec::new();
        for user in possible_users(&project, id.kind()).filter(|user| !gone.contains(user)) {
            let mut entry = project.entry(user);
            let mut named = doomed.iter().flat_map(|&other| {
                project
                    .record(user)
                    .keys_naming(other)
                    .into_iter()
                    .map(move |key| (key, other))
            });
            let mut touched = false;
            let released = named.all(|(key, other)| {
                touched = true;
                entry
                    .field_mut(key)
                    .is_some_and(|field| field.release(other))
            });
            if !released {
                needed_by.push(project.code(user));
            } else if touched {
                self.replace(user, entry)?;
            }
        }
        if !needed_by.is_empty() {
            let users = listed(needed_by, 4);
            return Err(Problem::new(format!(
                "`{}` is still used by {users}",
                project.code(id)
            )));
        }
        doomed
            .into_iter()
            .rev()
            .try_for_each(|id| self.take_out(id))
    }
}

pub fn set_keys(project: &Project, id: EntryId, keys: &Keys) -> Result<Edit, Problem> {
    let mut draft = Draft::new(project);
    draft.set(id, keys)?;
    let (old, new) = (project.code(id), draft.project().code(id));
    let description = if old == new {
        format!("Changed {old}")
    } else {
        format!("Renamed {old} to {new}")
    };
    Ok(draft.finish(description, id))
}

pub fn set_formula(project: &Project, id: EntryId, formula: &Formula) -> Result<Edit, Problem> {
    let mut draft = Draft::new(project);
    draft.set_formula(id, formula)?;
    Ok(draft.finish(format!("Changed {}", project.code(id)), id))
}

pub fn add(project: &Project, entry: Entry, place: InsertAt) -> Result<Edit, Problem> {
    let description = format!("Added {} {}", entry.kind().noun(), entry.label().id);
    let mut draft = Draft::new(project);
    let id = draft.add(entry, place)?;
    Ok(draft.finish(description, id))
}

/// Copies an entry, and a node with all that is below it.
pub fn duplicate(project: &Project, id: EntryId) -> Result<Edit, Problem> {
    let mut draft = Draft::new(project);
    let mut copies: FxHashMap<EntryId, EntryId> = FxHashMap::default();
    for original in project.with_contents(id) {
        let mut copy = copy_of(draft.project(), original);
        let copied = |node: NodeId| copies.get(&node.into())?.to_owned().try_into().ok();
        match &mut copy {
            Entry::Node(node) if original != id => {
                Arc::make_mut(node).parent = node.parent.and_then(copied);
            }
            Entry::Material(material) => {
                let material = Arc::make_mut(material);
                material.node = copied(material.node).unwrap_or(material.node);
                // The copy of an assembly is another use of it, and so shares its list.
                if material.part.is_none() && has_list(project, project.code(original)) {
                    material.part = Some(project.code(original).into());
                }
            }
            _ => {}
        }
        copies.insert(original, draft.add(copy, InsertAt::After(original))?);
    }
    let description = format!(
        "Copied {} to {}",
        project.code(id),
        draft.project().code(copies[&id])
    );
    Ok(draft.finish(description, copies[&id]))
}

pub fn remove(project: &Project, id: EntryId) -> Result<Edit, Problem> {
    remove_all(project, &[id])
}

/// The description names the other entries that this changes. There must be at least one id.
pub fn remove_all(project: &Project, ids: &[EntryId]) -> Result<Edit, Problem> {
    let mut draft = Draft::new(project);
    ids.iter().try_for_each(|&id| draft.remove(id))?;
    let after = draft.project().clone();
    let mut edit = draft.finish(
        format!(
            "Removed {}",
            listed(ids.iter().map(|&id| project.code(id)), 3)
        ),
        ids[0],
    );
    let (changed, gone): (Vec<_>, Vec<_>) = edit
        .touched()
        .into_iter()
        .partition(|&id| after.contains(id));
    if gone.len() > ids.len() {
        edit.description += &format!(" with {} in it", counted(gone.len() - ids.len(), "item"));
    }
    if !changed.is_empty() {
        edit.description += &format!(
            ", also from {}",
            listed(changed.iter().map(|&id| project.code(id)), 3)
        );
    }
    Ok(edit)
}

/// Removes a doubt that someone has looked into.
pub fn settle(project: &Project, doubt: EntryId) -> Result<Edit, Problem> {
    let mut edit = remove(project, doubt)?;
    edit.description = "Settled the doubt".into();
    Ok(edit)
}

pub fn set_level(project: &Project, kind: FindingKind, level: Level) -> Result<Edit, Problem> {
    let keys = [
        (Key::Id, Some(kind.name().into())),
        (Key::Level, Some(level.name().into())),
    ];
    let mut edit = match project.names().get(Namespace::CheckLevels, kind.name()) {
        Some(id) => set_keys(project, id, &keys)?,
        None => add(
            project,
            EntryKind::CheckLevel.blank().with(&keys, project)?,
            InsertAt::Last,
        )?,
    };
    edit.description = format!("Set {} to {}", kind.name(), level.name());
    Ok(edit)
}

/// Takes a material off a virtual node's list; the material itself stays.
pub fn take_out_of(
    project: &Project,
    id: VirtualNodeId,
    material: MaterialId,
) -> Result<Edit, Problem> {
    let mut node = project[id].clone();
    node.materials.retain(|&other| other != material);
    let mut draft = Draft::new(project);
    draft.replace(id.into(), node.into())?;
    Ok(draft.finish(
        format!(
            "Took {} out of {}",
            project.code(material),
            project.code(id)
        ),
        id,
    ))
}

/// A new entry to fill in: in or below `node`, with a free id like that of its neighbour.
pub fn template(
    project: &Project,
    kind: EntryKind,
    node: Option<NodeId>,
    sibling: Option<EntryId>,
) -> Entry {
    let mut entry = kind.blank();
    match (&mut entry, node) {
        (Entry::Material(material), Some(node)) => Arc::make_mut(material).node = node,
        (Entry::Node(child), _) => Arc::make_mut(child).parent = node,
        _ => {}
    }
    let is_beside = |&id: &EntryId| {
        project.container(id) == node && (node.is_some() || project.list_of(id).is_none())
    };
    let last = || project.ids(kind).into_iter().rfind(is_beside);
    // Options, types and the like get ids with a meaning, which counting cannot guess.
    let numbered =
        |code: &&str| kind != EntryKind::Option && code.ends_with(|c: char| c.is_ascii_digit());
    if let Some(model) = sibling
        .or_else(last)
        .map(|id| project.code(id))
        .filter(numbered)
    {
        entry.label_mut().id = project.free_id(kind, model).into();
    }
    entry.label_mut().file = file_for(project, &entry, sibling.or_else(|| project.ids(kind).pop()));
    entry
}

fn file_for(project: &Project, entry: &Entry, neighbour: Option<EntryId>) -> FileId {
    match (entry, neighbour) {
        (Entry::Material(material), _) => project.label(material.node).file,
        (_, Some(neighbour)) => project.label(neighbour).file,
        (_, None) => project.main_file,
    }
}

/// Moves an entry past its next sibling.
pub fn shift(project: &Project, id: EntryId, direction: Direction) -> Result<Edit, Problem> {
    let mut siblings = project.ids(id.kind());
    siblings.retain(|&other| {
        project.container(other) == project.container(id)
            && project.list_of(other) == project.list_of(id)
    });
    if direction == Direction::Up {
        siblings.reverse();
    }
    let (code, way, end) = match direction {
        Direction::Up => (project.code(id), "up", "first"),
        Direction::Down => (project.code(id), "down", "last"),
    };
    let Some(neighbour) = siblings.into_iter().skip_while(|&other| other != id).nth(1) else {
        return Err(Problem::new(format!("`{code}` is already the {end}")));
    };
    if project.label(neighbour).file != project.label(id).file {
        return Err(Problem::new(format!(
            "`{code}` is already the {end} in its file"
        )));
    }
    let mut draft = Draft::new(project);
    draft.place(id, project.entry(id), draft.rank(neighbour)?)?;
    Ok(draft.finish(format!("Moved {code} {way}"), id))
}

/// Makes the materials the last ones of another node.
pub fn move_materials(
    project: &Project,
    ids: &[MaterialId],
    node: NodeId,
) -> Result<Edit, Problem> {
    let mut draft = Draft::new(project);
    ids.iter()
        .try_for_each(|&id| draft.move_material(id, node))?;
    let moved = listed(ids.iter().map(|&id| project.code(id)), 3);
    let subject = ids.first().map_or(node.into(), |&id| EntryId::from(id));
    Ok(draft.finish(format!("Moved {moved} to {}", project.code(node)), subject))
}

/// The entry under a free id.
pub fn copy_of(project: &Project, id: EntryId) -> Entry {
    let mut copy = project.entry(id);
    copy.label_mut().id = project.free_id(id.kind(), project.code(id)).into();
    copy
}

fn possible_users(project: &Project, kind: EntryKind) -> impl Iterator<Item = EntryId> {
    let kinds = match kind.namespace() {
        Namespace::Structure => &[EntryKind::VirtualNode, EntryKind::Step, EntryKind::Limit],
        _ => EntryKind::ALL,
    };
    kinds.iter().flat_map(|&kind| project.ids(kind))
}
