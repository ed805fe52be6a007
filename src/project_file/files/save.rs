//! Saves a project into the files that it was read from, without losing anyone's work.
//!
//! The new texts are first read back and compared with the project. They are then *staged*, which
//! means written to disk beside their files. Only then, under a lock, are the files checked for
//! changes by others, and replaced together.

use std::io::ErrorKind;
use std::path::PathBuf;

use super::ProjectFiles;
use crate::model::{FileId, Project};
use crate::project_file::disk::atomic::{Staged, keep_aside};
use crate::project_file::disk::commit;
use crate::project_file::disk::lock::SaveLock;
use crate::project_file::encoding::TextEncoding;
use crate::project_file::read::load::load;
use crate::project_file::read::source::SourceFile;
use crate::project_file::save_error::SaveError;
use crate::project_file::write::rewrite::rewrite;

/// What to do about a file that someone else has changed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum OnConflict {
    /// Nothing is saved.
    #[default]
    Refuse,
    /// Their version is kept under another name, and ours takes its place.
    KeepTheirsAside,
}

/// What a save has done.
#[derive(Debug, Default)]
pub struct Saved {
    pub written: Vec<PathBuf>,
    /// The new files that hold what others had written.
    pub kept_aside: Vec<PathBuf>,
}

/// The bytes that one of the files is to get.
struct NewContents {
    file: usize,
    bytes: Vec<u8>,
}

impl ProjectFiles {
    /// Writes the files that differ. No file is touched until all are ready. `project` must come
    /// from the opened one by edits.
    pub fn save(&mut self, project: &Project, on_conflict: OnConflict) -> Result<Saved, SaveError> {
        if !self.is_on_disk() {
            return Err(SaveError::Unnamed);
        }
        let ours = self.rewritten(project)?;
        let mut staged = Vec::new();
        let mut contents = Vec::new();
        for file in self.files_to_write(&ours) {
            let bytes = ours[file].encoding.encode(&ours[file].text);
            staged.push(Staged::new(&ours[file].path, &bytes)?);
            contents.push(NewContents { file, bytes });
        }

        // The locks are held until the function returns.
        let _locks = staged
            .iter()
            .map(|file| SaveLock::acquire(file.target()))
            .collect::<Result<Vec<_>, _>>()?;
        commit::finish_interrupted(self.main_path())?;
        let kept_aside = self.resolve_conflicts(&contents, on_conflict)?;
        commit::replace_all(self.main_path(), staged)?;

        let mut written = Vec::new();
        for NewContents { file, bytes } in contents {
            self.on_disk[file] = bytes;
            written.push(self.sources[file].path.clone());
        }
        Ok(Saved {
            written,
            kept_aside,
        })
    }

    /// Returns the files' texts for `project`, which must come from the opened one by edits. Fails
    /// unless they read back as that very project.
    pub fn rewritten(&self, project: &Project) -> Result<Vec<SourceFile>, SaveError> {
        let mut sources = Vec::new();
        for (file, source) in self.sources.iter().enumerate() {
            let text_in =
                |encoding| rewrite(&source.text, encoding, FileId(file), &self.opened, project);
            let mut text = text_in(source.encoding);
            if !source.encoding.reads_back(&text) {
                // New letters would change which code page is guessed, so they are escaped.
                text = text_in(source.encoding.escaping());
            }
            sources.push(SourceFile {
                text,
                path: source.path.clone(),
                encoding: source.encoding,
            });
        }
        for source in &sources {
            if !source.encoding.reads_back(&source.text) {
                return Err(SaveError::CodePageWouldChange(source.path.clone()));
            }
        }
        // A lost edit is too costly to trust the patching blindly.
        let difference = match load(&sources) {
            Ok((read_back, _)) => project.first_difference(&read_back),
            Err(error) => Some(error.first()),
        };
        match difference {
            Some(place) => Err(SaveError::WouldNotReadBack(place)),
            None => Ok(sources),
        }
    }

    /// Returns the indices of the files that a save of `ours` must write.
    fn files_to_write(&self, ours: &[SourceFile]) -> Vec<usize> {
        let is_edited = |&file: &usize| {
            !TextEncoding::decode(&self.on_disk[file])
                .is_ok_and(|(text, _)| text == ours[file].text)
        };
        let (mut files, unedited): (Vec<_>, Vec<_>) = (0..ours.len()).partition(is_edited);
        if !files.is_empty() {
            files.extend(self.incompatible_files(ours, &unedited));
        }
        files
    }

    /// Returns those of the `unedited` files that others have changed, if the project would not
    /// open with their changes and ours together. Writing them makes that a conflict.
    fn incompatible_files(&self, ours: &[SourceFile], unedited: &[usize]) -> Vec<usize> {
        let mut files = Vec::new();
        let mut their_texts = Vec::new();
        for &file in unedited {
            if let Ok(bytes) = std::fs::read(&ours[file].path)
                && bytes != self.on_disk[file]
                && let Ok((text, _)) = TextEncoding::decode(&bytes)
            {
                files.push(file);
                their_texts.push(text);
            }
        }
        if files.is_empty() {
            return files;
        }
        let mut mixed = ours.to_vec();
        for (&file, text) in files.iter().zip(their_texts) {
            mixed[file].text = text;
        }
        if load(&mixed).is_ok() {
            Vec::new()
        } else {
            files
        }
    }

    /// Deals with the files that are about to be replaced and that others have changed or removed.
    /// Returns where their versions were kept.
    fn resolve_conflicts(
        &self,
        contents: &[NewContents],
        on_conflict: OnConflict,
    ) -> Result<Vec<PathBuf>, SaveError> {
        let mut kept_aside = Vec::new();
        for new in contents {
            let path = &self.sources[new.file].path;
            let theirs = match std::fs::read(path) {
                Ok(bytes) if bytes == self.on_disk[new.file] || bytes == new.bytes => continue,
                Ok(bytes) => Some(bytes),
                Err(error) if error.kind() == ErrorKind::NotFound => None,
                Err(error) => return Err(SaveError::io(path)(error)),
            };
            if on_conflict == OnConflict::Refuse {
                return Err(SaveError::ChangedOnDisk(path.clone()));
            }
            if let Some(bytes) = theirs {
                kept_aside.push(keep_aside(path, &bytes)?);
            }
        }
        Ok(kept_aside)
    }
}
