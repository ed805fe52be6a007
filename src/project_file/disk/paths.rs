//! Small helpers for the paths of files.

use std::ffi::OsString;
use std::path::{Component, Path, PathBuf};

/// Returns the folder that a file is in. That is never the empty path, which the system refuses.
pub fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| *folder != Path::new(""))
        .unwrap_or(Path::new("."))
}

/// Returns the absolute path, with each `..` worked out from the text alone. Unlike `canonicalize`,
/// this works for a file that does not exist.
pub fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for component in std::path::absolute(path)
        .as_deref()
        .unwrap_or(path)
        .components()
    {
        if component == Component::ParentDir {
            plain.pop();
        } else {
            plain.push(component);
        }
    }
    plain
}

/// Returns the path of a hidden file beside another: `.door.toml.lock` for `door.toml` and `.lock`.
pub fn hidden_sibling(path: &Path, suffix: &str) -> PathBuf {
    let mut name = OsString::from(".");
    name.push(path.file_name().unwrap_or_default());
    name.push(suffix);
    path.with_file_name(name)
}
