//! Unsaved edits on disk, so that they outlive a kill, a dropped connection or a panic.
//!
//! A journal is a file in the user's state folder, which the workbench writes after every edit. A
//! running workbench holds a lock beside its journal, so one without a lock is abandoned. This file
//! looks after the journal and its lock; `contents.rs` has what is in it.

mod contents;

use std::cmp::Reverse;
use std::fs::{File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::thread::JoinHandle;

use super::disk::atomic;
use super::disk::commit::fingerprint;
use super::disk::paths::folder_of;
use crate::model::{Clash, Problem, Project};

/// The journal of one open project. Dropping it releases the lock and leaves the file.
pub struct Journal {
    path: PathBuf,
    /// The lock is held for as long as this file is open.
    _lock: File,
    /// The thread that is bringing the last version onto the disk.
    syncing: Option<JoinHandle<io::Result<()>>>,
}

/// Returns bomproof's folder in the place where this system keeps a user's state.
pub fn usual_folder() -> Option<PathBuf> {
    let named = |variable| {
        std::env::var_os(variable)
            .map(PathBuf::from)
            .filter(|path| path.is_absolute())
    };
    let base = named("XDG_STATE_HOME")
        .or(named("LOCALAPPDATA"))
        .or_else(|| Some(std::env::home_dir()?.join(".local").join("state")))?;
    Some(base.join("bomproof"))
}

/// Returns how the names of a project's journals begin. It depends on the path of the project.
fn name_prefix(project: &Path) -> String {
    let absolute = project
        .canonicalize()
        .or_else(|_| std::path::absolute(project))
        .unwrap_or(project.into());
    format!(
        "unsaved-{}-",
        fingerprint(absolute.as_os_str().as_encoded_bytes())
    )
}

impl Journal {
    /// Reserves and locks a new journal in `folder` for the project at this path. The journal's own
    /// file appears with the first write.
    pub fn new(folder: &Path, project: &Path) -> io::Result<Self> {
        std::fs::create_dir_all(folder)?;
        let (lock, path) = tempfile::Builder::new()
            .prefix(&name_prefix(project))
            .suffix(".lock")
            .tempfile_in(folder)?
            .keep()?;
        // On a drive without locks the journal is still worth having.
        drop(lock.try_lock());
        Ok(Self {
            path: path.with_extension("toml"),
            _lock: lock,
            syncing: None,
        })
    }

    /// Takes over the newest journal of this project that no running workbench has.
    pub fn abandoned(folder: &Path, project: &Path) -> Option<Self> {
        let prefix = name_prefix(project);
        let is_ours = |path: &PathBuf| {
            path.extension()
                .is_some_and(|extension| extension == "toml")
                && path
                    .file_name()
                    .is_some_and(|name| name.to_string_lossy().starts_with(&prefix))
        };
        let mut paths: Vec<_> = std::fs::read_dir(folder)
            .ok()?
            .flatten()
            .map(|file| file.path())
            .filter(is_ours)
            .collect();
        paths.sort_by_cached_key(|path| {
            Reverse(
                path.metadata()
                    .and_then(|metadata| metadata.modified())
                    .ok(),
            )
        });
        paths.into_iter().find_map(Self::take_over)
    }

    /// Locks an existing journal, unless someone else holds its lock.
    fn take_over(path: PathBuf) -> Option<Self> {
        // Windows does not lock a file that is open only for appending.
        let lock = File::options()
            .write(true)
            .truncate(false)
            .create(true)
            .open(path.with_extension("lock"))
            .ok()?;
        if matches!(lock.try_lock(), Err(TryLockError::WouldBlock)) {
            return None;
        }
        Some(Self {
            path,
            _lock: lock,
            syncing: None,
        })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Replaces the journal with the difference between the saved project and the edited one. The
    /// edits outlive the process once this returns, and a loss of power a moment later. If the
    /// version before did not reach the disk, this call reports it.
    pub fn write(&mut self, saved: &Project, edited: &Project) -> io::Result<()> {
        let text = contents::text(saved, edited);
        let earlier_sync = self.wait_for_disk();
        let mut file = tempfile::NamedTempFile::new_in(folder_of(&self.path))?;
        file.write_all(text.as_bytes())?;
        let (file, mut temporary) = file.into_parts();
        atomic::retry_while_blocked(&self.path, || std::fs::rename(&temporary, &self.path))
            .map_err(io::Error::other)?;
        temporary.disable_cleanup(true);
        // Waiting for the disk here would hold up every edit.
        let path = self.path.clone();
        let sync = move || file.sync_all().map(|()| atomic::sync_folder_of(&path));
        self.syncing = Some(std::thread::Builder::new().spawn(sync)?);
        earlier_sync
    }

    /// Waits until the last version that was written is safely on disk.
    fn wait_for_disk(&mut self) -> io::Result<()> {
        match self.syncing.take() {
            Some(thread) => thread.join().unwrap_or(Ok(())),
            None => Ok(()),
        }
    }

    /// Removes the journal and its lock from the disk, as far as that is possible.
    pub fn remove(mut self) {
        drop(self.wait_for_disk());
        for path in [self.path.clone(), self.path.with_extension("lock")] {
            drop(atomic::retry_while_blocked(&path, || {
                std::fs::remove_file(&path)
            }));
        }
    }

    /// Returns the project with the journal's edits. Where its files have since changed the same
    /// thing, the edits win, and that is listed as a clash.
    pub fn restore(&self, project: &Project) -> Result<(Project, Vec<Clash>), Problem> {
        let text =
            std::fs::read_to_string(&self.path).map_err(|error| Problem::new(error.to_string()))?;
        contents::restore(&text, project)
    }
}

impl Drop for Journal {
    fn drop(&mut self) {
        drop(self.wait_for_disk());
    }
}
