//! The pickers that ask what is to be added: an entry, a part in a parts list, another use of an
//! assembly, or a suggested virtual node. Each choice leads to a form for the new entry's keys.

use super::items::matching_assemblies;
use super::list::PickerItem;
use super::picker::Picker;
use crate::model::{
    EntryId, EntryKind, InsertAt, ListId, ListTarget, Material, MaterialId, NodeId, Problem,
    Project, VirtualNode, edits,
};
use crate::report::prose::{Para, Role};
use crate::report::text::findings::proposal;
use crate::tui::popups::forms::entries::new_entry;
use crate::tui::popups::forms::parts::new_part;
use crate::tui::popups::popup::Action;
use crate::tui::views::view::View;
use crate::tui::widgets::row::RowKey;

/// Something that can be added, and where.
#[derive(Clone)]
pub enum Addition {
    /// An entry of this kind, in or below the node if one is given.
    Entry(EntryKind, Option<NodeId>),
    NewPart(ListTarget),
    /// Another use of an assembly that already has a parts list.
    ExistingAssembly(ListTarget),
}

impl Addition {
    /// Returns the kind of entry that is added.
    fn kind(&self) -> EntryKind {
        match self {
            Self::Entry(kind, _) => *kind,
            Self::NewPart(_) | Self::ExistingAssembly(_) => EntryKind::Material,
        }
    }
}

/// Returns the picker of all that can be added, with what suits the selected row and the view
/// first.
pub fn add(project: &Project, view: View, selected_row: Option<RowKey>) -> Picker<Addition> {
    let selected = selected_row
        .and_then(RowKey::entry)
        .filter(|&id| project.contains(id));
    let node = selected.and_then(|id| NodeId::try_from(id).ok().or(project.container(id)));

    let at_node = node.map_or_else(Vec::new, |node| additions_at_node(project, node));
    let to_lists = selected.map_or_else(Vec::new, |id| additions_to_lists(project, id, node));
    let mut items = if project.lists().is_empty() {
        [at_node, to_lists].concat()
    } else {
        [to_lists, at_node].concat()
    };
    items.extend(additions_at_top_level());

    let selected_kind = match selected_row {
        Some(RowKey::Section(kind)) => Some(kind),
        _ if node.is_none() => selected.map(EntryId::kind),
        _ => None,
    };
    // `false` sorts first, and the sort keeps the order of equal items.
    items.sort_by_key(|item| {
        let kind = item.value.kind();
        (Some(kind) != selected_kind, !view.kinds().contains(&kind))
    });
    Picker::among(
        Para::of(Role::Strong, "Add"),
        items,
        move |addition, workbench| ask_for_keys(workbench.project(), addition.clone(), selected),
    )
}

/// Returns the action that opens the next popup for an addition.
fn ask_for_keys(project: &Project, addition: Addition, selected: Option<EntryId>) -> Action {
    match addition {
        Addition::Entry(kind, node) => {
            // A new entry goes right after the selected one if that is its sibling.
            let sibling = selected.filter(|&id| id.kind() == kind && project.container(id) == node);
            let template = edits::template(project, kind, node, sibling);
            let place = sibling.map_or(InsertAt::Last, InsertAt::After);
            Action::open(new_entry(project, template, place))
        }
        Addition::NewPart(target) => Action::open(new_part(project, Material::default(), target)),
        Addition::ExistingAssembly(target) => Action::open(existing_assembly(target)),
    }
}

/// Offers a material in the node, a node below it, and a node beside it.
fn additions_at_node(project: &Project, node: NodeId) -> Vec<PickerItem<Addition>> {
    let item = |kind: EntryKind, preposition: &str, node: NodeId| {
        let label = Para::of(Role::Plain, format!("{} {preposition} ", kind.noun()));
        PickerItem::new(
            label.entry(project, node),
            Addition::Entry(kind, Some(node)),
        )
    };
    let mut items = vec![
        item(EntryKind::Material, "in", node),
        item(EntryKind::Node, "below", node),
    ];
    if let Some(parent) = project[node].parent {
        items.push(item(EntryKind::Node, "below", parent));
    }
    items
}

/// Offers each kind of entry that needs no node, except doubts, which only an import makes.
fn additions_at_top_level() -> Vec<PickerItem<Addition>> {
    let mut items = Vec::new();
    for kind in EntryKind::top_level().filter(|&kind| kind != EntryKind::Doubt) {
        let mut label = Para::of(Role::Plain, kind.noun());
        if kind == EntryKind::Node {
            label = label.plain(" at the top");
        }
        items.push(PickerItem::new(label, Addition::Entry(kind, None)));
    }
    items
}

/// Offers additions to the parts list that the entry has or could have, and to the list that it
/// stands in. `node` is the entry itself or the node that it is in.
fn additions_to_lists(
    project: &Project,
    id: EntryId,
    node: Option<NodeId>,
) -> Vec<PickerItem<Addition>> {
    let lists = project.lists();
    let variant = MaterialId::try_from(id).ok();
    let carried = variant.and_then(|variant| lists.carried_by(variant));

    // Each target comes with the words that say where it is.
    let mut targets = Vec::new();
    for list in carried.into_iter().chain(project.list_of(id)) {
        let place = Para::of(Role::Plain, " in the list of ").assembly(project, list);
        targets.push((place, ListTarget::List(lists[list].part.clone())));
    }
    if carried.is_none()
        && let Some(variant) = variant
        && let Some(part) = project[variant].part_number()
    {
        let place = Para::of(Role::Plain, " in a new list for ").part(project, variant);
        targets.push((place, ListTarget::List(part.into())));
    }

    let has_assemblies = !lists.is_empty();
    let existing_assembly_item = |place: Para, target| {
        let label = Para::of(Role::Plain, "existing assembly").then(place);
        PickerItem::new(label, Addition::ExistingAssembly(target))
    };
    let mut items = Vec::new();
    for (place, target) in targets {
        let label = Para::of(Role::Plain, "part").then(place.clone());
        items.push(PickerItem::new(label, Addition::NewPart(target.clone())));
        if has_assemblies {
            items.push(existing_assembly_item(place, target));
        }
    }
    if has_assemblies && let Some(node) = node {
        let place = Para::of(Role::Plain, " as a variant at ").entry(project, node);
        items.push(existing_assembly_item(place, ListTarget::Node(node)));
    }
    items
}

/// Returns the picker that asks which assembly is to be used once more, at `target`.
fn existing_assembly(target: ListTarget) -> Picker<ListId> {
    Picker::searching(
        Para::of(Role::Strong, "Use which assembly?"),
        |query, workbench| matching_assemblies(workbench.project(), query, |list| list),
        move |&list, workbench| {
            let project = workbench.project();
            let template = edits::another_use(project, list);
            Action::open(new_part(project, template, target.clone()))
        },
    )
}

/// Returns the picker of the virtual nodes that the materials' categories suggest. Fails if there
/// are none.
pub fn suggested_virtual_nodes(project: &Project) -> Result<Picker<VirtualNode>, Problem> {
    let items: Vec<_> = project
        .suggested_virtual_nodes()
        .into_iter()
        .map(|node| PickerItem::new(proposal::suggestion(project, &node), node))
        .collect();
    if items.is_empty() {
        return Err(Problem::new(
            "nothing to suggest: no materials share a `category` without being a node already",
        ));
    }
    let title = Para::of(Role::Strong, "Make a virtual node of a category");
    Ok(Picker::among(title, items, |node, workbench| {
        let template = node.clone().into();
        Action::open(new_entry(workbench.project(), template, InsertAt::Last))
    }))
}
