//! Writes the text for how two versions of a project differ in their entries, formulas, parts and
//! findings.
//!
//! `bomproof diff` and `import --update` print this, and the workbench shows it for unsaved edits
//! and for a file that has changed on disk.

use jiff::civil::Date;

use super::entry;
use super::findings::change;
use super::impact::{self, ShownChanges};
use crate::model::{
    Clash, ClashKind, EntryId, Item, Key, Project, Shape, TypeSet, Value, item_of, lines_missing_in,
};
use crate::queries::change::{ChangeKind, Comparison, EntryChange, Relation, Sample};
use crate::report::prose::tree::{Line, section};
use crate::report::prose::{Para, Role};
use crate::util::text::{counted, listed};

pub const NO_VEHICLES: &str =
    "The new version has no vehicles, so none of its materials was checked.";

/// The most changed values that are shown for one entry. Only the rows of a table can be more.
const MAX_VALUES_SHOWN: usize = 40;

/// Returns sections for the findings that come and go, the changed entries, and the parts.
pub fn lines(comparison: &Comparison, shown: ShownChanges) -> Vec<Line> {
    let (old, _) = &comparison.parts.before;
    let (new, _) = &comparison.parts.after;
    let findings = &comparison.findings;
    let entries = comparison.entries.iter();
    let entries = entries.map(|change| changed_entry_with_relation(old, new, change));
    [
        section("New findings", impact::new_findings(new, findings)),
        section("Mended findings", impact::gone_findings(old, findings)),
        section("Entries", entries.collect()),
        impact::parts(&comparison.parts, shown),
        super::order_changes::section(comparison.orders.as_ref()),
    ]
    .concat()
}

/// Sums up the comparison, such as "2 new errors, 3 changes, +1 -0 parts".
pub fn counts(comparison: &Comparison) -> Para {
    let changes = counted(comparison.entries.len(), "change");
    impact::new_finding_counts(&comparison.findings)
        .plain(format!("{changes}, "))
        .then(impact::part_counts(&comparison.parts))
}

/// Returns the last lines of `bomproof diff`, for versions that were compared on `date`.
pub fn conclusion(comparison: &Comparison, date: Date) -> Vec<Para> {
    let start = Para::of(Role::Plain, format!("On {date}: "));
    let mut paras = vec![start.then(counts(comparison)).plain(".")];
    if !comparison.has_vehicles {
        paras.push(Para::of(Role::Warning, NO_VEHICLES));
    }
    paras
}

/// Returns the word for a kind of change. The JSON has the same words, so they must not change.
pub fn change_name(kind: &ChangeKind) -> &'static str {
    match kind {
        ChangeKind::Added => "added",
        ChangeKind::Removed => "removed",
        ChangeKind::Changed(_) => "changed",
    }
}

/// A key of an entry with its value in each version, which is `None` where it is not set.
pub struct ChangedValue {
    pub key: Key,
    pub old: Option<String>,
    pub new: Option<String>,
}

/// Returns the keys in which the entry differs. For an entry that was added or removed, these are
/// all the keys that it has. A variant table has a value for each row that differs.
pub fn changed_values(
    old: &Project,
    new: &Project,
    id: EntryId,
    kind: &ChangeKind,
) -> Vec<ChangedValue> {
    let keys = match kind {
        ChangeKind::Changed(keys) => keys.clone(),
        ChangeKind::Added | ChangeKind::Removed => {
            let item = item_of(if new.contains(id) { new } else { old }, id);
            Item::keys(id.kind())
                .filter(|&key| item.get(key).is_some())
                .collect()
        }
    };
    let value = |project: &Project, key| {
        if !project.contains(id) {
            return None;
        }
        Some(project.value(id, key)?.to_string())
    };
    let mut values = Vec::new();
    for key in keys {
        if id.kind().shape(key) == Shape::Table {
            values.extend(changed_rows([old, new], id, key));
        } else {
            let [old, new] = [old, new].map(|project| value(project, key));
            values.push(ChangedValue { key, old, new });
        }
    }
    values
}

/// Returns one value for each row that a table has lost, and then for each that it has gained.
pub fn changed_rows(versions: [&Project; 2], id: EntryId, key: Key) -> Vec<ChangedValue> {
    let [old, new] = versions.map(|project| {
        let table = project
            .table_of(id)
            .filter(|table| project.contains(id) && table.listing().key() == key);
        table.map_or("", |table| table.text())
    });
    let (lost, gained) = (
        lines_missing_in(old, new).into_iter(),
        lines_missing_in(new, old).into_iter(),
    );
    let rows = lost
        .map(|row| (Some(row), None))
        .chain(gained.map(|row| (None, Some(row))));
    rows.map(|(old, new)| ChangedValue { key, old, new })
        .collect()
}

