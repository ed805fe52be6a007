//! Edits of parts lists: adding to one, moving into one, using an assembly elsewhere, and copying a
//! list.
//!
//! A parts list belongs to a part number, here called its assembly. It consists of the nodes that
//! name the assembly under `part_of`, and holds wherever a variant has that part number.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::action::EditAction;
use super::draft::{Draft, InsertAt};
use super::edit::Edit;
use crate::model::entries::key::Key;
use crate::model::entries::records::{FileId, Label, Material, MaterialId, Node, NodeId};
use crate::model::entries::schema::{Entry, EntryId, EntryKind};
use crate::model::problem::Problem;
use crate::model::project::Project;
use crate::model::structure::parts_list::{ListId, has_list};

/// Positions in a list are numbered in these steps, which leaves room between them.
const POSITION_STEP: u64 = 10;

/// Which variant gets the copy of a parts list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CopyFor {
    /// A new variant stands beside the original, as its alternative.
    NewVariant,
    /// The variant itself gets the new part number, and no longer shares the list with other uses.
    ThisVariant,
}

/// Where a part is put.
#[derive(Clone, Debug)]
pub enum ListTarget {
    /// The part gets a new position in the list of this part number.
    List(String),
    /// The part becomes one more variant of this node.
    Node(NodeId),
}

/// Whether the material's node has no other material, and no node below it.
pub fn is_alone_in_node(project: &Project, id: MaterialId) -> bool {
    let (structure, node) = (project.structure(), project[id].node);
    structure.materials(node).len() == 1 && structure.children(node).is_empty()
}

/// Moves nodes or materials to the end of the list of `assembly`. There must be at least one.
pub fn move_to_list(project: &Project, ids: &[EntryId], assembly: &str) -> Result<Edit, Problem> {
    let mut draft = Draft::new(project);
    for &id in ids {
        draft.move_to_list(id, assembly)?;
    }
    let action = EditAction::MovedToList {
        entries: ids.iter().map(|&id| project.code(id).to_owned()).collect(),
        assembly: assembly.into(),
    };
    Ok(draft.finish(action, ids[0]))
}

/// Returns a new node for the end of the part's list, and the place for it. Its id is the part
/// number with the next position number, such as `door/30`.
fn next_position(project: &Project, part: &str) -> (Node, InsertAt) {
    let lists = project.lists();
    let tops = lists
        .of_part(part)
        .map_or(&[][..], |list| &lists[list].tops);
    let number = |&id: &NodeId| project.code(id).rsplit('/').next()?.parse::<u32>().ok();
    let highest = tops.iter().filter_map(number).max().map_or(0, u64::from);
    let id = format!("{part}/{}", (highest / POSITION_STEP + 1) * POSITION_STEP);
    let label = Label {
        id: project.free_id(EntryKind::Node, &id).into(),
        file: tops
            .last()
            .map_or(project.main_file, |&last| project[last].label.file),
        ..Label::default()
    };
    let place = tops
        .last()
        .map_or(InsertAt::Last, |&last| InsertAt::After(last.into()));
    let node = Node {
        label,
        part_of: Some(part.into()),
        ..Node::default()
    };
    (node, place)
}

/// Adds the material, which gets an id from its position and its part number. If the target is an
/// assembly without a list, this starts its list.
pub fn add_part(
    project: &Project,
    mut material: Material,
    target: &ListTarget,
) -> Result<Edit, Problem> {
    let part = material
        .part
        .clone()
        .ok_or_else(|| Problem::missing(EntryKind::Material, Key::Part))?;
    let mut draft = Draft::new(project);
    let place = match target {
        ListTarget::List(assembly) => {
            material.node = draft.add_position(assembly, material.label.name.clone())?;
            format!("the list of {assembly}")
        }
        ListTarget::Node(node) => {
            material.node = *node;
            project.code(*node).into()
        }
    };
    let code = format!("{}-{part}", draft.project().code(material.node));
    material.label.id = draft.project().free_id(EntryKind::Material, &code).into();
    let id = draft.add(material.into(), InsertAt::Last)?;
    Ok(draft.finish(
        EditAction::AddedPart {
            part: part.to_string(),
            place,
        },
        id,
    ))
}

/// Returns the file that a part would go into. The part's constraint must be in that file's
/// notation.
pub fn file_of(project: &Project, target: &ListTarget) -> FileId {
    match target {
        ListTarget::List(assembly) => next_position(project, assembly).0.label.file,
        ListTarget::Node(node) => project[*node].label.file,
    }
}

