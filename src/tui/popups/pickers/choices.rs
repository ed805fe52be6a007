//! The pickers that there are.

use jiff::civil::Date;

use super::picker::{Picker, PickerItem, matching};
use crate::check::Finding;
use crate::model::{
    EntryId, FindingKind, InsertAt, Level, ListId, Problem, Project, TypeId, VirtualNode, edits,
    parse_date,
};
use crate::report::prose::{Para, Role};
use crate::report::text::entry;
use crate::report::text::findings::finding::{about, headline};
use crate::report::text::findings::proposal::suggestion;
use crate::tui::commands::command::Command;
use crate::tui::popups::forms::entries;
use crate::tui::popups::{Action, Popup};
use crate::tui::views::View;
use crate::util::text::counted;
use crate::workbench::{Workbench, best_matches, search};

pub const MOST_FOUND: usize = 200;

fn title(text: &str) -> Para {
    Para::of(Role::Strong, text)
}

pub fn entry_item<T>(project: &Project, id: EntryId, value: T) -> PickerItem<T> {
    let part = project
        .part_number(id)
        .filter(|part| *part != project.code(id))
        .unwrap_or_default();
    PickerItem {
        label: Para::new().entry(project, id),
        aside: Para::of(Role::Dim, format!("{part}  {}", id.kind().noun())),
        value,
    }
}

/// The assemblies whose name or part number matches, best first.
pub fn assemblies<T>(
    project: &Project,
    query: &str,
    value: impl Fn(ListId) -> T,
) -> Vec<PickerItem<T>> {
    let describe = |&list: &ListId, text: &mut String| {
        text.push_str(&Para::new().assembly(project, list).text())
    };
    let found = best_matches(project.lists().top_down().iter().copied(), query, describe);
    let item = |list| PickerItem {
        label: Para::new().assembly(project, list),
        aside: Para::of(Role::Dim, "parts list"),
        value: value(list),
    };
    found.into_iter().take(MOST_FOUND).map(item).collect()
}

pub fn go_to() -> Picker<EntryId> {
    let source = |query: &str, bench: &Workbench| {
        let kinds: Vec<_> = View::ALL
            .iter()
            .flat_map(|view| view.kinds())
            .copied()
            .collect();
        let found = search(bench.project(), &kinds, query, MOST_FOUND);
        found
            .into_iter()
            .map(|id| entry_item(bench.project(), id, id))
            .collect()
    };
    Picker::searching(
        title("Go to an id, name or part number"),
        source,
        |&id, _| Action::GoTo(id),
    )
}

pub fn where_used(project: &Project, id: EntryId) -> Result<Picker<EntryId>, Problem> {
    let mut users: Vec<_> = project
        .uses(id)
        .into_iter()
        .map(|(user, key)| (user, key.name()))
        .collect();
    users.extend(
        project
            .materials_affected_by(id)
            .into_iter()
            .map(|user| (user.into(), "its options")),
    );
    // The other uses of an assembly, or the uses of the list that the entry stands in.
    let carried = id
        .try_into()
        .ok()
        .and_then(|id| project.lists().carried_by(id));
    if let Some(list) = carried.or(project.list_of(id)) {
        let uses = project.lists()[list]
            .uses
            .iter()
            .map(|&user| EntryId::from(user));
        users.extend(
            uses.filter(|&user| user != id)
                .map(|user| (user, "its parts list")),
        );
    }
    if users.is_empty() {
        return Err(Problem::new(format!("nothing uses `{}`", project.code(id))));
    }
    let item = |(user, how): (EntryId, &str)| PickerItem {
        label: Para::new()
            .entry(project, user)
            .plain("  ")
            .then(entry::gist(project, user)),
        aside: Para::of(Role::Dim, format!("{}, {how}", user.kind().noun())),
        value: user,
    };
    let title =
        Para::of(Role::Plain, format!("{} of ", counted(users.len(), "use"))).entry(project, id);
    Ok(Picker::among(
        title,
        users.into_iter().map(item).collect(),
        |&id, _| Action::GoTo(id),
    ))
}

pub fn palette() -> Picker<Command> {
    let item = |command: Command| PickerItem {
        label: Para::of(Role::Plain, command.title()),
        aside: Para::of(Role::Key, command.key_names()),
        value: command,
    };
    Picker::among(
        title("Commands"),
        Command::all().map(item).collect(),
        |&command, _| Action::Run(command),
    )
}

