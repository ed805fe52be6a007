//! Protects unsaved edits against a crash. The workbench writes them to a journal on disk after
//! every change, and offers to restore the journal that an earlier run has left behind.

use std::io;
use std::path::{Path, PathBuf};

use crate::model::{Edit, EditAction, Problem, Project};
use crate::project_file::journal::Journal;
use crate::report::text::diff;

/// The journal of this run, and the one that an earlier run may have abandoned.
#[derive(Default)]
pub(super) struct Recovery {
    /// The folder that holds the journals. Without one, no journal is kept.
    folder: Option<PathBuf>,
    journal: Option<Journal>,
    abandoned: Option<Journal>,
    /// Why the last edit could not be written to the journal.
    pub failure: Option<String>,
}

/// The edits that an earlier run left unsaved.
pub struct AbandonedEdits {
    /// Says what they change, such as "changed 413, 212".
    pub summary: String,
    /// Applying this edit restores them.
    pub edit: Edit,
    /// Describes each later change of the files that restoring would overrule.
    pub clashes: Vec<String>,
}

impl Recovery {
    /// Looks in `folder` for an abandoned journal of the document with this path.
    pub fn new(folder: PathBuf, document_path: &Path) -> Self {
        Self {
            abandoned: Journal::abandoned(&folder, document_path),
            folder: Some(folder),
            journal: None,
            failure: None,
        }
    }

    /// Writes the differences between `saved` and `project`, or removes the journal if there are
    /// none.
    pub fn update_journal(&mut self, document_path: &Path, saved: &Project, project: &Project) {
        let Some(folder) = &self.folder else {
            return self.remove_journal();
        };
        if project.is_same_as(saved) {
            return self.remove_journal();
        }
        let mut write = || -> io::Result<()> {
            let journal = match self.journal.take() {
                Some(journal) => journal,
                None => Journal::new(folder, document_path)?,
            };
            self.journal.insert(journal).write(saved, project)
        };
        self.failure = write()
            .err()
            .map(|error| format!("{}: {error}", folder.display()));
    }

    pub fn remove_journal(&mut self) {
        self.failure = None;
        if let Some(journal) = self.journal.take() {
            journal.remove();
        }
    }

    /// Returns the abandoned edits, or why they do not fit the project any more. A journal that
    /// would change nothing is discarded.
    pub fn abandoned_edits(
        &mut self,
        project: &Project,
    ) -> Option<Result<AbandonedEdits, Problem>> {
        let journal = self.abandoned.as_ref()?;
        let (restored, clashes) = match journal.restore(project) {
            Ok(restored) => restored,
            Err(problem) => {
                return Some(Err(Problem::new(format!(
                    "they no longer fit ({problem}), and are kept in {}",
                    journal.path().display()
                ))));
            }
        };
        let summary = diff::changed_ids(project, &restored);
        let edit = Edit::whole(
            EditAction::Restored {
                summary: summary.clone(),
            },
            project,
            &restored,
        );
        if edit.is_empty() {
            self.discard_abandoned_edits();
            return None;
        }
        let clashes = clashes
            .iter()
            .map(|clash| diff::clash(clash, "in the file"))
            .collect();
        Some(Ok(AbandonedEdits {
            summary,
            edit,
            clashes,
        }))
    }

    pub fn discard_abandoned_edits(&mut self) {
        if let Some(journal) = self.abandoned.take() {
            journal.remove();
        }
    }
}
