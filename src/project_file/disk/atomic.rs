//! Writes files so that each is at every moment either the old one or the new one, whole.
//!
//! New contents are first *staged*: written to a temporary file in the same folder, and synced. A
//! rename then puts them in place in one step.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use tempfile::NamedTempFile;

use crate::project_file::save_error::SaveError;

/// The names of staged files begin with this.
pub const STAGED_PREFIX: &str = ".bomproof-";

/// A virus scanner holds a new file for a moment. These pauses wait about two seconds for it in
/// all.
const RETRY_PAUSES: [Duration; 6] = [
    Duration::from_millis(10),
    Duration::from_millis(40),
    Duration::from_millis(100),
    Duration::from_millis(250),
    Duration::from_millis(600),
    Duration::from_millis(1000),
];

/// New contents that are safely on disk beside their file, waiting to take its place. Dropping this
/// removes them.
pub struct Staged {
    temporary: NamedTempFile,
    target: PathBuf,
}

impl Staged {
    /// Stages `bytes` for the file at `path`, with that file's permissions. A read-only file is
    /// refused.
    pub fn new(path: &Path, bytes: &[u8]) -> Result<Self, SaveError> {
        Self::write(path, bytes).map_err(SaveError::io(path))
    }

    fn write(path: &Path, bytes: &[u8]) -> io::Result<Self> {
        // Renaming onto a symlink would replace the link instead of the file.
        let target = path.canonicalize().or_else(|_| std::path::absolute(path))?;
        let permissions = target
            .metadata()
            .ok()
            .map(|metadata| metadata.permissions());
        if permissions
            .as_ref()
            .is_some_and(|permissions| permissions.readonly())
        {
            return Err(io::Error::new(
                io::ErrorKind::PermissionDenied,
                "the file is read-only",
            ));
        }
        // The file is opened by hand, since tempfile's own mode would hide a new file from
        // colleagues.
        let mut temporary = tempfile::Builder::new()
            .prefix(STAGED_PREFIX)
            .make_in(target.parent().unwrap_or(&target), |path| {
                std::fs::File::create_new(path)
            })?;
        if let Some(permissions) = permissions {
            temporary.as_file().set_permissions(permissions)?;
        }
        temporary.as_file_mut().write_all(bytes)?;
        temporary.as_file().sync_all()?;
        Ok(Self { temporary, target })
    }

    /// Returns where the contents are now.
    pub fn temporary_path(&self) -> &Path {
        self.temporary.path()
    }

    /// Returns the file that the contents belong in, with symlinks resolved if it exists.
    pub fn target(&self) -> &Path {
        &self.target
    }

    /// Leaves the contents where they are when this is dropped.
    pub fn keep(&mut self) {
        self.temporary.disable_cleanup(true);
    }

    /// Puts the contents in place, over any file that is there.
    pub fn replace(self) -> Result<(), SaveError> {
        // The file is closed first, since Windows before version 10 renames no open file.
        let mut temporary = self.temporary.into_temp_path();
        rename(&temporary, &self.target)?;
        temporary.disable_cleanup(true);
        Ok(())
    }

    /// Puts the contents in place only if no file is there.
    pub fn create(self) -> Result<(), SaveError> {
        let mut temporary = Some(self.temporary.into_temp_path());
        retry_while_blocked(&self.target, || {
            if let Some(path) = temporary.take()
                && let Err(failed) = path.persist_noclobber(&self.target)
            {
                // A failed attempt hands the file back for the next one.
                temporary = Some(failed.path);
                return Err(failed.error);
            }
            Ok(())
        })?;
        sync_folder_of(&self.target);
        Ok(())
    }
}

/// Replaces `target`, and makes that outlast a loss of power.
pub fn rename(temporary: &Path, target: &Path) -> Result<(), SaveError> {
    retry_while_blocked(target, || std::fs::rename(temporary, target))?;
    sync_folder_of(target);
    Ok(())
}

/// Repeats `attempt` for a while as long as another program has the file open. `target` is the file
/// to name in an error.
pub fn retry_while_blocked(
    target: &Path,
    mut attempt: impl FnMut() -> io::Result<()>,
) -> Result<(), SaveError> {
    let mut pauses = RETRY_PAUSES.into_iter();
    loop {
        match attempt() {
            Err(error) if is_blocked(&error) => {
                let Some(pause) = pauses.next() else {
                    return Err(SaveError::InUse(target.into()));
                };
                std::thread::sleep(pause);
            }
            result => return result.map_err(SaveError::io(target)),
        }
    }
}

/// Whether the error is what a system gives for a file that another program has open.
pub fn is_blocked(error: &io::Error) -> bool {
    // These are error codes of Windows.
    const ACCESS_DENIED: i32 = 5;
    const SHARING_VIOLATION: i32 = 32;
    const LOCK_VIOLATION: i32 = 33;
    error.kind() == io::ErrorKind::ResourceBusy
        || cfg!(windows)
            && matches!(
                error.raw_os_error(),
                Some(ACCESS_DENIED | SHARING_VIOLATION | LOCK_VIOLATION)
            )
}

/// Makes a file's new name outlast a loss of power, by syncing its folder. Windows and some network
/// drives cannot do that, and the file itself is safe by then, so a failure is ignored.
pub fn sync_folder_of(path: &Path) {
    if let Some(Ok(folder)) = path.parent().map(std::fs::File::open) {
        drop(folder.sync_all());
    }
}

/// Writes a file that must not exist yet.
fn create(path: &Path, bytes: &[u8]) -> Result<(), SaveError> {
    if path.exists() {
        return Err(SaveError::Exists(path.into()));
    }
    Staged::new(path, bytes)?.create()
}

/// Writes a whole file in one step. Unless `may_replace` is set, a file that is there is an error.
pub fn write(path: &Path, bytes: &[u8], may_replace: bool) -> Result<(), SaveError> {
    if may_replace {
        Staged::new(path, bytes)?.replace()
    } else {
        create(path, bytes)
    }
}

/// Keeps `bytes` beside `path` under the first free name of `NAME.theirs`, `NAME.theirs2` and so
/// on, and returns that.
pub fn keep_aside(path: &Path, bytes: &[u8]) -> Result<PathBuf, SaveError> {
    let mut aside = path.with_added_extension("theirs");
    for number in 2.. {
        if !aside.exists() {
            break;
        }
        aside = path.with_added_extension(format!("theirs{number}"));
    }
    create(&aside, bytes)?;
    Ok(aside)
}
