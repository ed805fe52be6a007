//! Asks what is to be added: an entry, a part in a parts list, another use of an assembly, or a copy of a list.

use super::entries;
use super::form::{Form, Line};
use crate::model::{
    CopyFor, EntryId, EntryKind, InsertAt, Key, ListId, ListTarget, Material, MaterialId, NodeId,
    Project, Record, Shape, edits,
};
use crate::report::prose::{Para, Role};
use crate::tui::popups::Action;
use crate::tui::popups::pickers::choices::assemblies;
use crate::tui::popups::pickers::picker::{Picker, PickerItem};
use crate::tui::views::View;
use crate::tui::widgets::outline::RowKey;
use crate::workbench::Workbench;

#[derive(Clone)]
pub enum Addition {
    /// An entry of this kind, in or below the node.
    Entry(EntryKind, Option<NodeId>),
    NewPart(ListTarget),
    ExistingAssembly(ListTarget),
}

impl Addition {
    fn kind(&self) -> EntryKind {
        match self {
            Self::Entry(kind, _) => *kind,
            Self::NewPart(_) | Self::ExistingAssembly(_) => EntryKind::Material,
        }
    }
}

/// What can be added, with what fits the selected row first.
pub fn add(project: &Project, view: View, selected: Option<RowKey>) -> Picker<Addition> {
    let here = selected
        .and_then(RowKey::entry)
        .filter(|&id| project.contains(id));
    let node = here.and_then(|id| NodeId::try_from(id).ok().or(project.container(id)));
    let entry = |kind: EntryKind, word: &str, node: Option<NodeId>| {
        let label = Para::of(Role::Plain, format!("{}{word}", kind.noun()));
        item(
            node.into_iter()
                .fold(label, |label, node| label.entry(project, node)),
            Addition::Entry(kind, node),
        )
    };
    let mut items = Vec::new();
    if let Some(node) = node {
        items.extend([
            entry(EntryKind::Material, " in ", Some(node)),
            entry(EntryKind::Node, " below ", Some(node)),
        ]);
        items.extend(
            project[node]
                .parent
                .map(|parent| entry(EntryKind::Node, " below ", Some(parent))),
        );
    }
    let for_lists = here
        .map(|id| list_additions(project, id, node))
        .unwrap_or_default();
    let place = if project.lists().is_empty() {
        items.len()
    } else {
        0
    };
    items.splice(place..place, for_lists);
    let typed_by_hand = EntryKind::top_level().filter(|&kind| kind != EntryKind::Doubt);
    items.extend(typed_by_hand.map(|kind| {
        entry(
            kind,
            if kind == EntryKind::Node {
                " at the top"
            } else {
                ""
            },
            None,
        )
    }));
    let wanted = match selected {
        Some(RowKey::Section(kind)) => Some(kind),
        _ => here.filter(|_| node.is_none()).map(EntryId::kind),
    };
    items.sort_by_key(|item| {
        (
            Some(item.value.kind()) != wanted,
            !view.kinds().contains(&item.value.kind()),
        )
    });
    Picker::among(
        Para::of(Role::Strong, "Add"),
        items,
        move |addition, bench| {
            let project = bench.project();
            match addition.clone() {
                Addition::Entry(kind, node) => {
                    let sibling =
                        here.filter(|&id| id.kind() == kind && project.container(id) == node);
                    let template = edits::template(project, kind, node, sibling);
                    Action::Open(Box::new(entries::new_entry(
                        project,
                        template,
                        sibling.map_or(InsertAt::Last, InsertAt::After),
                    )))
                }
                Addition::NewPart(target) => {
                    Action::Open(Box::new(part(project, Material::default(), target)))
                }
                Addition::ExistingAssembly(target) => {
                    Action::Open(Box::new(existing_assembly(target)))
                }
            }
        },
    )
}

fn item(label: Para, value: Addition) -> PickerItem<Addition> {
    PickerItem {
        label,
        aside: Para::new(),
        value,
    }
}

