//! The items of the two lists in a position's table: the parts for a row, and the families to split
//! it by.

use crate::advice::position_table::{Column, Grid, RowChoice};
use crate::check::ValidVehicles;
use crate::model::{EntryId, EntryKind, MaterialId};
use crate::report::prose::{Para, Role};
use crate::report::text::findings::position_grid::heading;
use crate::tui::popups::pickers::items::{MAX_SEARCH_RESULTS, entry_item};
use crate::tui::popups::pickers::list::{PickerItem, matching};
use crate::workbench::search;

/// Lists the position's materials that are in use, and "nothing". What is typed is also on offer as
/// the number of a new part.
pub fn parts(vehicles: &ValidVehicles, grid: &Grid, query: &str) -> Vec<PickerItem<RowChoice>> {
    let project = &vehicles.project;
    let materials = project.materials_of(grid.position).iter().copied();
    let current = materials.filter(|&id| project[id].scope.is_current(vehicles.settings.date));
    let mut items = Vec::new();
    for id in current {
        let part = project[id]
            .part_number()
            .filter(|&part| part != project.code(id));
        let label = Para::new()
            .entry(project, id)
            .dim(format!("  {}", part.unwrap_or_default()));
        items.push(PickerItem::new(label, RowChoice::Material(id)));
    }
    let nothing = Para::of(Role::Plain, "nothing").dim("  they need no part here");
    items.push(PickerItem::new(nothing, RowChoice::Nothing));

    let mut items = matching(&items, query);
    let part = query.trim();
    let is_known =
        |&id: &MaterialId| project[id].part_number() == Some(part) || project.code(id) == part;
    if !part.is_empty() && !project.materials_of(grid.position).iter().any(is_known) {
        let label = Para::of(Role::Plain, "new part ").push(Role::Strong, part);
        items.push(PickerItem::new(label, RowChoice::NewPart(part.into())));
    }
    items
}

/// Lists the table's columns, then the types and the other families, and then single options.
pub fn columns(vehicles: &ValidVehicles, grid: &Grid, query: &str) -> Vec<PickerItem<Column>> {
    let project = &vehicles.project;
    let families = project.families();
    let others = families
        .iter()
        .map(|family| Column::of_family(vehicles, family));
    let others = [Column::of_types(vehicles)].into_iter().chain(others);
    let others = others.filter(|column| column.values.len() > 1 && !grid.columns.contains(column));
    let item = |column: Column| {
        let codes: Vec<_> = column.options().map(|id| project.code(id)).collect();
        let label = heading(project, &column).dim(format!("  {}", codes.join(" ")));
        PickerItem::new(label, column)
    };
    let items: Vec<_> = grid
        .columns
        .iter()
        .cloned()
        .chain(others)
        .map(item)
        .collect();
    let mut items = matching(&items, query);
    for id in search(project, &[EntryKind::Option], query, MAX_SEARCH_RESULTS) {
        if let EntryId::Option(option) = id
            && !vehicles.is_dead(option)
        {
            // Whoever types a whole code means that option, and not a family that is spelt like it.
            let is_typed = project.code(id).eq_ignore_ascii_case(query.trim());
            let index = if is_typed { 0 } else { items.len() };
            items.insert(
                index,
                entry_item(project, id, Column::of_options(&[option])),
            );
        }
    }
    items
}
