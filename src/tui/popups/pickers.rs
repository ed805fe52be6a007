//! The pickers that there are.

use jiff::civil::Date;

use super::picker::{Item, Picker, matching};
use super::{Action, Popup, forms};
use crate::analysis::Finding;
use crate::model::{
    EntryId, EntryKind, Key, Kind, Level, MaterialId, NodeId, Place, Problem, Project, TypeId,
    VirtualNode, parse_date,
};
use crate::report::finding::{about, headline};
use crate::report::proposal::suggestion;
use crate::report::{Para, Role, entry};
use crate::text::counted;
use crate::tui::command::Command;
use crate::tui::outline::RowKey;
use crate::tui::views::View;
use crate::workbench::{Workbench, search};

const MOST_FOUND: usize = 200;

fn title(text: &str) -> Para {
    Para::of(Role::Strong, text)
}

fn entry_item<T>(project: &Project, id: EntryId, value: T) -> Item<T> {
    let part = project.part_number(id).filter(|part| *part != project.code(id)).unwrap_or_default();
    Item {
        label: Para::new().entry(project, id),
        aside: Para::of(Role::Dim, format!("{part}  {}", id.kind().noun())),
        value,
    }
}

pub fn go_to() -> Picker<EntryId> {
    let source = |query: &str, bench: &Workbench| {
        let kinds: Vec<_> = View::ALL.iter().flat_map(|view| view.kinds()).copied().collect();
        let found = search(bench.project(), &kinds, query, MOST_FOUND);
        found.into_iter().map(|id| entry_item(bench.project(), id, id)).collect()
    };
    Picker::searching(title("Go to an id, name or part number"), source, |&id, _| Action::GoTo(id))
}

pub fn where_used(project: &Project, id: EntryId) -> Result<Picker<EntryId>, Problem> {
    let mut users: Vec<_> =
        project.uses(id).into_iter().map(|(user, key)| (user, key.name())).collect();
    users.extend(
        project.materials_affected_by(id).into_iter().map(|user| (user.into(), "its options")),
    );
    if users.is_empty() {
        return Err(Problem::new(format!("nothing uses `{}`", project.code(id))));
    }
    let item = |(user, how): (EntryId, &str)| Item {
        label: Para::new().entry(project, user).plain("  ").then(entry::gist(project, user)),
        aside: Para::of(Role::Dim, format!("{}, {how}", user.kind().noun())),
        value: user,
    };
    let title =
        Para::of(Role::Plain, format!("{} of ", counted(users.len(), "use"))).entry(project, id);
    Ok(Picker::among(title, users.into_iter().map(item).collect(), |&id, _| Action::GoTo(id)))
}

pub fn palette() -> Picker<Command> {
    let item = |command: Command| Item {
        label: Para::of(Role::Plain, command.title()),
        aside: Para::of(Role::Key, command.key_names()),
        value: command,
    };
    Picker::among(title("Commands"), Command::all().map(item).collect(), |&command, _| {
        Action::Run(command)
    })
}

pub fn product_type(project: &Project, current: Option<TypeId>) -> Picker<Option<TypeId>> {
    let all = Item { label: Para::of(Role::Plain, "All types"), aside: Para::new(), value: None };
    let one = |&id: &TypeId| Item {
        label: Para::new().entry(project, id),
        aside: crate::report::cut(entry::gist(project, id.into()), 30),
        value: Some(id),
    };
    let items: Vec<_> = std::iter::once(all).chain(project.types.ids().iter().map(one)).collect();
    let start = items.iter().position(|item| item.value == current).unwrap_or(0);
    Picker::among(title("Show the findings of"), items, |&id, _| Action::SetType(id))
        .starting_at(start)
}

/// Also 1.7.2027, since the picker shows how it was read before it is taken.
fn typed_date(text: &str) -> Option<Date> {
    let with_points = || Date::strptime("%d.%m.%Y", text).ok().filter(|date| date.year() >= 1000);
    parse_date(text).ok().or_else(with_points)
}

/// The dates on which something starts or ends, and any that is typed.
pub fn date(bench: &Workbench) -> Picker<Date> {
    let item = |date: Date, about: String| Item {
        label: Para::of(Role::Plain, date.to_string()),
        aside: Para::of(Role::Dim, about),
        value: date,
    };
    let mut dates: std::collections::BTreeMap<_, _> = bench
        .project()
        .dates_of_change()
        .into_iter()
        .map(|(date, [starts, ends])| (date, format!("{} start, {} end", starts.len(), ends.len())))
        .collect();
    dates.entry(crate::workbench::today()).or_insert("today".into());
    dates.entry(bench.settings().date).or_insert("shown now".into());
    let start = dates.keys().position(|&date| date == bench.settings().date).unwrap_or(0);
    let items: Vec<_> = dates.into_iter().map(|(date, about)| item(date, about)).collect();
    let source = move |query: &str, _: &Workbench| match typed_date(query.trim()) {
        Some(date) => vec![item(date, String::new())],
        None => matching(&items, query),
    };
    Picker::searching(title("Choose a date, or type one as YYYY-MM-DD"), source, |&date, _| {
        Action::SetDate(date)
    })
    .starting_at(start)
}

