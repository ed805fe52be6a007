//! What an import has read, guessed and ignored.

use serde_json::{Value, json};

use crate::import::{Note, Topic};
use crate::model::{EntryKind, Project};
use crate::report::prose::{Para, Role};
use crate::util::text::{counted, listed};

fn word(topic: Topic) -> (&'static str, Role) {
    match topic {
        Topic::Read => ("read", Role::Dim),
        Topic::Guessed => ("guessed", Role::Key),
        Topic::Ignored => ("ignored", Role::Key),
        Topic::Doubt => ("doubt", Role::Warning),
    }
}

pub fn notes(notes: &[Note]) -> Vec<Para> {
    let line = |note: &Note| {
        let (word, role) = word(note.topic);
        Para::of(role, word).padded(9).hanging().plain(&note.text)
    };
    notes.iter().map(line).collect()
}

/// What the reader of a report must know, since the check did not see it. The doubts are in the project.
pub fn caveats(all: Option<&[Note]>) -> Vec<Para> {
    let ignored = all
        .into_iter()
        .flatten()
        .filter(|note| note.topic == Topic::Ignored);
    notes(&ignored.cloned().collect::<Vec<_>>())
}

fn counts(project: &Project) -> impl Iterator<Item = (EntryKind, usize)> {
    EntryKind::ALL
        .iter()
        .map(|&kind| (kind, project.ids(kind).len()))
        .filter(|&(_, count)| count > 0)
}

/// "9 options, 5 rules, 7 nodes, 20 materials"
pub fn contents(project: &Project) -> String {
    let text = listed(
        counts(project).map(|(kind, count)| counted(count, kind.noun())),
        usize::MAX,
    );
    if text.is_empty() {
        "no entries".into()
    } else {
        text
    }
}

pub fn json(project: &Project, notes: &[Note]) -> Value {
    let entries: serde_json::Map<_, _> = counts(project)
        .map(|(kind, count)| (kind.table().into(), count.to_string().into()))
        .collect();
    json!({
        "entries": entries,
        "notes": notes.iter().map(|note| json!({
            "topic": word(note.topic).0,
            "text": note.text,
        })).collect::<Value>(),
    })
}
