//! Writes files so that each is at every moment either the old one or the new one, whole.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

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
    pub(super) fn io(path: &Path) -> impl Fn(io::Error) -> Self {
        |cause| Self::Io { path: path.into(), cause }
    }
}

pub const STAGED_PREFIX: &str = ".bomproof-";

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
        let permissions = target.metadata().ok().map(|metadata| metadata.permissions());
        if permissions.as_ref().is_some_and(|permissions| permissions.readonly()) {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
        // Opened by hand, since tempfile's own mode would hide a new file from colleagues.
        let mut temporary = tempfile::Builder::new()
            .prefix(STAGED_PREFIX)
            .make_in(target.parent().unwrap_or(&target), |path| std::fs::File::create_new(path))?;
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
        self.temporary
            .persist(&self.target)
            .map_err(|failed| SaveError::io(&self.target)(failed.error))?;
        Ok(())
    }
}

/// Holds off other saves of the file until it is dropped. Whoever has waited then finds it changed.
/// Where locks keep readers out, as on Windows, or do not work, there is none.
pub fn lock(path: &Path) -> Option<std::fs::File> {
    let file = std::fs::File::open(path).ok().filter(|_| cfg!(unix))?;
    // A holder that hangs must not hang this one too.
    for _ in 0..500 {
        if !matches!(file.try_lock(), Err(std::fs::TryLockError::WouldBlock)) {
            break;
        }
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
    Some(file)
}

/// Writes a file that must not exist yet.
pub fn create(path: &Path, bytes: &[u8]) -> Result<(), SaveError> {
    if path.exists() {
        return Err(SaveError::Exists(path.into()));
    }
    let Staged { temporary, target } = Staged::new(path, bytes)?;
    temporary.persist_noclobber(target).map_err(|failed| SaveError::io(path)(failed.error))?;
    Ok(())
}

pub fn write(path: &Path, bytes: &[u8], may_replace: bool) -> Result<(), SaveError> {
    if may_replace { Staged::new(path, bytes)?.replace() } else { create(path, bytes) }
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
