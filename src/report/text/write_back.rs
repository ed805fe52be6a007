//! Puts into words what has become of each edit in the copies of a project's sources: as the list
//! that goes with the copies, and as a summary.

use std::path::Path;

use super::diff::value_beside;
use crate::document::SourceCopies;
use crate::import::sheets::{Cell, OutputTable, column_letters};
use crate::import::write_back::{CHANGES_SHEET, Change, Difference, Field, Obstacle, Outcome};
use crate::model::{Item, Key, Value};
use crate::report::prose::{Para, Role};
use crate::util::text::{counted, listed};

/// The summary names at most this many of the edits that are left to the user.
const MAX_NAMED_EDITS: usize = 5;

/// Returns the list of changes. What is left to the user comes first.
pub fn list(changes: &[Change]) -> OutputTable {
    let header = ["Result", "Where", "Entry", "What", "Before", "After", "Why"];
    let mut table = OutputTable::new(CHANGES_SHEET, header);
    let mut in_order: Vec<&Change> = changes.iter().collect();
    in_order.sort_by_key(|change| match change.outcome {
        Outcome::Clash(_) => 0,
        Outcome::NotWritten(_) => 1,
        Outcome::Written => 2,
        Outcome::NothingToDo => 3,
    });
    for change in in_order {
        let (before, after) = values(change);
        let result = result(&change.outcome).into();
        table.push_texts([
            result,
            place(change),
            entry(change),
            what(change),
            before,
            after,
            why(change),
        ]);
    }
    table
}

/// Says which files were written, how many edits they have, and which they lack.
pub fn summary(changes: &[Change], copies: &SourceCopies) -> Vec<Para> {
    let names = listed(copies.paths().map(|path| path.display().to_string()), 20);
    let mut paras = vec![Para::of(Role::Good, format!("Wrote {names}."))];
    let with = |outcome: Outcome| {
        changes
            .iter()
            .filter(move |change| change.outcome == outcome)
    };
    let cells: usize = with(Outcome::Written)
        .map(|change| change.cells.len())
        .sum();
    let mut text = match with(Outcome::Written).count() {
        _ if changes.is_empty() => "Nothing was edited since the import.".into(),
        0 => "No cell was changed.".into(),
        edits => format!(
            "{} changed {}.",
            counted(edits, "edit"),
            counted(cells, "cell")
        ),
    };
    if let count @ 1.. = with(Outcome::NothingToDo).count() {
        text += &format!(" {} needed no change.", counted(count, "edit"));
    }
    paras.push(Para::of(Role::Plain, text));

    let is_left =
        |change: &&Change| matches!(change.outcome, Outcome::Clash(_) | Outcome::NotWritten(_));
    let left: Vec<&Change> = changes.iter().filter(is_left).collect();
    if left.is_empty() {
        return paras;
    }
    let list = match &copies.list_file {
        Some(path) => path.display().to_string(),
        None => format!("the sheet \"{CHANGES_SHEET}\""),
    };
    let text = format!(
        "{} must be made by hand, as listed in {list}:",
        counted(left.len(), "edit")
    );
    paras.push(Para::of(Role::Warning, text));
    for change in left.iter().take(MAX_NAMED_EDITS) {
        let line = Para::of(Role::Plain, "  ").hanging();
        let line = line.plain(format!("{}, {}", entry(change), what(change)));
        paras.push(line.dim(format!(": {}", why(change))));
    }
    if let more @ 1.. = left.len().saturating_sub(MAX_NAMED_EDITS) {
        paras.push(Para::of(Role::Dim, format!("  and {more} more")));
    }
    paras
}

fn result(outcome: &Outcome) -> &'static str {
    match outcome {
        Outcome::Written => "changed",
        Outcome::NothingToDo => "nothing to do",
        Outcome::Clash(_) => "clash",
        Outcome::NotWritten(_) => "to do by hand",
    }
}

/// Returns the cells of a change, or else its rows, with a line for each sheet.
fn place(change: &Change) -> String {
    let cells = change.cells.iter().map(|cell| {
        let name = format!("{}{}", column_letters(cell.column), cell.location.row);
        (&cell.location, name)
    });
    let mut spots: Vec<_> = cells.collect();
    if spots.is_empty() {
        let is_added = matches!(change.edit.difference, Difference::Added);
        let beside = if is_added { "beside " } else { "" };
        spots.extend(change.rows.iter().map(|row| {
            let noun = if row.source.is_table { "row" } else { "line" };
            (row, format!("{beside}{noun} {}", row.row))
        }));
    }
    let lines = spots
        .chunk_by(|a, b| a.0.label() == b.0.label())
        .map(|spots| {
            // The folder that the source was in means nothing to whoever gets the copy.
            let label = Path::new(spots[0].0.label())
                .file_name()
                .unwrap_or_default();
            let names = listed(spots.iter().map(|(_, name)| name), usize::MAX);
            format!("{}: {names}", label.display())
        });
    lines.collect::<Vec<_>>().join("\n")
}

