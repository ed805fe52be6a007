//! The JSON of `bomproof import`, with and without `--update`.

use serde::Serialize;

use super::change::EntryChangeJson;
use super::shared::{OrderedObject, QuotedCount};
use crate::document::Reimported;
use crate::import::Note;
use crate::model::Project;
use crate::queries::change::ChangeKind;
use crate::report::text::import;

/// The output of `bomproof import`. A check of sources has it as its field `import`.
#[derive(Serialize)]
pub struct ImportJson {
    /// The number of entries in each table of the project that has any.
    entries: OrderedObject<QuotedCount>,
    notes: Vec<NoteJson>,
}

#[derive(Serialize)]
struct NoteJson {
    topic: &'static str,
    text: String,
}

impl ImportJson {
    pub fn new(project: &Project, notes: &[Note]) -> Self {
        let counts = import::entry_counts(project);
        let entries = counts.map(|(kind, count)| (kind.table(), QuotedCount(count)));
        let notes = notes.iter().map(|note| NoteJson {
            topic: import::topic_name(note.topic),
            text: note.text.clone(),
        });
        Self {
            entries: entries.collect(),
            notes: notes.collect(),
        }
    }
}

/// The output of `bomproof import --update`.
#[derive(Serialize)]
pub struct UpdateJson {
    #[serde(flatten)]
    import: ImportJson,
    changes: Vec<EntryChangeJson>,
    /// Has a sentence for each place that was changed both in the project and in the sources.
    clashes: Vec<String>,
    remarks: Vec<String>,
}

impl UpdateJson {
    /// Builds the output. `old` is the project as it was before the update.
    pub fn new(old: &Project, reimported: &Reimported) -> Self {
        let new = &reimported.update.project;
        let changes = ChangeKind::of_all(old, new).into_iter();
        let changes = changes.map(|(id, kind)| EntryChangeJson::new(old, new, id, &kind));
        Self {
            import: ImportJson::new(new, &reimported.notes),
            changes: changes.collect(),
            clashes: import::clashes(reimported),
            remarks: import::remarks(reimported),
        }
    }
}
