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

/// Returns the way from `folder` to `path`, which must both be absolute and without `..`. A path on
/// another drive stays as it is.
pub fn relative(folder: &Path, path: &Path) -> PathBuf {
    for (steps_up, ancestor) in folder.ancestors().enumerate() {
        if let Ok(down) = path.strip_prefix(ancestor) {
            let up: PathBuf = std::iter::repeat_n("..", steps_up).collect();
            return up.join(down);
        }
    }
    path.into()
}

/// Returns the way from `folder` to `path` as text that means the same on every system.
pub fn portable_path(folder: &Path, path: &Path) -> String {
    // The system follows a link before it follows `..`, so links in the folders must be resolved.
    let real = |folder: &Path| {
        folder
            .canonicalize()
            .unwrap_or_else(|_| without_dots(folder))
    };
    let file = real(folder_of(path)).join(path.file_name().unwrap_or_default());
    let way = relative(&real(folder), &file);
    if way.is_absolute() {
        return way.to_string_lossy().into();
    }
    let steps: Vec<_> = way.iter().map(|step| step.to_string_lossy()).collect();
    steps.join("/")
}
