//! Writes files so that each is at every moment either the old one or the new one, whole.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use tempfile::NamedTempFile;

#[derive(Debug, thiserror::Error)]
pub enum SaveError {
    #[error("{} was changed by someone else since it was opened", .0.display())]
    ChangedOnDisk(PathBuf),
    #[error("{} exists already", .0.display())]
    Exists(PathBuf),
    #[error("{} includes a file by its absolute path, so a copy would not use its own files", .0.display())]
    AbsoluteInclude(PathBuf),
    #[error("without the letters that were removed, {} would be read in another code page; undo that, or convert the file to UTF-8", .0.display())]
    CodePageWouldChange(PathBuf),
    #[error("{} is left from another import; remove it, or choose another name", .0.display())]
    LeftoverRecord(PathBuf),
    #[error("cannot replace {}: another program, such as Excel or a virus scanner, has it open; close it there and try again", .0.display())]
    InUse(PathBuf),
    #[error("another bomproof is still saving {}; try again in a moment", .0.display())]
    Locked(PathBuf),
    #[error("the save did not finish ({0}); this is a fault in bomproof")]
    Interrupted(String),
    #[error("this project has no file yet")]
    Unnamed,
    #[error("cannot write {}: {cause}", path.display())]
    Io { path: PathBuf, cause: io::Error },
    #[error(
        "nothing was written, because the file would not read back the same ({0}); this is a fault in bomproof"
    )]
    WouldNotReadBack(String),
}

impl SaveError {
    pub fn io(path: &Path) -> impl Fn(io::Error) -> Self {
        |cause| Self::Io {
            path: path.into(),
            cause,
        }
    }
}

pub const STAGED_PREFIX: &str = ".bomproof-";

/// A virus scanner holds a new file for a moment. These pauses wait about two seconds for it in all.
const RETRY_PAUSES: [Duration; 6] = [
    Duration::from_millis(10),
    Duration::from_millis(40),
    Duration::from_millis(100),
    Duration::from_millis(250),
    Duration::from_millis(600),
    Duration::from_millis(1000),
];

/// New contents that are safely on disk beside their file, waiting to take its place.
pub struct Staged {
    temporary: NamedTempFile,
    target: PathBuf,
}

impl Staged {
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
        // Opened by hand, since tempfile's own mode would hide a new file from colleagues.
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

    /// Where the contents are now, and where they belong.
    pub fn paths(&self) -> (&Path, &Path) {
        (self.temporary.path(), &self.target)
    }

    /// Leaves the contents where they are when this is dropped.
    pub fn keep(&mut self) {
        self.temporary.disable_cleanup(true);
    }

    pub fn replace(self) -> Result<(), SaveError> {
        // The file is closed first, since Windows before version 10 renames no open file.
        let mut temporary = self.temporary.into_temp_path();
        rename(&temporary, &self.target)?;
        temporary.disable_cleanup(true);
        Ok(())
    }

    /// Takes its place only if no file is there.
    pub fn create(self) -> Result<(), SaveError> {
        let mut temporary = Some(self.temporary.into_temp_path());
        let persist = || match temporary
            .take()
            .map(|path| path.persist_noclobber(&self.target))
        {
            Some(Err(failed)) => {
                temporary = Some(failed.path);
                Err(failed.error)
            }
            _ => Ok(()),
        };
        retry_while_blocked(&self.target, persist).map(|()| sync_folder_of(&self.target))
    }
}

/// Replaces `target`, and makes that outlast a loss of power.
pub fn rename(temporary: &Path, target: &Path) -> Result<(), SaveError> {
    retry_while_blocked(target, || std::fs::rename(temporary, target))
        .map(|()| sync_folder_of(target))
}

pub fn retry_while_blocked(
    target: &Path,
    mut attempt: impl FnMut() -> io::Result<()>,
) -> Result<(), SaveError> {
    let mut pauses = RETRY_PAUSES.into_iter();
    loop {
        match attempt() {
            Err(error) if is_blocked(&error) => {
                std::thread::sleep(
                    pauses
                        .next()
                        .ok_or_else(|| SaveError::InUse(target.into()))?,
                );
            }
            result => return result.map_err(SaveError::io(target)),
        }
    }
}

/// Whether the error is what a system gives for a file that another program has open.
pub fn is_blocked(error: &io::Error) -> bool {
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

/// A new name is only safe once its folder is on disk. Windows and some network drives cannot sync a folder,
/// and the file itself is safe by then, so a failure is ignored.
pub fn sync_folder_of(path: &Path) {
    if let Some(Ok(folder)) = path.parent().map(std::fs::File::open) {
        drop(folder.sync_all());
    }
}

/// Writes a file that must not exist yet.
pub fn create(path: &Path, bytes: &[u8]) -> Result<(), SaveError> {
    if path.exists() {
        return Err(SaveError::Exists(path.into()));
    }
    Staged::new(path, bytes)?.create()
}

pub fn write(path: &Path, bytes: &[u8], may_replace: bool) -> Result<(), SaveError> {
    if may_replace {
        Staged::new(path, bytes)?.replace()
    } else {
        create(path, bytes)
    }
}

/// Keeps `bytes` beside `path`, as `NAME.theirs`, `NAME.theirs2` and so on.
pub fn keep_aside(path: &Path, bytes: &[u8]) -> Result<PathBuf, SaveError> {
    let mut aside = path.with_added_extension("theirs");
    for number in 2.. {
        if !aside.exists() {
            break;
        }
        aside = path.with_added_extension(format!("theirs{number}"));
    }
    create(&aside, bytes).map(|()| aside)
}