fn entry(change: &Change) -> String {
    let item = &change.edit.entry;
    let noun = item.kind.noun();
    match item.text(Key::Name) {
        Some(name) => format!("{noun} {} ({name})", item.id()),
        None => format!("{noun} {}", item.id()),
    }
}

/// Names what was edited, by the header of its column if it has one.
fn what(change: &Change) -> String {
    match (&change.edit.difference, change.cells.first()) {
        (_, Some(cell)) => cell.header.clone(),
        (Difference::Value(edit), None) => match &edit.field {
            Field::Key(key) => key_name(*key).into(),
            Field::Property(name) => name.clone(),
        },
        (Difference::Added, None) => "added".into(),
        (Difference::Removed, None) => "removed".into(),
        (Difference::Order { .. }, None) => "order".into(),
    }
}

/// An end date that is in no cell is given as the project has it, which may not be the table's way.
fn key_name(key: Key) -> &'static str {
    match key {
        Key::ValidUntil => "valid_until (first day out)",
        _ => key.name(),
    }
}

/// Returns the old and the new value, as the table spells them if their cell is known.
fn values(change: &Change) -> (String, String) {
    let cell_text = |cell: &Option<Cell>| cell.as_ref().map(Cell::to_string).unwrap_or_default();
    match (&change.edit.difference, change.cells.first()) {
        (_, Some(cell)) => (cell_text(&cell.old), cell_text(&cell.new)),
        (Difference::Value(edit), None) => (
            value_text(&edit.field, &edit.old, &edit.new),
            value_text(&edit.field, &edit.new, &edit.old),
        ),
        (Difference::Added, None) => (String::new(), all_values(&change.edit.entry)),
        (Difference::Removed, None) => (all_values(&change.edit.entry), String::new()),
        (Difference::Order { old, new }, None) => (old.join(", "), new.join(", ")),
    }
}

fn value_text(field: &Field, value: &Option<Value>, other: &Option<Value>) -> String {
    match (field, value) {
        (_, None) => String::new(),
        (Field::Key(key), Some(value)) => value_beside(*key, value, other.as_ref()),
        (_, Some(value)) => value.to_string(),
    }
}

/// Returns a line for each key that the entry has.
fn all_values(item: &Item) -> String {
    let line = |key| {
        Some(format!(
            "{}: {}",
            key_name(key),
            value_beside(key, item.get(key)?, None)
        ))
    };
    Item::keys(item.kind)
        .filter_map(line)
        .collect::<Vec<_>>()
        .join("\n")
}

fn why(change: &Change) -> String {
    let quoted = |field, value: &Option<Value>, other| match value {
        Some(_) => format!("`{}`", value_text(field, value, other)),
        None => "nothing".into(),
    };
    match (&change.outcome, &change.edit.difference) {
        (Outcome::Clash(today), Difference::Value(edit)) => format!(
            "the source has changed it too, from {} to {}",
            quoted(&edit.field, &edit.old, today),
            quoted(&edit.field, today, &edit.old)
        ),
        (Outcome::NotWritten(obstacle), _) => reason(obstacle),
        (Outcome::NothingToDo, _) => "the tables say so without it".into(),
        _ => String::new(),
    }
}

fn reason(obstacle: &Obstacle) -> String {
    match obstacle {
        Obstacle::Rows => "rows are never added, removed or moved".into(),
        Obstacle::NodeId => "the id of a node is no position number".into(),
        Obstacle::EntryMissing => "these sources do not have it, or no longer".into(),
        Obstacle::NoTable => "it comes from a rule set, which is not changed".into(),
        Obstacle::OtherFile => "it is in another source; name a folder to get copies of all".into(),
        Obstacle::NoColumn => "the table has no column for it".into(),
        Obstacle::Derived => "the value was not taken from one cell as it stands".into(),
        Obstacle::Notation => "the notation of the source cannot say this formula".into(),
        Obstacle::MergedCell => "the cell is merged with others".into(),
        Obstacle::ExcelFormula => "the cell holds an Excel formula".into(),
        Obstacle::TooLong => "the text is too long for a cell".into(),
        Obstacle::Encoding(c) => format!("the file's code page has no `{c}`"),
        Obstacle::CellNotFound => "the cell was not found in the file".into(),
        Obstacle::Unreadable(error) => {
            format!("with this change the copy could not be imported: {error}")
        }
        Obstacle::ReadsDifferently => {
            "an import would read another value from the changed cell".into()
        }
        Obstacle::SideEffect(Some(id)) => format!("changing the cell would also change {id}"),
        Obstacle::SideEffect(None) => "changing the cell would add or remove entries".into(),
        Obstacle::NotTried => {
            "it was not tried, since too many other cells could not be changed".into()
        }
    }
}
