//! Follows the project's files on disk, and works out how to take in a change of them.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use notify::{RecursiveMode, Watcher};

use super::task::Wake;
use crate::document::Document;
use crate::model::{Clash, Edit, Project, all_items, merge, project_of_items};
use crate::project_file::folder_of;
use crate::report::text::diff;

/// Notes when one of the files may have changed.
pub(super) struct Watch {
    _watcher: Option<notify::RecommendedWatcher>,
    stirred: Arc<AtomicBool>,
}

impl Watch {
    /// Where watching fails, a save still notices the change.
    pub fn new(document: &Document, wake: &Wake) -> Self {
        let files: Vec<_> = document
            .origins()
            .filter_map(|path| path.canonicalize().ok())
            .collect();
        let stirred = Arc::new(AtomicBool::new(false));
        let (flag, wake, wanted) = (stirred.clone(), Arc::downgrade(wake), files.clone());
        let handler = move |event: notify::Result<notify::Event>| {
            let is_ours = |event: notify::Event| {
                !event.kind.is_access() && event.paths.iter().any(|path| wanted.contains(path))
            };
            if event.map_or(true, is_ours)
                && !flag.swap(true, Ordering::Relaxed)
                && let Some(wake) = wake.upgrade()
            {
                wake();
            }
        };
        let mut watcher = (!files.is_empty())
            .then(|| notify::recommended_watcher(handler).ok())
            .flatten();
        // Editors replace a file instead of writing into it, so its folder is watched.
        for file in &files {
            if let Some(watcher) = watcher.as_mut() {
                drop(watcher.watch(folder_of(file), RecursiveMode::NonRecursive));
            }
        }
        Self {
            _watcher: watcher,
            stirred,
        }
    }

    pub fn stir(&self) {
        self.stirred.store(true, Ordering::Relaxed);
    }

    pub fn take(&self) -> bool {
        self.stirred.swap(false, Ordering::Relaxed)
    }
}

/// What has come of a change on disk.
#[derive(Clone, Debug, PartialEq)]
pub enum DiskNews {
    /// It says what has changed.
    Reloaded(String),
    /// Nothing was reloaded, for this reason.
    Kept(String),
}

/// The files as they are now, and the edit that brings the project up to them.
#[derive(Clone)]
pub(super) struct Reload {
    pub document: Document,
    pub edit: Edit,
}

impl Reload {
    /// `Ok(None)` if the files are as they were. Unsaved edits are kept, or else nothing is reloaded.
    pub fn prepare(
        old: &Document,
        saved: &Project,
        project: &Project,
    ) -> Result<Option<Self>, String> {
        let document = old
            .reread()
            .map_err(|error| format!("it cannot be read: {}", error.first()))?;
        let Some(mut document) = document else {
            return Ok(None);
        };
        document
            .align(&saved.padded_like(project))
            .map_err(|problem| problem.to_string())?;
        let theirs = document.project();
        let mut description = format!("Reloaded from disk: {}", diff::gist(saved, theirs));
        let merged = if project.is_same_as(saved) {
            theirs.clone()
        } else if !old.has_frame_of(&document) {
            return Err(
                "its includes or its notation have changed, and you have unsaved edits".into(),
            );
        } else {
            description += "; your edits are kept";
            let (items, clashes) =
                merge(&all_items(saved), &all_items(project), &all_items(theirs));
            if let Some(clash) = clashes.first() {
                return Err(clashing(clash));
            }
            project_of_items(theirs, &items)
                .map_err(|all| format!("your unsaved edits would not fit: {}", all[0].1))?
        };
        Ok(Some(Self {
            edit: Edit::whole(description, project, &merged),
            document,
        }))
    }
}

fn clashing(clash: &Clash) -> String {
    format!(
        "it clashes with your unsaved edits: {}",
        diff::clash(clash, "on disk")
    )
}