/// A node moves by itself; a material takes the marked ones along.
pub fn move_to(
    project: &Project,
    id: EntryId,
    marked: &[MaterialId],
) -> Result<Picker<Option<NodeId>>, Problem> {
    let materials = match id {
        _ if !marked.is_empty() => marked.to_vec(),
        EntryId::Material(id) => vec![id],
        EntryId::Node(_) => Vec::new(),
        _ => {
            return Err(Problem::new(format!(
                "{} is in no node; J and K move it in its list",
                id.kind().a_noun()
            )));
        }
    };
    let what = if marked.is_empty() {
        project.code(id).into()
    } else {
        counted(marked.len(), "marked material")
    };
    let moves_node = materials.is_empty();
    let own = if moves_node { project.with_contents(id) } else { Vec::new() };
    let source = move |query: &str, bench: &Workbench| {
        let top = [Item {
            label: Para::of(Role::Plain, "(the top level)"),
            aside: Para::new(),
            value: None,
        }];
        let nodes = search(bench.project(), &[EntryKind::Node], query, MOST_FOUND)
            .into_iter()
            .filter(|node| !own.contains(node));
        let mut items: Vec<_> =
            nodes.map(|node| entry_item(bench.project(), node, node.try_into().ok())).collect();
        let place = if query.is_empty() { 0 } else { items.len() };
        items.splice(place..place, matching(&top, query).into_iter().filter(|_| moves_node));
        items
    };
    Ok(Picker::searching(title(&format!("Move {what} to")), source, move |&node, bench| {
        let project = bench.project();
        match node {
            Some(node) if !moves_node => project.move_materials(&materials, node).into(),
            _ => project
                .set_keys(id, &[(Key::Parent, node.map(|node| project.code(node).into()))])
                .into(),
        }
    }))
}

/// What can be added, with what fits the selected row first.
pub fn add(
    project: &Project,
    view: View,
    selected: Option<RowKey>,
) -> Picker<(EntryKind, Option<NodeId>)> {
    let here = selected.and_then(RowKey::entry).filter(|&id| project.contains(id));
    let node = here.and_then(|id| NodeId::try_from(id).ok().or(project.container(id)));
    let item = |kind: EntryKind, word: &str, node: Option<NodeId>| {
        let label = Para::of(Role::Plain, format!("{}{word}", kind.noun()));
        Item {
            label: node.into_iter().fold(label, |label, node| label.entry(project, node)),
            aside: Para::new(),
            value: (kind, node),
        }
    };
    let mut items = Vec::new();
    if let Some(node) = node {
        items.extend([
            item(EntryKind::Material, " in ", Some(node)),
            item(EntryKind::Node, " below ", Some(node)),
        ]);
        items.extend(
            project[node].parent.map(|parent| item(EntryKind::Node, " below ", Some(parent))),
        );
    }
    items
        .extend(EntryKind::top_level().map(|kind| {
            item(kind, if kind == EntryKind::Node { " at the top" } else { "" }, None)
        }));
    let wanted = match selected {
        Some(RowKey::Section(kind)) => Some(kind),
        _ => here.filter(|_| node.is_none()).map(EntryId::kind),
    };
    items.sort_by_key(|item| (Some(item.value.0) != wanted, !view.kinds().contains(&item.value.0)));
    Picker::among(title("Add"), items, move |&(kind, node), bench| {
        let project = bench.project();
        let sibling = here.filter(|&id| id.kind() == kind && project.container(id) == node);
        let form = forms::new_entry(
            project,
            project.template(kind, node, sibling),
            sibling.map_or(Place::Last, Place::After),
        );
        Action::Open(Box::new(form))
    })
}

/// For a command that takes one finding, where the entry has several.
pub fn finding(
    project: &Project,
    findings: Vec<Finding>,
    then: fn(&Workbench, &Finding) -> Box<dyn Popup>,
) -> Picker<Finding> {
    let item = |found: Finding| Item {
        label: headline(project, &found).plain("  ").then(about(project, found.fault)),
        aside: Para::new(),
        value: found,
    };
    Picker::among(
        title("Which finding?"),
        findings.into_iter().map(item).collect(),
        move |found, bench| Action::Open(then(bench, found)),
    )
}

pub fn level(project: &Project, selected: Option<Kind>) -> Picker<Kind> {
    let item = |kind: Kind| Item {
        label: Para::of(Role::Plain, kind.title()),
        aside: Para::of(project.level(kind).into(), project.level(kind).name()),
        value: kind,
    };
    let kinds =
        Picker::among(title("Set the level of"), Kind::ALL.map(item).to_vec(), |&kind, bench| {
            let item = |level: Level| Item {
                label: Para::of(level.into(), level.name()),
                aside: Para::of(
                    Role::Dim,
                    if level == kind.default_level() { "the default" } else { "" },
                ),
                value: level,
            };
            let levels = Picker::among(
                title(kind.title()),
                Level::ALL.map(item).to_vec(),
                move |&level, bench| bench.project().set_level(kind, level).into(),
            );
            Action::Open(Box::new(levels.starting_at(bench.project().level(kind) as usize)))
        });
    kinds.starting_at(selected.map_or(0, |kind| kind as usize))
}

pub fn suggestions(project: &Project) -> Result<Picker<VirtualNode>, Problem> {
    let item = |node| Item { label: suggestion(project, &node), aside: Para::new(), value: node };
    let items: Vec<_> = project.suggested_virtual_nodes().into_iter().map(item).collect();
    if items.is_empty() {
        return Err(Problem::new(
            "nothing to suggest: no materials share a `category` without being a node already",
        ));
    }
    Ok(Picker::among(title("Make a virtual node of a category"), items, |node, bench| {
        Action::Open(Box::new(forms::new_entry(bench.project(), node.clone().into(), Place::Last)))
    }))
}
