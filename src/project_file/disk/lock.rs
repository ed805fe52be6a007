//! Keeps two saves of one file apart, so that the later one finds the file changed and does not
//! overwrite it.
//!
//! The lock is on a file of its own beside the saved one, because a lock on Windows keeps readers
//! out. Its holder removes that file afterwards and then writes a byte into it. Whoever has been
//! waiting on the removed file sees that byte, and starts again with a new file.

use std::fs::{File, Metadata, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::atomic::is_blocked;
use super::paths::hidden_sibling;
use crate::project_file::save_error::SaveError;

/// The longest wait for a lock. A holder that hangs must not hang this process too.
const MAX_WAIT: Duration = Duration::from_secs(10);
const RETRY_PAUSE: Duration = Duration::from_millis(5);

/// Holds off other saves until it is dropped.
pub struct SaveLock {
    file: File,
    path: PathBuf,
}

impl SaveLock {
    /// Waits for the lock on saving `target`. Returns `None` on a drive that has no locks, where a
    /// save is still worth trying.
    pub fn acquire(target: &Path) -> Result<Option<Self>, SaveError> {
        let path = hidden_sibling(target, ".lock");
        let start = Instant::now();
        while start.elapsed() < MAX_WAIT {
            match File::options()
                .write(true)
                .create(true)
                .truncate(false)
                .open(&path)
            {
                Ok(file) => match file.try_lock() {
                    Ok(()) if is_removed(&file, &path) => {}
                    Ok(()) => return Ok(Some(Self { file, path })),
                    Err(TryLockError::WouldBlock) => {}
                    Err(TryLockError::Error(_)) => {
                        drop(std::fs::remove_file(&path));
                        return Ok(None);
                    }
                },
                // Windows refuses to open a file while it is being removed.
                Err(error) if is_blocked(&error) => {}
                Err(_) => return Ok(None),
            }
            std::thread::sleep(RETRY_PAUSE);
        }
        Err(SaveError::Locked(target.into()))
    }
}

/// Whether the open lock file has been removed by its last holder, who has then written a byte into
/// it. If the file at the path has contents too, it was not made by this protocol, and serves as a
/// lock all the same.
fn is_removed(file: &File, path: &Path) -> bool {
    let has_contents = |metadata: Metadata| metadata.len() > 0;
    file.metadata().is_ok_and(has_contents) && !path.metadata().is_ok_and(has_contents)
}

impl Drop for SaveLock {
    fn drop(&mut self) {
        if std::fs::remove_file(&self.path).is_ok() {
            drop(self.file.write_all(b"x"));
        }
    }
}
