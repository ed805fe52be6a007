//! The pickers for finding something: any entry, the users of an entry, or a command.

use super::items::{MAX_SEARCH_RESULTS, entry_item};
use super::list::PickerItem;
use super::picker::Picker;
use crate::model::{EntryId, EntryKind, MaterialId, OptionId, Problem, Project};
use crate::report::prose::{Para, Role};
use crate::report::text::entry;
use crate::tui::commands::command::Command;
use crate::tui::popups::popup::Action;
use crate::tui::views::view::View;
use crate::util::text::counted;
use crate::workbench::{Workbench, search};

/// Returns the picker that jumps to any entry that some view lists.
pub fn go_to() -> Picker<EntryId> {
    let kinds: Vec<_> = View::ALL
        .iter()
        .flat_map(|view| view.kinds())
        .copied()
        .collect();
    let find_items = move |query: &str, workbench: &Workbench| {
        let project = workbench.project();
        let found = search(project, &kinds, query, MAX_SEARCH_RESULTS);
        found
            .into_iter()
            .map(|id| entry_item(project, id, id))
            .collect()
    };
    let title = Para::of(Role::Strong, "Go to an id, name or part number");
    Picker::searching(title, find_items, |&id, _| Action::GoTo(id))
}

/// Returns the picker that chooses an option in the Vehicle view.
pub fn choose_option() -> Picker<OptionId> {
    let find_items = |query: &str, workbench: &Workbench| {
        let project = workbench.project();
        let found = search(project, &[EntryKind::Option], query, MAX_SEARCH_RESULTS).into_iter();
        found
            .filter_map(|id| Some(entry_item(project, id, id.try_into().ok()?)))
            .collect()
    };
    let title = Para::of(Role::Strong, "Choose an option by its id or name");
    Picker::searching(title, find_items, |&id, _| Action::ChooseOption(id))
}

/// Returns the picker that jumps to one of the entries that use this one. Fails if there are none.
pub fn where_used(project: &Project, id: EntryId) -> Result<Picker<EntryId>, Problem> {
    let mut items = Vec::new();
    let mut add_user = |user: EntryId, how: &str| {
        let label = Para::new()
            .entry(project, user)
            .plain("  ")
            .then(entry::one_line(project, user));
        let note = Para::of(Role::Dim, format!("{}, {how}", user.kind().noun()));
        items.push(PickerItem::new(label, user).with_note(note));
    };
    for (user, key) in project.uses(id) {
        add_user(user, key.name());
    }
    for material in project.materials_affected_by(id) {
        add_user(material.into(), "its options");
    }
    // For an assembly, add the other uses of its parts list. For any other entry, add the uses of
    // the list that it stands in.
    let material = MaterialId::try_from(id).ok();
    let carried = material.and_then(|material| project.lists().carried_by(material));
    if let Some(list) = carried.or(project.list_of(id)) {
        for &user in &project.lists()[list].uses {
            if EntryId::from(user) != id {
                add_user(user.into(), "its parts list");
            }
        }
    }
    if items.is_empty() {
        return Err(Problem::new(format!("nothing uses `{}`", project.code(id))));
    }
    let uses = counted(items.len(), "use");
    let title = Para::of(Role::Plain, format!("{uses} of ")).entry(project, id);
    Ok(Picker::among(title, items, |&id, _| Action::GoTo(id)))
}

/// Returns the command palette, which runs any command by its title.
pub fn palette() -> Picker<Command> {
    let item = |command: Command| {
        PickerItem::new(Para::of(Role::Plain, command.title()), command)
            .with_note(Para::of(Role::Key, command.key_names()))
    };
    let items = Command::all().map(item).collect();
    let title = Para::of(Role::Strong, "Commands");
    Picker::among(title, items, |&command, _| Action::Run(command))
}