/// Returns a line that names the entry, with its old and new values as notes below it.
pub fn changed_entry(old: &Project, new: &Project, id: EntryId, kind: &ChangeKind) -> Line {
    let (sign, project) = match kind {
        ChangeKind::Added => (Para::of(Role::Good, "+ "), new),
        ChangeKind::Removed => (Para::of(Role::Error, "- "), old),
        ChangeKind::Changed(_) => (Para::of(Role::Warning, "~ "), new),
    };
    let label = sign.then(entry::heading(project, id)).linked(id);
    let mut notes = Vec::new();
    let mut values = changed_values(old, new, id, kind);
    let more = values.len().saturating_sub(MAX_VALUES_SHOWN);
    values.truncate(MAX_VALUES_SHOWN);
    for value in values {
        let key = value.key;
        // The label has the id already, so it is repeated only if it was renamed.
        if key == Key::Id && !matches!(kind, ChangeKind::Changed(_)) {
            continue;
        }
        if let Some(text) = &value.old {
            notes.push(change::key_and_value(
                Para::of(Role::Error, "- "),
                old,
                id,
                key,
                text,
            ));
        }
        if let Some(text) = &value.new {
            notes.push(change::key_and_value(
                Para::of(Role::Good, "+ "),
                new,
                id,
                key,
                text,
            ));
        }
    }
    if more > 0 {
        notes.push(Para::of(
            Role::Dim,
            format!("and {}", counted(more, "more row")),
        ));
    }
    Line::new(label)
        .tagged(Para::of(Role::Dim, change_name(kind)))
        .with_notes(notes)
}

/// Returns the line of [`changed_entry`]. If the formula was rewritten, it also says how the two
/// formulas relate, and shows vehicles for which they differ.
fn changed_entry_with_relation(old: &Project, new: &Project, change: &EntryChange) -> Line {
    let mut line = changed_entry(old, new, change.id, &change.kind);
    let Some(rewrite) = &change.rewrite else {
        return line;
    };
    if let Some(sample) = &rewrite.gained {
        line.notes.push(sample_vehicle(new, "now met by", sample));
    }
    if let Some(sample) = &rewrite.lost {
        line.notes.push(sample_vehicle(old, "no longer by", sample));
    }
    let relation = rewrite.relation();
    let is_equivalent = relation == Relation::Equivalent;
    if is_equivalent && !rewrite.agrees_without_rules {
        let text = "They differ only for vehicles that the rules do not allow on this date.";
        line.notes.push(Para::of(Role::Dim, text));
    }
    let role = if is_equivalent {
        Role::Good
    } else {
        Role::Warning
    };
    line.tagged(Para::of(role, relation.name()))
}

fn sample_vehicle(project: &Project, label: &str, sample: &Sample) -> Para {
    let start = entry::labelled(label);
    let vehicle = if sample.deciding_options.is_empty() {
        start.plain("every vehicle")
    } else {
        start
            .plain("a vehicle with ")
            .literals(project, &sample.deciding_options)
    };
    vehicle.in_types(project, &TypeSet::only(sample.vehicle.product_type))
}

/// Names the entries that differ in one line, such as "changed 413; added 414, 415".
pub fn changed_ids(old: &Project, new: &Project) -> String {
    let changes = ChangeKind::of_all(old, new);
    let code = |id| {
        if new.contains(id) {
            new.code(id)
        } else {
            old.code(id)
        }
    };
    let mut phrases = Vec::new();
    for name in ["changed", "added", "removed"] {
        let of_kind = changes.iter().filter(|(_, kind)| change_name(kind) == name);
        let codes = listed(of_kind.map(|&(id, _)| code(id)), 3);
        if !codes.is_empty() {
            phrases.push(format!("{name} {codes}"));
        }
    }
    if phrases.is_empty() {
        "the entries are the same".into()
    } else {
        phrases.join("; ")
    }
}

/// Returns the text of a value that is shown beside another version of it. Of a variant table, which
/// may be very long, that is only the first of the lines that the other lacks.
pub fn value_beside(key: Key, value: &Value, other: Option<&Value>) -> String {
    match (key, value) {
        (Key::Allowed | Key::Forbidden, Value::Text(text)) => {
            let other = other.map(Value::to_string).unwrap_or_default();
            let lines = lines_missing_in(text, &other);
            let more = lines.len().saturating_sub(MAX_VALUES_SHOWN);
            let mut shown = lines[..lines.len() - more].to_vec();
            shown.extend((more > 0).then(|| format!("and {}", counted(more, "more row"))));
            shown.join("; ")
        }
        _ => value.to_string(),
    }
}

/// Describes two changes to one entry that cannot both be kept. One was made "here", and
/// `elsewhere` says where the other comes from, such as "in the sources".
pub fn clash(Clash { kind, id, what }: &Clash, elsewhere: &str) -> String {
    let what = match what {
        ClashKind::Values { key, ours, theirs } => {
            let [ours, theirs] =
                [(ours, theirs), (theirs, ours)].map(|(value, other)| match value {
                    Some(value) => format!("`{}`", value_beside(*key, value, other.as_ref())),
                    None => "not set".into(),
                });
            format!("{} is {ours} here and {theirs} {elsewhere}", key.name())
        }
        ClashKind::WeRemoved => format!("removed here and changed {elsewhere}"),
        ClashKind::TheyRemoved => format!("changed here and removed {elsewhere}"),
    };
    format!("{} {id}: {what}", kind.noun())
}
