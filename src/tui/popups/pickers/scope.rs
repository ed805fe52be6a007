//! The pickers for the type and for the date that the project is looked at in.

use std::collections::BTreeMap;

use jiff::civil::Date;

use super::list::{PickerItem, matching};
use super::picker::Picker;
use crate::model::{Project, TypeId, parse_date};
use crate::release::today;
use crate::report::prose::{Para, Role, cut};
use crate::report::text::entry;
use crate::tui::popups::popup::Action;
use crate::workbench::Workbench;

/// Returns the picker for one type or for all, with the `current` choice highlighted.
pub fn product_type(project: &Project, current: Option<TypeId>) -> Picker<Option<TypeId>> {
    let mut items = vec![PickerItem::new(Para::of(Role::Plain, "All types"), None)];
    for &id in project.types.ids() {
        let options = cut(entry::one_line(project, id.into()), 30);
        items.push(PickerItem::new(Para::new().entry(project, id), Some(id)).with_note(options));
    }
    let start = items.iter().position(|item| item.value == current);
    let title = Para::of(Role::Strong, "Show the findings of");
    Picker::among(title, items, |&id, _| Action::SetType(id)).starting_at(start.unwrap_or(0))
}

/// Returns the picker for a date. It offers today, the date that is shown, the dates on which
/// something starts or ends, and any date that is typed.
pub fn date(workbench: &Workbench) -> Picker<Date> {
    let shown = workbench.settings().date;
    let mut notes = BTreeMap::new();
    for (date, [starts, ends]) in workbench.project().dates_of_change() {
        notes.insert(date, format!("{} start, {} end", starts.len(), ends.len()));
    }
    notes.entry(today()).or_insert("today".into());
    notes.entry(shown).or_insert("shown now".into());
    let items: Vec<_> = notes
        .into_iter()
        .map(|(date, note)| date_item(date).with_note(Para::of(Role::Dim, note)))
        .collect();
    let start = items.iter().position(|item| item.value == shown);

    let find_items = move |query: &str, _: &Workbench| match parse_typed_date(query.trim()) {
        Some(date) => vec![date_item(date)],
        None => matching(&items, query),
    };
    let title = Para::of(Role::Strong, "Choose a date, or type one as YYYY-MM-DD");
    Picker::searching(title, find_items, |&date, _| Action::SetDate(date))
        .starting_at(start.unwrap_or(0))
}

fn date_item(date: Date) -> PickerItem<Date> {
    PickerItem::new(Para::of(Role::Plain, date.to_string()), date)
}

/// Parses a date. Unlike a project file, the picker also takes the form 1.7.2027, because it shows
/// how the date was read before the user chooses it.
fn parse_typed_date(text: &str) -> Option<Date> {
    if let Ok(date) = parse_date(text) {
        return Some(date);
    }
    let date = Date::strptime("%d.%m.%Y", text).ok();
    date.filter(|date| date.year() >= 1000)
}
