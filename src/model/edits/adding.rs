//! Edits that add and duplicate entries, and the blank entry that a form starts from.
//!
//! A new entry goes into the file of its neighbour, and a material into the file of its node.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::action::EditAction;
use super::draft::{Draft, InsertAt};
use super::edit::Edit;
use super::removing::possible_users;
use crate::model::entries::key::Key;
use crate::model::entries::records::{FileId, GroupId, MaterialId, NodeId};
use crate::model::entries::schema::{Entry, EntryId, EntryKind};
use crate::model::entries::value::Value;
use crate::model::problem::Problem;
use crate::model::project::Project;
use crate::model::structure::parts_list::has_list;

/// Adds an entry, which becomes the subject of the edit.
pub fn add(project: &Project, entry: Entry, place: InsertAt) -> Result<Edit, Problem> {
    let action = EditAction::Added {
        kind: entry.kind(),
        entry: entry.label().id.to_string(),
    };
    let mut draft = Draft::new(project);
    let id = draft.add(entry, place)?;
    Ok(draft.finish(action, id))
}

/// Adds an option, and puts it last in a group.
pub fn add_to_group(
    project: &Project,
    option: Entry,
    place: InsertAt,
    group: GroupId,
) -> Result<Edit, Problem> {
    let code = option.label().id.to_string();
    let members = project[group]
        .options
        .iter()
        .map(|&id| project.code(id).into());
    let members = Value::List(members.chain([code.clone().into()]).collect());
    let mut draft = Draft::new(project);
    let id = draft.add(option, place)?;
    draft.set(group.into(), &[(Key::Options, Some(members))])?;
    let action = EditAction::Added {
        kind: EntryKind::Option,
        entry: code,
    };
    Ok(draft.finish(action, id))
}

/// Copies an entry under a free id, and a node with all that is below it.
pub fn duplicate(project: &Project, id: EntryId) -> Result<Edit, Problem> {
    let mut draft = Draft::new(project);
    let mut copies: FxHashMap<EntryId, EntryId> = FxHashMap::default();
    for original in project.with_contents(id) {
        let mut copy = copy_of(draft.project(), original);
        let copied = |node: NodeId| NodeId::try_from(*copies.get(&node.into())?).ok();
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
    let action = EditAction::Copied {
        original: project.code(id).into(),
        copy: draft.project().code(copies[&id]).into(),
    };
    Ok(draft.finish(action, copies[&id]))
}

/// Returns the entry under a free id that is like its own.
pub fn copy_of(project: &Project, id: EntryId) -> Entry {
    let mut copy = project.entry(id);
    copy.label_mut().id = project.free_id(id.kind(), project.code(id)).into();
    copy
}

/// Returns a new entry for the user to fill in, which stands in or below `node`. If the id of
/// `sibling`, or else of the last entry in that place, ends in a number, it gets the next free one.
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
    // The ids of options, and ids without a number, have a meaning that counting cannot guess.
    if kind != EntryKind::Option
        && let Some(model) = sibling.or_else(last)
        && project.code(model).ends_with(|c: char| c.is_ascii_digit())
    {
        entry.label_mut().id = project.free_id(kind, project.code(model)).into();
    }
    let neighbour = sibling.or_else(|| project.ids(kind).pop());
    entry.label_mut().file = file_for(project, &entry, neighbour);
    entry
}

/// Returns the file that a new entry goes into.
fn file_for(project: &Project, entry: &Entry, neighbour: Option<EntryId>) -> FileId {
    match (entry, neighbour) {
        (Entry::Material(material), _) => project.label(material.node).file,
        (_, Some(neighbour)) => project.label(neighbour).file,
        (_, None) => project.main_file,
    }
}

impl Draft {
    /// Adds an entry and returns its id. If `place` names an entry of another kind, it goes last.
    pub fn add(&mut self, mut entry: Entry, place: InsertAt) -> Result<EntryId, Problem> {
        let project = self.project();
        let kind = entry.kind();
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
        let rank = match neighbour {
            Some(neighbour) => self.rank(neighbour)? + 1,
            None => 0,
        };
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
}
