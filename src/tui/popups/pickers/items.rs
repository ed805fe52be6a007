//! The items for entries and for assemblies, which several pickers show.

use super::list::PickerItem;
use crate::model::{EntryId, ListId, Project};
use crate::report::prose::{Para, Role};
use crate::workbench::best_matches;

/// The most items that a search through the project offers.
pub const MAX_SEARCH_RESULTS: usize = 200;

/// Returns an item that shows the entry with its part number and its kind, and stands for `value`.
pub fn entry_item<T>(project: &Project, id: EntryId, value: T) -> PickerItem<T> {
    let part = project
        .part_number(id)
        .filter(|&part| part != project.code(id))
        .unwrap_or_default();
    let note = Para::of(Role::Dim, format!("{part}  {}", id.kind().noun()));
    PickerItem::new(Para::new().entry(project, id), value).with_note(note)
}

/// Returns an item for each assembly whose name or part number matches the query, best first.
/// `value_of` gives the item's value from the assembly's parts list.
pub fn matching_assemblies<T>(
    project: &Project,
    query: &str,
    value_of: impl Fn(ListId) -> T,
) -> Vec<PickerItem<T>> {
    let label = |list| Para::new().assembly(project, list);
    let lists = project.lists().top_down().iter().copied();
    let found = best_matches(lists, query, |&list, text| {
        text.push_str(&label(list).text())
    });
    let item = |list| {
        PickerItem::new(label(list), value_of(list)).with_note(Para::of(Role::Dim, "parts list"))
    };
    found
        .into_iter()
        .take(MAX_SEARCH_RESULTS)
        .map(item)
        .collect()
}
