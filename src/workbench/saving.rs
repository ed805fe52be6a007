//! A save that runs on a thread of its own, so that the UI still responds with a large project or
//! a slow drive. The workbench starts it and polls it.

use std::path::PathBuf;

use super::task::Task;
use crate::document::{Document, OnConflict, Saved};
use crate::model::Project;
use crate::project_file::SaveError;

/// The document as it is after a save, and the files that were written.
type SaveResult = Result<(Document, Saved), SaveError>;

/// Where a project is saved to.
#[derive(Clone, Debug)]
pub enum SaveDestination {
    /// The files that it was read from, with what to do if someone else has changed them.
    SameFiles(OnConflict),
    NewFile(PathBuf),
}

impl SaveDestination {
    /// Writes the project, and returns when that is done.
    pub(super) fn save(self, mut document: Document, project: &Project) -> SaveResult {
        let saved = match self {
            Self::SameFiles(on_conflict) => document.save(project, on_conflict)?,
            Self::NewFile(path) => document.save_as(project, &path)?,
        };
        Ok((document, saved))
    }
}

/// A save that is under way. Dropping it waits for the save to end, where other work is cancelled.
pub(super) struct RunningSave {
    /// The state that is being written. Edits that are made meanwhile stay unsaved.
    pub project: Project,
    task: Task<SaveResult>,
}

impl RunningSave {
    pub fn new(project: Project, task: Task<SaveResult>) -> Self {
        Self { project, task }
    }

    /// Returns the result once the save has ended.
    pub fn poll(&mut self) -> Option<SaveResult> {
        self.task.poll();
        match self.task.take_result()? {
            Ok(result) => Some(result),
            Err(why) => Some(Err(SaveError::Interrupted(why.to_string()))),
        }
    }
}

impl Drop for RunningSave {
    fn drop(&mut self) {
        self.task.wait();
    }
}
