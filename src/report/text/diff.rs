//! Two versions of a project, in words and as JSON.

use serde_json::{Value, json};

use super::entry;
use super::findings::change;
use super::impact::{self, Shown};
use crate::model::{Clash, Clashing, EntryId, Item, Key, Project, TypeSet, item_of};
use crate::queries::change::{ChangeKind, Comparison, EntryChange, Relation, Sample};
use crate::report::prose::tree::{Line, section};
use crate::report::prose::{Para, Role};
use crate::util::text::{counted, listed};

pub fn lines(comparison: &Comparison, shown: Shown) -> Vec<Line> {
    let (old, new) = (&comparison.parts.before.0, &comparison.parts.after.0);
    let entries = comparison
        .entries
        .iter()
        .map(|change| entry_line(old, new, change));
    [
        impact::turnover(
            &comparison.findings,
            &comparison.parts,
            ["New findings", "Mended findings"],
        ),
        section("Entries", entries.collect()),
        impact::parts(&comparison.parts, shown),
    ]
    .concat()
}

/// "2 new errors, 3 entries changed, +1 -0 parts"
pub fn balance(comparison: &Comparison) -> Para {
    let changed = counted(comparison.entries.len(), "change");
    impact::new_findings(&comparison.findings)
        .plain(format!("{changed}, "))
        .then(impact::balance(&comparison.parts))
}

pub const NO_VEHICLES: &str =
    "The new version has no vehicles, so none of its materials was checked.";

impl ChangeKind {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Added => "added",
            Self::Removed => "removed",
            Self::Changed(_) => "changed",
        }
    }
}

/// The keys that differ, with their old and new values. An entry that comes or goes has all its keys.
pub fn values(
    old: &Project,
    new: &Project,
    id: EntryId,
    fate: &ChangeKind,
) -> Vec<(Key, [Option<String>; 2])> {
    let items = [old, new].map(|project| project.contains(id).then(|| item_of(project, id)));
    let keys = match fate {
        ChangeKind::Changed(keys) => keys.clone(),
        _ => Item::keys(id.kind())
            .filter(|&key| items.iter().flatten().any(|item| item.get(key).is_some()))
            .collect(),
    };
    let value = |project: &Project, key| {
        project
            .contains(id)
            .then(|| Some(project.value(id, key)?.to_string()))?
    };
    keys.into_iter()
        .map(|key| (key, [value(old, key), value(new, key)]))
        .collect()
}

pub fn fate_line(old: &Project, new: &Project, id: EntryId, fate: &ChangeKind) -> Line {
    let (sign, role, project) = match fate {
        ChangeKind::Added => ("+ ", Role::Good, new),
        ChangeKind::Removed => ("- ", Role::Error, old),
        ChangeKind::Changed(_) => ("~ ", Role::Warning, new),
    };
    let label = Para::of(role, sign)
        .dim(format!("{} ", id.kind().noun()))
        .entry(project, id)
        .linked(id);
    let mut notes = Vec::new();
    for (key, [before, now]) in values(old, new, id, fate)
        .into_iter()
        .filter(|(key, _)| *key != Key::Id || matches!(fate, ChangeKind::Changed(_)))
    {
        notes.extend(
            before.map(|text| change::value(Para::of(Role::Error, "- "), old, id, key, &text)),
        );
        notes
            .extend(now.map(|text| change::value(Para::of(Role::Good, "+ "), new, id, key, &text)));
    }
    Line::new(label)
        .tagged(Para::of(Role::Dim, fate.name()))
        .noting(notes)
}

