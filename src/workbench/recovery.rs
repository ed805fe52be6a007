//! Keeps the journal of unsaved edits up to date, and brings back those of an earlier start.

use std::path::{Path, PathBuf};

use crate::model::{Edit, Problem, Project};
use crate::project_file::journal::Journal;
use crate::report::text::diff;

#[derive(Default)]
pub(super) struct Recovery {
    /// Without one, nothing is kept.
    folder: Option<PathBuf>,
    own: Option<Journal>,
    abandoned: Option<Journal>,
    /// Why the last edit could not be kept.
    pub failure: Option<String>,
}

/// What an earlier start left unsaved.
pub struct Abandoned {
    /// "changed 413, 212"
    pub gist: String,
    /// It brings them back.
    pub edit: Edit,
    /// What it would overrule of changes that the files have had since.
    pub clashes: Vec<String>,
}

impl Recovery {
    pub fn new(folder: PathBuf, project: &Path) -> Self {
        Self {
            abandoned: Journal::abandoned(&folder, project),
            folder: Some(folder),
            own: None,
            failure: None,
        }
    }

    pub fn note(&mut self, path: &Path, saved: &Project, project: &Project) {
        let Some(folder) = self.folder.as_ref().filter(|_| !project.is_same_as(saved)) else {
            return self.forget();
        };
        let journal = self
            .own
            .take()
            .map_or_else(|| Journal::new(folder, path), Ok);
        let written = journal.and_then(|journal| self.own.insert(journal).write(saved, project));
        self.failure = written
            .err()
            .map(|error| format!("{}: {error}", folder.display()));
    }

    pub fn forget(&mut self) {
        self.failure = None;
        self.own.take().into_iter().for_each(Journal::remove);
    }

    pub fn offer(&mut self, project: &Project) -> Option<Result<Abandoned, Problem>> {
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
        let gist = diff::gist(project, &restored);
        let edit = Edit::whole(format!("Restored: {gist}"), project, &restored);
        if edit.is_empty() {
            self.discard_offer();
            return None;
        }
        let clashes = clashes
            .iter()
            .map(|clash| diff::clash(clash, "in the file"))
            .collect();
        Some(Ok(Abandoned {
            gist,
            edit,
            clashes,
        }))
    }

    pub fn discard_offer(&mut self) {
        self.abandoned.take().into_iter().for_each(Journal::remove);
    }
}
