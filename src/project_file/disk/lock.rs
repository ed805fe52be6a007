//! Keeps two saves of one file apart, so that the later one finds the file changed and does not overwrite it.
//!
//! The lock is on a file of its own beside the saved one, because a lock on Windows keeps readers out. Its
//! holder removes that file afterwards and then writes a byte into it. Whoever has been waiting on the removed
//! file sees that byte, and starts again with a new file.

use std::ffi::OsString;
use std::fs::{File, TryLockError};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::atomic::{SaveError, is_blocked};

/// A holder that hangs must not hang this one too.
const MAX_WAIT: Duration = Duration::from_secs(10);
const PAUSE: Duration = Duration::from_millis(5);

/// Holds off other saves until it is dropped.
pub struct SaveLock {
    file: File,
    path: PathBuf,
}

/// It returns `None` on a drive that has no locks, where a save is still worth trying.
pub fn for_saving(target: &Path) -> Result<Option<SaveLock>, SaveError> {
    let mut name = OsString::from(".");
    name.extend([target.file_name().unwrap_or_default(), ".lock".as_ref()]);
    let (path, start) = (target.with_file_name(name), Instant::now());
    while start.elapsed() < MAX_WAIT {
        match File::options()
            .write(true)
            .create(true)
            .truncate(false)
            .open(&path)
        {
            Ok(file) => match file.try_lock() {
                Ok(()) if is_removed(&file, &path) => {}
                Ok(()) => return Ok(Some(SaveLock { file, path })),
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
        std::thread::sleep(PAUSE);
    }
    Err(SaveError::Locked(target.into()))
}

/// A file at the path that has contents is not this protocol's, and serves as a lock all the same.
fn is_removed(file: &File, path: &Path) -> bool {
    let has_contents = |about: std::fs::Metadata| about.len() > 0;
    file.metadata().is_ok_and(has_contents) && !path.metadata().is_ok_and(has_contents)
}

impl Drop for SaveLock {
    fn drop(&mut self) {
        if std::fs::remove_file(&self.path).is_ok() {
            drop(self.file.write_all(b"x"));
        }
    }
}
