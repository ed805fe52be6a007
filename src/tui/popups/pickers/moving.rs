//! Asks where a node or some materials are to go.

use super::choices::{MOST_FOUND, assemblies, entry_item};
use super::picker::{Picker, PickerItem, matching};
use crate::model::{EntryId, EntryKind, Key, MaterialId, NodeId, Problem, Project, edits};
use crate::report::prose::{Para, Role};
use crate::util::text::counted;
use crate::workbench::{Workbench, search};

#[derive(Clone)]
pub enum Destination {
    Top,
    Node(NodeId),
    /// The parts list of this part number.
    List(String),
}

/// A node moves by itself; a material takes the marked ones along.
pub fn move_to(
    project: &Project,
    id: EntryId,
    marked: &[MaterialId],
) -> Result<Picker<Destination>, Problem> {
    let materials = match id {
        _ if !marked.is_empty() => marked.to_vec(),
        EntryId::Material(id) => vec![id],
        EntryId::Node(_) => Vec::new(),
        _ => {
            let noun = id.kind().a_noun();
            return Err(Problem::new(format!(
                "{noun} is in no node; J and K move it in its list"
            )));
        }
    };
    let what = if marked.is_empty() {
        project.code(id).into()
    } else {
        counted(marked.len(), "marked material")
    };
    let moves_node = materials.is_empty();
    let own = if moves_node {
        project.with_contents(id)
    } else {
        Vec::new()
    };
    let source = move |query: &str, bench: &Workbench| {
        let project = bench.project();
        let mut items = assemblies(project, query, |list| {
            Destination::List(project.lists()[list].part.clone())
        });
        let nodes = search(project, &[EntryKind::Node], query, MOST_FOUND);
        for node in nodes.into_iter().filter(|node| !own.contains(node)) {
            items.extend(
                node.try_into()
                    .ok()
                    .map(|id| entry_item(project, node, Destination::Node(id))),
            );
        }
        let top = [PickerItem {
            label: Para::of(Role::Plain, "(the top level)"),
            aside: Para::new(),
            value: Destination::Top,
        }];
        let place = if query.is_empty() { 0 } else { items.len() };
        items.splice(
            place..place,
            matching(&top, query).into_iter().filter(|_| moves_node),
        );
        items
    };
    let title = Para::of(Role::Strong, format!("Move {what} to"));
    Ok(Picker::searching(
        title,
        source,
        move |destination, bench| {
            let project = bench.project();
            let below = |parent: Option<NodeId>| {
                edits::set_keys(
                    project,
                    id,
                    &[
                        (Key::Parent, parent.map(|node| project.code(node).into())),
                        (Key::PartOf, None),
                    ],
                )
            };
            let edit = match destination {
                Destination::Top => below(None),
                Destination::Node(node) if moves_node => below(Some(*node)),
                Destination::Node(node) => edits::move_materials(project, &materials, *node),
                Destination::List(part) if moves_node => edits::move_to_list(project, &[id], part),
                Destination::List(part) => edits::move_to_list(
                    project,
                    &materials.iter().map(|&id| id.into()).collect::<Vec<_>>(),
                    part,
                ),
            };
            edit.into()
        },
    ))
}