fn entry_line(
    old: &Project,
    new: &Project,
    EntryChange { id, fate, rewrite }: &EntryChange,
) -> Line {
    let (line, mut notes) = (fate_line(old, new, *id, fate), Vec::new());
    let Some(rewrite) = rewrite else { return line };
    let vehicle = |words: &str, project: &Project, sample: &Sample| {
        let start = entry::labelled(words);
        let vehicle = if sample.deciding_options.is_empty() {
            start.plain("every vehicle")
        } else {
            start
                .plain("a vehicle with ")
                .literals(project, &sample.deciding_options)
        };
        vehicle.in_types(project, &TypeSet::only(sample.vehicle.product_type))
    };
    notes.extend(
        rewrite
            .gained
            .iter()
            .map(|sample| vehicle("now met by", new, sample)),
    );
    notes.extend(
        rewrite
            .lost
            .iter()
            .map(|sample| vehicle("no longer by", old, sample)),
    );
    let relation = rewrite.relation();
    let by_rules = relation == Relation::Equivalent && !rewrite.is_tautology;
    notes.extend(by_rules.then(|| {
        Para::of(
            Role::Dim,
            "They differ only for vehicles that the rules do not allow on this date.",
        )
    }));
    let role = if relation == Relation::Equivalent {
        Role::Good
    } else {
        Role::Warning
    };
    line.tagged(Para::of(role, relation.name())).noting(notes)
}

/// "changed 413; added 414, 415"
pub fn gist(old: &Project, new: &Project) -> String {
    let all = ChangeKind::of_all(old, new);
    let parts = ["changed", "added", "removed"]
        .into_iter()
        .filter_map(|name| {
            let ids = all.iter().filter(|(_, fate)| fate.name() == name);
            let codes = listed(
                ids.map(|&(id, _)| if new.contains(id) { new } else { old }.code(id)),
                3,
            );
            (!codes.is_empty()).then(|| format!("{name} {codes}"))
        });
    Some(parts.collect::<Vec<_>>().join("; "))
        .filter(|text| !text.is_empty())
        .unwrap_or("the entries are the same".into())
}

/// `theirs` says where the other change is from.
pub fn clash(Clash { kind, id, what }: &Clash, theirs: &str) -> String {
    let what = match what {
        Clashing::Values {
            key,
            ours: own,
            theirs: other,
        } => {
            let [own, other] = [own, other].map(|value| {
                value
                    .as_ref()
                    .map_or("not set".into(), |value| format!("`{value}`"))
            });
            format!("{} is {own} here and {other} {theirs}", key.name())
        }
        Clashing::WeRemoved => format!("removed here and changed {theirs}"),
        Clashing::TheyRemoved => format!("changed here and removed {theirs}"),
    };
    format!("{} {id}: {what}", kind.noun())
}

pub fn fate_json(old: &Project, new: &Project, id: EntryId, fate: &ChangeKind) -> Value {
    let keys = values(old, new, id, fate)
        .into_iter()
        .map(|(key, [old, new])| json!({ "key": key.name(), "old": old, "new": new }));
    let code = if new.contains(id) { new } else { old }.code(id);
    json!({
        "table": id.kind().table(),
        "id": code,
        "change": fate.name(),
        "keys": keys.collect::<Value>(),
    })
}

pub fn json(comparison: &Comparison) -> Value {
    let (old, new) = (&comparison.parts.before.0, &comparison.parts.after.0);
    let entry = |EntryChange { id, fate, rewrite }: &EntryChange| {
        let mut value = fate_json(old, new, *id, fate);
        if let Some(rewrite) = rewrite {
            let vehicle = |project: &Project, sample: &Option<Sample>| {
                sample.as_ref().map(|sample| {
                    json!({
                        "type": project.code(sample.vehicle.product_type),
                        "options": crate::report::json::sorted_codes(project, &sample.vehicle.options),
                    })
                })
            };
            value["formula"] = json!({
                "relation": rewrite.relation().name(),
                "gained": vehicle(new, &rewrite.gained),
                "lost": vehicle(old, &rewrite.lost),
            });
        }
        value
    };
    let [appeared, mended] = impact::turnover_json(&comparison.findings, &comparison.parts);
    json!({
        "entries": comparison.entries.iter().map(entry).collect::<Value>(),
        "parts": impact::shift_json(&comparison.parts, Shown::All),
        "findings": { "new": appeared, "mended": mended },
        "new_errors": comparison.findings.new_errors().to_string(),
    })
}
