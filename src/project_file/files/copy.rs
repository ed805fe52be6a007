//! Saves a project under a new name or into a new folder, and goes on working there.
//!
//! This takes two steps, [`ProjectFiles::plan_copy`] and [`ProjectFiles::write_copy`]. Between
//! them, the caller can still refuse, or add a file that belongs with the project.

use std::path::{Path, PathBuf};

use super::ProjectFiles;
use super::save::Saved;
use crate::model::{FileId, Project};
use crate::project_file::disk::atomic::Staged;
use crate::project_file::read::source::SourceFile;
use crate::project_file::save_error::SaveError;

/// What to do about a file that stands where one of the copy is to go.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OnExisting {
    Refuse,
    Replace,
}

/// The files of a copy with their new paths, before anything is written.
pub struct PlannedCopy {
    sources: Vec<SourceFile>,
    on_existing: OnExisting,
}

/// A file that is written together with a copy but is no part of the project, such as the record of
/// an import.
pub struct CompanionFile {
    pub path: PathBuf,
    pub bytes: Vec<u8>,
}

impl ProjectFiles {
    /// Works out the files of a copy whose main file is at `path`. Included files keep their place
    /// relative to the main file. `project` must come from the opened one by edits.
    pub fn plan_copy(
        &self,
        project: &Project,
        path: &Path,
        on_existing: OnExisting,
    ) -> Result<PlannedCopy, SaveError> {
        let old_folder = parent(self.main_path());
        let mut sources = self.rewritten(project)?;
        for (file, source) in sources.iter_mut().enumerate() {
            let includes = source.includes();
            if includes
                .iter()
                .any(|(name, _)| Path::new(name).is_absolute())
            {
                return Err(SaveError::AbsoluteInclude(source.path.clone()));
            }
            source.path = if FileId(file) == project.main_file {
                path.to_owned()
            } else {
                let relative = source.path.strip_prefix(old_folder).unwrap_or(&source.path);
                parent(path).join(relative)
            };
            if source.path.exists() && on_existing == OnExisting::Refuse {
                return Err(SaveError::Exists(source.path.clone()));
            }
        }
        Ok(PlannedCopy {
            sources,
            on_existing,
        })
    }

    /// Writes the copy and its companion. Later saves go to the copy.
    pub fn write_copy(
        &mut self,
        copy: PlannedCopy,
        companion: Option<CompanionFile>,
    ) -> Result<Saved, SaveError> {
        let encoded = |source: &SourceFile| source.encoding.encode(&source.text);
        let contents: Vec<_> = copy.sources.iter().map(encoded).collect();

        // Everything is on disk under other names first, so that a full disk leaves no project
        // without its companion.
        let mut staged = Vec::new();
        for (source, bytes) in copy.sources.iter().zip(&contents) {
            staged.push(stage_with_folder(&source.path, bytes)?);
        }
        if let Some(companion) = companion {
            staged.push(stage_with_folder(&companion.path, &companion.bytes)?);
        }
        for file in staged {
            match copy.on_existing {
                OnExisting::Refuse => file.create()?,
                OnExisting::Replace => file.replace()?,
            }
        }

        self.on_disk = contents;
        let mut saved = Saved::default();
        for (source, copied) in self.sources.iter_mut().zip(copy.sources) {
            source.path.clone_from(&copied.path);
            saved.written.push(copied.path);
        }
        Ok(saved)
    }
}

/// Stages a file, after making its folder if that is missing.
fn stage_with_folder(path: &Path, bytes: &[u8]) -> Result<Staged, SaveError> {
    std::fs::create_dir_all(parent(path)).map_err(SaveError::io(path))?;
    Staged::new(path, bytes)
}

/// Returns the path without its file name. Unlike `folder_of`, this may be empty, so that it is
/// always a prefix of the path.
fn parent(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}
