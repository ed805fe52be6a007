//! Watches the files that a project was read from, so that the workbench can reload them when
//! another program changes them.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use notify::{Event, RecommendedWatcher, RecursiveMode, Watcher};

use super::task::Wake;
use crate::document::Document;
use crate::project_file::folder_of;

/// Notes when one of a document's files may have changed.
pub(super) struct FileWatcher {
    /// Watching stops when this is dropped.
    _watcher: Option<RecommendedWatcher>,
    has_changed: Arc<AtomicBool>,
}

impl FileWatcher {
    /// Starts to watch. A failure to do so is ignored, because a save still notices the change.
    pub fn new(document: &Document, wake: &Wake) -> Self {
        let files: Vec<_> = document
            .origins()
            .filter_map(|path| path.canonicalize().ok())
            .collect();
        let has_changed = Arc::new(AtomicBool::new(false));
        let handler = {
            let files = files.clone();
            let has_changed = has_changed.clone();
            let wake = Arc::downgrade(wake);
            move |event: notify::Result<Event>| {
                let may_have_changed = match event {
                    Ok(event) => {
                        !event.kind.is_access()
                            && event.paths.iter().any(|path| files.contains(path))
                    }
                    Err(_) => true,
                };
                if may_have_changed
                    && !has_changed.swap(true, Ordering::Relaxed)
                    && let Some(wake) = wake.upgrade()
                {
                    wake();
                }
            }
        };
        let mut watcher = if files.is_empty() {
            None
        } else {
            notify::recommended_watcher(handler).ok()
        };
        if let Some(watcher) = &mut watcher {
            // Editors replace a file instead of writing into it, so its folder is watched.
            for file in &files {
                let _ = watcher.watch(folder_of(file), RecursiveMode::NonRecursive);
            }
        }
        Self {
            _watcher: watcher,
            has_changed,
        }
    }

    /// Makes the next call of [`Self::take_change`] return true.
    pub fn mark_changed(&self) {
        self.has_changed.store(true, Ordering::Relaxed);
    }

    /// Returns whether a file may have changed since the last call.
    pub fn take_change(&self) -> bool {
        self.has_changed.swap(false, Ordering::Relaxed)
    }
}
