//! Puts the edits of a project into copies of the sources that it was imported from.
//! `document::SourceCopies` drives this; start reading at [`WriteBack::new`].
//!
//! 1. `edits.rs` compares the project with the baseline, which is what the last import read.
//! 2. The sources are imported again, and `source_entries.rs` keeps the rows of each entry.
//! 3. `placing.rs` finds the cells for each edit, and `spelling` writes the new value as the table
//!    writes its values.
//! 4. `read_back.rs` imports the changed copy, and takes back each cell that has another effect.
//!
//! Every edit ends as a [`Change`], written or not, and the list of them goes with the copy.
//! `source_file.rs` makes the bytes of a copy, by way of `delimited.rs` or `xlsx`.

mod change;
mod delimited;
mod edits;
mod placing;
mod read_back;
mod source_entries;
mod source_file;
mod spelling;
mod xlsx;

pub use super::sources::CHANGES_SHEET;
pub use change::{Change, Difference, Field, Obstacle, Outcome};

use std::path::Path;

use self::placing::Placer;
use self::read_back::ReadBack;
use self::source_entries::SourceEntries;
use self::source_file::SourceFile;
use super::sheets::OutputTable;
use super::{Hints, import_bytes};
use crate::model::{EntryKind, Problem, Project};
use crate::project_file::{Diagnostic, LoadError};

/// The sources of a project, and what its edits mean for them.
pub struct WriteBack {
    /// All of the user's edits, in the order of the project.
    pub changes: Vec<Change>,
    files: Vec<SourceFile>,
}

impl WriteBack {
    /// Works out which cells of the sources must change, so that they have the edits from
    /// `baseline` to `edited`. Only cells in the files for which `is_copied` holds are changed.
    pub fn new(
        sources: &[(&Path, Vec<u8>)],
        is_copied: impl Fn(&Path) -> bool,
        hints: &Hints,
        baseline: &Project,
        edited: &Project,
    ) -> Result<Self, LoadError> {
        let in_file = |path: &Path, problem| LoadError::from(Diagnostic::in_file(path, problem));
        for (path, bytes) in sources.iter().filter(|(path, _)| is_copied(path)) {
            source_file::check_format(bytes).map_err(|problem| in_file(path, problem))?;
        }
        let imported = import_bytes(sources, hints)?;
        let entries = SourceEntries::new(&imported, baseline, edited);
        if let Some((path, _)) = sources.first() {
            check_is_related(&entries, baseline).map_err(|problem| in_file(path, problem))?;
        }
        let mut files = Vec::new();
        for (path, bytes) in sources {
            let file = SourceFile::open(path, bytes, is_copied(path), &imported);
            files.push(file.map_err(|problem| in_file(path, problem))?);
        }

        let notation = imported.project.main_notation();
        let placer = Placer {
            entries: &entries,
            files: &files,
            hints,
            notation,
            evidence: Default::default(),
        };
        let edits = edits::user_edits(baseline, edited, notation);
        let mut changes: Vec<Change> = edits.into_iter().map(|edit| placer.place(edit)).collect();
        let read_back = ReadBack {
            entries: &entries,
            files: &files,
            hints,
        };
        read_back.settle(&mut changes);
        Ok(Self { changes, files })
    }

    /// Returns the copy of the source at this path. A workbook gets `list` as one more sheet.
    pub fn copy_of(&self, source: &Path, list: &OutputTable) -> Result<Vec<u8>, Problem> {
        let file = self.files.iter().find(|file| file.path == source);
        let file = file.ok_or_else(|| Problem::new("this is none of the sources"))?;
        let cells: Vec<_> = self
            .changes
            .iter()
            .filter(|change| change.outcome == Outcome::Written)
            .flat_map(|change| &change.cells)
            .collect();
        file.copy(&cells, Some(list))
    }
}

/// Refuses sources that have no entry in common with the last import, as happens when the wrong
/// file is named.
fn check_is_related(entries: &SourceEntries, baseline: &Project) -> Result<(), Problem> {
    let mut items = entries
        .items
        .iter()
        .filter(|item| item.kind != EntryKind::Doubt);
    if items.any(|item| baseline.entry_named(item.kind, item.id()).is_some()) {
        return Ok(());
    }
    Err(Problem::new(
        "the project was not imported from this: they have no entry in common",
    ))
}
