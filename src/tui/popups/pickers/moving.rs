//! The picker that asks where a node or some materials are to be moved, and makes that edit.

use super::items::{MAX_SEARCH_RESULTS, entry_item, matching_assemblies};
use super::list::{PickerItem, matching};
use super::picker::Picker;
use crate::model::{Edit, EntryId, EntryKind, Key, MaterialId, NodeId, Problem, Project, edits};
use crate::report::prose::{Para, Role};
use crate::tui::popups::popup::Action;
use crate::util::text::counted;
use crate::workbench::search;

#[derive(Clone)]
pub enum MoveTarget {
    /// The top level of the tree, which only a node can go to.
    TopLevel,
    Node(NodeId),
    /// The parts list of the assembly with this part number.
    List(String),
}

/// Returns the picker that moves the marked materials, or without any the selected entry. Fails if
/// that is neither a node nor a material.
pub fn move_to(
    project: &Project,
    selected: EntryId,
    marked: &[MaterialId],
) -> Result<Picker<MoveTarget>, Problem> {
    let title = |what: &str| Para::of(Role::Strong, format!("Move {what} to"));
    if !marked.is_empty() {
        let title = title(&counted(marked.len(), "marked material"));
        return Ok(move_materials(title, marked.to_vec()));
    }
    let title = title(project.code(selected));
    match selected {
        EntryId::Material(id) => Ok(move_materials(title, vec![id])),
        EntryId::Node(_) => Ok(move_node(title, project, selected)),
        _ => Err(Problem::new(format!(
            "{} is in no node; J and K move it in its list",
            selected.kind().a_noun()
        ))),
    }
}

fn move_materials(title: Para, materials: Vec<MaterialId>) -> Picker<MoveTarget> {
    Picker::searching(
        title,
        |query, workbench| matching_targets(workbench.project(), query, &[]),
        move |target, workbench| {
            let project = workbench.project();
            Action::apply_or_show_problem(match target {
                MoveTarget::Node(node) => edits::move_materials(project, &materials, *node),
                MoveTarget::List(part) => {
                    let ids: Vec<EntryId> = materials.iter().map(|&id| id.into()).collect();
                    edits::move_to_list(project, &ids, part)
                }
                MoveTarget::TopLevel => unreachable!("the top level is only offered for a node"),
            })
        },
    )
}

fn move_node(title: Para, project: &Project, node: EntryId) -> Picker<MoveTarget> {
    // A node cannot go below itself.
    let subtree = project.with_contents(node);
    Picker::searching(
        title,
        move |query, workbench| {
            let targets = matching_targets(workbench.project(), query, &subtree);
            let label = Para::of(Role::Plain, "(the top level)");
            let top_level = matching(&[PickerItem::new(label, MoveTarget::TopLevel)], query);
            if query.is_empty() {
                [top_level, targets].concat()
            } else {
                [targets, top_level].concat()
            }
        },
        move |target, workbench| {
            let project = workbench.project();
            Action::apply_or_show_problem(match target {
                MoveTarget::TopLevel => set_parent(project, node, None),
                MoveTarget::Node(parent) => set_parent(project, node, Some(*parent)),
                MoveTarget::List(part) => edits::move_to_list(project, &[node], part),
            })
        },
    )
}

/// Returns the parts lists and then the nodes that match the query, without the excluded nodes.
fn matching_targets(
    project: &Project,
    query: &str,
    excluded: &[EntryId],
) -> Vec<PickerItem<MoveTarget>> {
    let mut items = matching_assemblies(project, query, |list| {
        MoveTarget::List(project.lists()[list].part.clone())
    });
    for id in search(project, &[EntryKind::Node], query, MAX_SEARCH_RESULTS) {
        if let EntryId::Node(node) = id
            && !excluded.contains(&id)
        {
            items.push(entry_item(project, id, MoveTarget::Node(node)));
        }
    }
    items
}

/// Returns the edit that puts a node below `parent`, and takes it out of any parts list it heads.
fn set_parent(project: &Project, node: EntryId, parent: Option<NodeId>) -> Result<Edit, Problem> {
    let parent = parent.map(|parent| project.code(parent).into());
    edits::set_keys(project, node, &[(Key::Parent, parent), (Key::PartOf, None)])
}
