//! A save on a thread of its own, so that the screen stays alive on a large project or a slow drive.

use std::path::PathBuf;

use super::task::Task;
use crate::document::{Document, OnConflict, Saved};
use crate::model::Project;
use crate::project_file::SaveError;

#[derive(Clone, Debug)]
pub enum Destination {
    OwnFiles(OnConflict),
    NewFile(PathBuf),
}

/// A save that is under way. Unlike other work it is not cancelled when it is dropped, but waited for.
pub(super) struct Saving {
    /// The state that is being written. Edits that are made meanwhile stay unsaved.
    pub project: Project,
    task: Task<Result<(Document, Saved), SaveError>>,
}

impl Saving {
    pub fn start(bench: &super::open_project::Workbench, destination: Destination) -> Self {
        let (mut document, project) = (bench.document().clone(), bench.project().clone());
        let task = bench.start(move |_| {
            let saved = match destination {
                Destination::OwnFiles(on_conflict) => document.save(&project, on_conflict),
                Destination::NewFile(path) => document.save_as(&project, &path),
            };
            Ok(saved.map(|saved| (document, saved)))
        });
        Self {
            project: bench.project().clone(),
            task,
        }
    }

    /// The document as it is after the save, once that has ended.
    pub fn poll(&mut self) -> Option<Result<(Document, Saved), SaveError>> {
        self.task.poll();
        Some(
            self.task
                .take_result()?
                .unwrap_or_else(|why| Err(SaveError::Interrupted(why.to_string()))),
        )
    }
}

impl Drop for Saving {
    fn drop(&mut self) {
        self.task.wait();
    }
}
