//! What the last import read, kept as a project file of its own beside the real one. Only that can
//! tell a change at the source from a local edit.

use std::path::{Path, PathBuf};

use crate::model::Project;
use crate::store::{Document, LoadError, SaveError, disk, export};

const HEAD: &str = "\
# What the last import read. `bomproof import --update` needs it to tell your edits from changes
# at the source. Keep it beside the project, and do not edit it.
";
const FLAGS: &str = "# flags: ";

/// `door.imported.toml` for `door.toml`.
pub fn path(project: &Path) -> PathBuf {
    project.with_extension("imported.toml")
}

pub fn write(
    project: &Path,
    imported: &Project,
    flags: &[String],
    may_replace: bool,
) -> Result<(), SaveError> {
    let text =
        format!("{HEAD}{FLAGS}{}\n{}", serde_json::Value::from(flags), export::text(imported));
    disk::write(&path(project), text.as_bytes(), may_replace)
}

pub fn read(project: &Path) -> Result<Option<Project>, LoadError> {
    let path = path(project);
    path.exists().then(|| Ok(Document::open(&path)?.project().clone())).transpose()
}

/// Those that were given to [`write`].
pub fn flags(project: &Path) -> Vec<String> {
    let text = std::fs::read_to_string(path(project)).unwrap_or_default();
    let line = text.lines().take(3).find_map(|line| line.strip_prefix(FLAGS));
    line.and_then(|line| serde_json::from_str(line).ok()).unwrap_or_default()
}