/// Returns a material for another use of the list's assembly, with all that belongs to the part and
/// nothing that belongs to a single use.
pub fn another_use(project: &Project, list: ListId) -> Material {
    let list = &project.lists()[list];
    let original = list
        .uses
        .first()
        .map(|&id| project[id].clone())
        .unwrap_or_default();
    Material {
        label: Label {
            name: original.label.name,
            ..Label::default()
        },
        part: Some(list.part.clone()),
        phantom: original.phantom,
        unit: original.unit,
        properties: original.properties,
        ..Material::default()
    }
}

/// Gives the new part number `part` a copy of the list that the variant `id` carries.
/// Sub-assemblies stay shared. `name` is for the variant that gets the copy.
pub fn copy_list(
    project: &Project,
    id: MaterialId,
    part: &str,
    name: Option<&str>,
    target: CopyFor,
) -> Result<Edit, Problem> {
    let Some(list) = project.lists().carried_by(id) else {
        return Err(Problem::new(format!(
            "`{}` has no parts list",
            project.code(id)
        )));
    };
    if part.is_empty() {
        return Err(Problem::new("the copy needs a part number").at(Key::Part));
    }
    if has_list(project, part) {
        return Err(Problem::new(format!("`{part}` has a parts list already")).at(Key::Part));
    }
    let mut draft = Draft::new(project);
    let keys = [
        (Key::Part, Some(part.into())),
        (Key::Name, name.map(Into::into)),
    ];
    let variant = match target {
        CopyFor::ThisVariant => {
            draft.set(id.into(), &keys)?;
            id.into()
        }
        CopyFor::NewVariant => {
            let mut copy = project.entry(id.into()).with(&keys, project)?;
            let code = format!("{}-{part}", project.code(project[id].node));
            copy.label_mut().id = project.free_id(EntryKind::Material, &code).into();
            draft.add_beside(id, copy)?
        }
    };
    draft.inherit_list(id, part)?;
    let action = EditAction::CopiedList {
        original: project.lists()[list].part.clone(),
        assembly: part.into(),
    };
    Ok(draft.finish(action, variant))
}

impl Draft {
    /// Moves a node or a material to the end of the list of `assembly`. A material's position moves
    /// along if nothing else is in it.
    pub fn move_to_list(&mut self, id: EntryId, assembly: &str) -> Result<(), Problem> {
        let project = self.project().clone();
        let node = match id {
            EntryId::Material(id) if !is_alone_in_node(&project, id) => {
                let position = self.add_position(assembly, project[id].label.name.clone())?;
                return self.move_material(id, position);
            }
            EntryId::Material(id) => project[id].node.into(),
            _ => id,
        };
        self.set(
            node,
            &[(Key::Parent, None), (Key::PartOf, Some(assembly.into()))],
        )
    }

    /// Adds an empty node at the end of the list of `assembly`.
    fn add_position(&mut self, assembly: &str, name: Option<String>) -> Result<NodeId, Problem> {
        let (mut node, place) = next_position(self.project(), assembly);
        node.label.name = name;
        self.add(node.into(), place).map(|id| NodeId::at(id.slot()))
    }

    /// Gives `part` a copy of the list that `original` carried when the draft was begun. It does
    /// nothing if there was none, or if `part` has a list of its own.
    pub fn inherit_list(&mut self, original: MaterialId, part: &str) -> Result<(), Problem> {
        let before = self.start().clone();
        let Some(list) = before.lists().carried_by(original) else {
            return Ok(());
        };
        if has_list(&before, part) {
            return Ok(());
        }
        let list = &before.lists()[list];
        let mut copies: FxHashMap<NodeId, NodeId> = FxHashMap::default();
        // A node comes before all that names it, so its copy is known by then.
        let entries = list
            .nodes
            .iter()
            .flat_map(|&node| before.with_materials(node));
        for id in entries {
            let mut copy = before.entry(id);
            let code = before.code(id);
            let within_list = code
                .strip_prefix(&list.part)
                .and_then(|rest| rest.strip_prefix('/'));
            let code = format!("{part}/{}", within_list.unwrap_or(code));
            copy.label_mut().id = self.project().free_id(id.kind(), &code).into();
            match (&mut copy, id) {
                (Entry::Node(node), _) => {
                    let node = Arc::make_mut(node);
                    node.parent = node.parent.map(|parent| copies[&parent]);
                    node.part_of = node.parent.is_none().then(|| part.into());
                }
                (Entry::Material(material), EntryId::Material(id)) => {
                    let material = Arc::make_mut(material);
                    material.node = copies[&material.node];
                    // The copy has another id, so a part number that was the id is written out.
                    material.part = before[id].part_number().map(String::from);
                }
                _ => {}
            }
            let added = self.add(copy, InsertAt::Last)?;
            if let (EntryId::Node(old), EntryId::Node(new)) = (id, added) {
                copies.insert(old, new);
            }
        }
        Ok(())
    }
}
