//! The reasons why a file was not written, as the user reads them.

use std::io;
use std::path::{Path, PathBuf};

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
    /// Returns a function for `map_err` that names the file in an I/O error.
    pub fn io(path: &Path) -> impl Fn(io::Error) -> Self {
        |cause| Self::Io {
            path: path.into(),
            cause,
        }
    }
}