/// The additions to the list that the entry stands in, and to the list that it has or could have.
fn list_additions(
    project: &Project,
    id: EntryId,
    node: Option<NodeId>,
) -> Vec<PickerItem<Addition>> {
    let lists = project.lists();
    let in_list = |list: ListId| {
        (
            Para::of(Role::Plain, " in the list of ").assembly(project, list),
            ListTarget::List(lists[list].part.clone()),
        )
    };
    let variant = MaterialId::try_from(id).ok();
    let carried = variant.and_then(|id| lists.carried_by(id));
    let mut targets: Vec<_> = carried
        .into_iter()
        .chain(project.list_of(id))
        .map(in_list)
        .collect();
    if let (Some(variant), None) = (variant, carried)
        && let Some(part) = project[variant].part_number()
    {
        targets.push((
            Para::of(Role::Plain, " in a new list for ").part(project, variant),
            ListTarget::List(part.into()),
        ));
    }
    let mut items = Vec::new();
    let existing = |place: Para, target| {
        item(
            Para::of(Role::Plain, "existing assembly").then(place),
            Addition::ExistingAssembly(target),
        )
    };
    for (place, target) in targets {
        items.push(item(
            Para::of(Role::Plain, "part").then(place.clone()),
            Addition::NewPart(target.clone()),
        ));
        items.extend((!lists.is_empty()).then(|| existing(place, target)));
    }
    if let Some(node) = node.filter(|_| !lists.is_empty()) {
        items.push(existing(
            Para::of(Role::Plain, " as a variant at ").entry(project, node),
            ListTarget::Node(node),
        ));
    }
    items
}

fn existing_assembly(target: ListTarget) -> Picker<ListId> {
    let source = |query: &str, bench: &Workbench| assemblies(bench.project(), query, |list| list);
    Picker::searching(
        Para::of(Role::Strong, "Use which assembly?"),
        source,
        move |&list, bench| {
            let project = bench.project();
            Action::Open(Box::new(part(
                project,
                edits::another_use(project, list),
                target.clone(),
            )))
        },
    )
}

/// Asks only for what a line of a parts list has. `E` then has all other keys.
fn part(project: &Project, mut template: Material, target: ListTarget) -> Form {
    const ASKED: &[Key] = &[Key::Part, Key::Name, Key::Quantity, Key::Unit, Key::When];
    let title = match &target {
        ListTarget::List(assembly) => {
            Para::of(Role::Strong, "New part").plain(format!(" in the list of {assembly}"))
        }
        ListTarget::Node(node) => Para::of(Role::Strong, "New variant")
            .plain(" at ")
            .entry(project, *node),
    };
    template.label.file = edits::file_of(project, &target);
    let mut lines = entries::lines(project, &template, ASKED);
    lines[0].help = "The part number. If it has a parts list, that list holds here too.";
    Form::new(title, lines, move |lines, project| {
        let (mut material, names) = (template.clone(), project.names_in(template.label.file));
        for (key, value) in entries::changes(ASKED, lines)? {
            material
                .set(key, value, &names)
                .map_err(|mut all| all.swap_remove(0))?;
        }
        Ok(Action::Apply(edits::add_part(project, material, &target)?))
    })
}

const COPY_FOR: [(&str, CopyFor); 2] = [
    ("a new variant beside it", CopyFor::NewVariant),
    ("this variant", CopyFor::ThisVariant),
];

/// The variant must carry a parts list.
pub fn copy_list(project: &Project, id: MaterialId) -> Form {
    let number = project[id].part_number().unwrap_or_default().to_owned();
    let lines = [
        Line::new(
            "part",
            "A new part number gets a copy of the list. With the same number, the new variant shares the list.",
            Shape::Text,
            number.clone(),
        ),
        Line::new(
            "name",
            "What people call it.",
            Shape::Text,
            project[id].label.name.clone().unwrap_or_default(),
        ),
        Line::new(
            "for",
            "If this variant takes the new number, edits of its list no longer reach the other uses.",
            Shape::Choice(COPY_FOR.map(|(words, _)| words).into()),
            COPY_FOR[0].0.into(),
        ),
    ];
    Form::of(
        Para::of(Role::Plain, "Copy ").part(project, id),
        lines,
        move |[part, name, target], project| {
            let target = if target.field.text() == COPY_FOR[1].0 {
                COPY_FOR[1].1
            } else {
                COPY_FOR[0].1
            };
            let edit = match part.filled().unwrap_or_default() {
                same if same == number && target == CopyFor::NewVariant => {
                    edits::duplicate(project, id.into())?
                }
                part => edits::copy_list(project, id, part, name.filled(), target)?,
            };
            Ok(Action::Apply(edit))
        },
    )
}