pub fn product_type(project: &Project, current: Option<TypeId>) -> Picker<Option<TypeId>> {
    let all = PickerItem {
        label: Para::of(Role::Plain, "All types"),
        aside: Para::new(),
        value: None,
    };
    let one = |&id: &TypeId| PickerItem {
        label: Para::new().entry(project, id),
        aside: crate::report::prose::cut(entry::gist(project, id.into()), 30),
        value: Some(id),
    };
    let items: Vec<_> = std::iter::once(all)
        .chain(project.types.ids().iter().map(one))
        .collect();
    let start = items
        .iter()
        .position(|item| item.value == current)
        .unwrap_or(0);
    Picker::among(title("Show the findings of"), items, |&id, _| {
        Action::SetType(id)
    })
    .starting_at(start)
}

/// Also 1.7.2027, since the picker shows how it was read before it is taken.
fn typed_date(text: &str) -> Option<Date> {
    let with_points = || {
        Date::strptime("%d.%m.%Y", text)
            .ok()
            .filter(|date| date.year() >= 1000)
    };
    parse_date(text).ok().or_else(with_points)
}

/// The dates on which something starts or ends, and any that is typed.
pub fn date(bench: &Workbench) -> Picker<Date> {
    let item = |date: Date, about: String| PickerItem {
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
    dates
        .entry(crate::workbench::today())
        .or_insert("today".into());
    dates
        .entry(bench.settings().date)
        .or_insert("shown now".into());
    let start = dates
        .keys()
        .position(|&date| date == bench.settings().date)
        .unwrap_or(0);
    let items: Vec<_> = dates
        .into_iter()
        .map(|(date, about)| item(date, about))
        .collect();
    let source = move |query: &str, _: &Workbench| match typed_date(query.trim()) {
        Some(date) => vec![item(date, String::new())],
        None => matching(&items, query),
    };
    Picker::searching(
        title("Choose a date, or type one as YYYY-MM-DD"),
        source,
        |&date, _| Action::SetDate(date),
    )
    .starting_at(start)
}

/// For a command that takes one finding, where the entry has several.
pub fn finding(
    project: &Project,
    findings: Vec<Finding>,
    then: fn(&Workbench, &Finding) -> Box<dyn Popup>,
) -> Picker<Finding> {
    let item = |found: Finding| PickerItem {
        label: headline(project, &found)
            .plain("  ")
            .then(about(project, found.fault)),
        aside: Para::new(),
        value: found,
    };
    Picker::among(
        title("Which finding?"),
        findings.into_iter().map(item).collect(),
        move |found, bench| Action::Open(then(bench, found)),
    )
}

pub fn level(project: &Project, selected: Option<FindingKind>) -> Picker<FindingKind> {
    let item = |kind: FindingKind| PickerItem {
        label: Para::of(Role::Plain, kind.title()),
        aside: Para::of(project.level(kind).into(), project.level(kind).name()),
        value: kind,
    };
    let kinds = Picker::among(
        title("Set the level of"),
        FindingKind::ALL.map(item).to_vec(),
        |&kind, bench| {
            let item = |level: Level| PickerItem {
                label: Para::of(level.into(), level.name()),
                aside: Para::of(
                    Role::Dim,
                    if level == kind.default_level() {
                        "the default"
                    } else {
                        ""
                    },
                ),
                value: level,
            };
            let levels = Picker::among(
                title(kind.title()),
                Level::ALL.map(item).to_vec(),
                move |&level, bench| edits::set_level(bench.project(), kind, level).into(),
            );
            Action::Open(Box::new(
                levels.starting_at(bench.project().level(kind) as usize),
            ))
        },
    );
    kinds.starting_at(selected.map_or(0, |kind| kind as usize))
}

pub fn suggestions(project: &Project) -> Result<Picker<VirtualNode>, Problem> {
    let item = |node| PickerItem {
        label: suggestion(project, &node),
        aside: Para::new(),
        value: node,
    };
    let items: Vec<_> = project
        .suggested_virtual_nodes()
        .into_iter()
        .map(item)
        .collect();
    if items.is_empty() {
        return Err(Problem::new(
            "nothing to suggest: no materials share a `category` without being a node already",
        ));
    }
    Ok(Picker::among(
        title("Make a virtual node of a category"),
        items,
        |node, bench| {
            Action::Open(Box::new(entries::new_entry(
                bench.project(),
                node.clone().into(),
                InsertAt::Last,
            )))
        },
    ))
}
