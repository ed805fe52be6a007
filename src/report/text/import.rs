//! Writes the text for what an import has read, guessed and ignored, and what `import --update` has
//! changed.

use super::diff;
use crate::document::Reimported;
use crate::import::{Note, Topic};
use crate::model::{EntryKind, Project};
use crate::queries::change::ChangeKind;
use crate::report::prose::{Para, Role, tree};
use crate::util::text::{counted, listed};

/// The width of the word at the start of each note.
const TOPIC_WIDTH: usize = 9;

/// Returns the word for a topic. The JSON has the same words, so they must not change.
pub fn topic_name(topic: Topic) -> &'static str {
    match topic {
        Topic::Read => "read",
        Topic::Guessed => "guessed",
        Topic::Ignored => "ignored",
        Topic::Doubt => "doubt",
    }
}

/// Returns a line for each note, starting with its topic.
pub fn notes(notes: &[Note]) -> Vec<Para> {
    notes.iter().map(note_line).collect()
}

fn note_line(note: &Note) -> Para {
    let role = match note.topic {
        Topic::Read => Role::Dim,
        Topic::Guessed | Topic::Ignored => Role::Key,
        Topic::Doubt => Role::Warning,
    };
    line_start(role, topic_name(note.topic)).plain(&note.text)
}

fn line_start(role: Role, topic: &str) -> Para {
    Para::of(role, topic).padded(TOPIC_WIDTH).hanging()
}

/// Returns the notes on what the import ignored. The reader of a report must know them, since the
/// check never saw that data. Doubts are left out, because they are entries of the project.
pub fn caveats(notes: Option<&[Note]>) -> Vec<Para> {
    let notes = notes.unwrap_or_default().iter();
    notes
        .filter(|note| note.topic == Topic::Ignored)
        .map(note_line)
        .collect()
}

/// Returns the number of entries of each kind of which the project has any.
pub fn entry_counts(project: &Project) -> impl Iterator<Item = (EntryKind, usize)> {
    let counts = EntryKind::ALL
        .iter()
        .map(|&kind| (kind, project.ids(kind).len()));
    counts.filter(|&(_, count)| count > 0)
}

/// Says what the project holds, such as "9 options, 5 rules, 7 nodes, 20 materials".
pub fn contents(project: &Project) -> String {
    let counts = entry_counts(project).map(|(kind, count)| counted(count, kind.noun()));
    let text = listed(counts, usize::MAX);
    if text.is_empty() {
        "no entries".into()
    } else {
        text
    }
}

/// Describes an update: the import's notes, the entries that changed, the remarks and the clashes.
/// `old` is the project as it was before.
pub fn update(old: &Project, reimported: &Reimported) -> Vec<Para> {
    let new = &reimported.update.project;
    let changes: Vec<_> = ChangeKind::of_all(old, new)
        .iter()
        .map(|(id, kind)| diff::changed_entry(old, new, *id, kind))
        .collect();
    let mut paras = notes(&reimported.notes);
    paras.extend(tree::paras(&changes));
    for remark in remarks(reimported) {
        paras.push(line_start(Role::Warning, "note").plain(remark));
    }
    for clash in clashes(reimported) {
        let line = line_start(Role::Error, "clash").plain(clash);
        paras.push(line.dim("; the project's side is kept"));
    }
    paras
}

/// Says which entries an update kept although the sources dropped them, and whether it had to do
/// without the record of the last import.
pub fn remarks(reimported: &Reimported) -> Vec<String> {
    let mut remarks = Vec::new();
    for (kind, id) in &reimported.update.still_needed {
        let noun = kind.noun();
        remarks.push(format!(
            "{noun} {id} is kept, since the project still uses it"
        ));
    }
    if let Some(path) = &reimported.missing_record {
        let outcome = "the sources' values replaced the project's, and nothing was removed";
        remarks.push(format!("there was no {}, so {outcome}", path.display()));
    }
    remarks
}

/// Describes each place that was changed in one way in the project, and in another in the sources.
pub fn clashes(reimported: &Reimported) -> Vec<String> {
    let clashes = reimported.update.clashes.iter();
    clashes
        .map(|clash| diff::clash(clash, "in the sources"))
        .collect()
}
