//! A project as the user opens it: from its own files, from git, or by importing other sources.
//!
//! A [`Document`] is a project's files ([`ProjectFiles`], which does the reading and saving) plus,
//! for an import that has not been saved yet, its provenance. Saving an import also writes its
//! *record*, the file that keeps what the import read. `reimport.rs` needs that to bring the
//! project up to new versions of the sources, and `source_copies.rs` to write its edits into copies
//! of them. `source_state.rs` tells from it whether they have changed. `releases.rs` keeps the
//! sign-offs and the recorded releases beside a project.

mod provenance;
mod reimport;
mod releases;
mod source_copies;
mod source_state;

pub use crate::project_file::{OnConflict, Saved};
pub use reimport::{ReimportError, Reimported, reimport};
pub use releases::{Fingerprints, NewRelease, Release, SignOff};
pub use source_copies::{CopyError, SourceCopies};
pub use source_state::{SourceState, Sources};

use std::path::{Path, PathBuf};

use self::provenance::Provenance;
use crate::import::update::record;
use crate::import::{self, Flags, Note, export};
use crate::model::{FileId, Problem, Project};
use crate::project_file::{
    CompanionFile, Diagnostic, LoadError, OnExisting, ProjectFiles, SaveError,
};

#[cfg(any(test, feature = "fuzzing"))]
use crate::project_file::SourceFile;

/// A project as it was opened, and where it came from. Edits are kept elsewhere, and handed in as a
/// project when they are to be saved.
#[derive(Clone)]
pub struct Document {
    files: ProjectFiles,
    /// What was odd about the files, but did not keep them from opening.
    pub warnings: Vec<Diagnostic>,
    /// The sources that it was imported from, until it is saved as a project.
    provenance: Option<Provenance>,
}

impl Document {
    /// Opens a project file and all that it includes.
    pub fn open(path: &Path) -> Result<Self, LoadError> {
        ProjectFiles::open(path).map(Self::of_files)
    }

    /// Opens the files as git has them at a revision. They cannot be saved.
    pub fn at_revision(path: &Path, revision: &str) -> Result<Self, LoadError> {
        if import::is_source(path) {
            let problem = Problem::new("only a project can be read at a git revision")
                .help("`bomproof import` makes one".to_owned());
            return Err(Diagnostic::in_file(path, problem).into());
        }
        ProjectFiles::at_revision(path, revision).map(Self::of_files)
    }

    /// Reads a project that has no file until [`Self::save_as`]. Messages call it `name`.
    pub fn from_text(name: &str, text: &str) -> Result<Self, LoadError> {
        ProjectFiles::from_text(Path::new(name), text.into()).map(Self::of_files)
    }

    /// Imports tables and rule sets, of which there must be at least one.
    pub fn import(paths: &[PathBuf], flags: &Flags) -> Result<Self, LoadError> {
        Self::imported(Provenance::read(paths, flags, None)?)
    }

    fn of_files((files, warnings): (ProjectFiles, Vec<Diagnostic>)) -> Self {
        Self {
            files,
            warnings,
            provenance: None,
        }
    }

    fn imported((project, provenance): (Project, Provenance)) -> Result<Self, LoadError> {
        let suggested_path = provenance.paths[0].with_extension("toml");
        // Warnings would point into a text that the user has never seen. The import has its notes.
        let (files, _) = ProjectFiles::from_text(&suggested_path, export::text(&project))?;
        Ok(Self {
            files,
            warnings: Vec::new(),
            provenance: Some(provenance),
        })
    }

    /// Reads its origins again, if any of them has changed since it was read or written.
    pub fn reread(&self) -> Result<Option<Self>, LoadError> {
        match &self.provenance {
            Some(provenance) if provenance.has_changed() => {
                let Provenance { paths, flags, .. } = provenance;
                Self::imported(Provenance::read(paths, flags, Some(self.project()))?).map(Some)
            }
            None if self.files.has_changed_on_disk() => Self::open(self.main_path()).map(Some),
            _ => Ok(None),
        }
    }

    /// Returns the project as it was opened.
    pub fn project(&self) -> &Project {
        self.files.project()
    }

    /// Returns the project as if all its files had Unix line ends, for comparing versions.
    pub fn project_with_plain_line_ends(&self) -> Result<Project, LoadError> {
        self.files.project_with_plain_line_ends()
    }

    /// Gives its entries the typed ids that they have in another version of the project.
    pub fn align(&mut self, other: &Project) -> Result<(), Problem> {
        self.files.align(other)
    }

    pub fn path(&self, file: FileId) -> &Path {
        self.files.path(file)
    }

    /// Returns the path of the main file. For a document without files, that is only a suggestion.
    pub fn main_path(&self) -> &Path {
        self.files.main_path()
    }

    /// Returns the files of orders that the project names. Their paths start at its main file.
    pub fn order_paths(&self) -> Vec<PathBuf> {
        let folder = self.main_path().parent().unwrap_or(Path::new(""));
        self.project()
            .order_files
            .iter()
            .map(|path| folder.join(path))
            .collect()
    }

    /// Whether it has files that [`Self::save`] can write to.
    pub fn has_files(&self) -> bool {
        self.files.is_on_disk()
    }

    /// Whether both have the same files, in the same notations.
    pub fn has_same_files_as(&self, other: &Self) -> bool {
        self.files.paths_on_disk().eq(other.files.paths_on_disk())
            && self.project().notations == other.project().notations
    }

    /// Returns the files that it was read from: its own, or the sources of an import.
    pub fn origins(&self) -> impl Iterator<Item = &Path> {
        let imported = self
            .provenance
            .iter()
            .flat_map(|provenance| &provenance.paths);
        self.files
            .paths_on_disk()
            .chain(imported.map(PathBuf::as_path))
    }

    /// Returns the notes of the import, until it is saved as a project.
    pub fn import_notes(&self) -> Option<&[Note]> {
        self.provenance
            .as_ref()
            .map(|provenance| provenance.notes.as_slice())
    }

    /// Returns a path that tells it from other documents, even from the file whose name it only
    /// suggests.
    pub fn identity(&self) -> PathBuf {
        match &self.provenance {
            Some(provenance) => provenance.paths[0].clone(),
            None if self.has_files() => self.main_path().into(),
            None => self.main_path().with_added_extension("unsaved"),
        }
    }

    /// Returns the project's name, or else the name of its main file or first source.
    pub fn title(&self) -> String {
        if let Some(name) = &self.project().name {
            return name.to_string();
        }
        let path = match &self.provenance {
            Some(provenance) => &provenance.paths[0],
            None => self.main_path(),
        };
        path.file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into()
    }

    /// Returns the files' texts for `project`, which must come from this document's by edits.
    #[cfg(any(test, feature = "fuzzing"))]
    pub fn rewritten(&self, project: &Project) -> Result<Vec<SourceFile>, SaveError> {
        self.files.rewritten(project)
    }

    /// Returns the text that a save of `project` would give the main file.
    #[cfg(any(test, feature = "fuzzing"))]
    pub fn text_of(&self, project: &Project) -> String {
        self.rewritten(project).unwrap().pop().unwrap().text
    }

    /// Writes the files that differ. `project` must come from this document's by edits.
    pub fn save(&mut self, project: &Project, on_conflict: OnConflict) -> Result<Saved, SaveError> {
        self.files.save(project, on_conflict)
    }

    /// Writes the project into a new folder or under a new name, and goes on working there.
    /// Included files keep their place relative to the main file. No file is replaced.
    pub fn save_as(&mut self, project: &Project, path: &Path) -> Result<Saved, SaveError> {
        self.save_copy(project, path, OnExisting::Refuse)
    }

    /// Does what [`Self::save_as`] does, but replaces any files that are there.
    pub fn save_over(&mut self, project: &Project, path: &Path) -> Result<Saved, SaveError> {
        self.save_copy(project, path, OnExisting::Replace)
    }

    fn save_copy(
        &mut self,
        project: &Project,
        path: &Path,
        on_existing: OnExisting,
    ) -> Result<Saved, SaveError> {
        let copy = self.files.plan_copy(project, path, on_existing)?;
        // An update would merge against the record of another project.
        let record_path = record::path(path);
        if record_path.exists() && on_existing == OnExisting::Refuse {
            return Err(SaveError::LeftoverRecord(record_path));
        }
        let record = self.record_for(path)?.map(|bytes| CompanionFile {
            path: record_path,
            bytes,
        });
        let saved = self.files.write_copy(copy, record)?;
        self.provenance = None;
        Ok(saved)
    }

    /// Returns the record of the import that the project comes from, if it comes from one, for a
    /// copy of the project at this path.
    fn record_for(&self, copy: &Path) -> Result<Option<Vec<u8>>, SaveError> {
        if let Some(provenance) = &self.provenance {
            let text = record::text(copy, self.project(), &provenance.flags, &provenance.sources);
            return Ok(Some(text.into_bytes()));
        }
        let path = record::path(self.main_path());
        if !self.has_files() || !path.exists() {
            return Ok(None);
        }
        let bytes = std::fs::read(&path).map_err(SaveError::io(&path))?;
        Ok(Some(record::for_copy(bytes, self.main_path(), copy)))
    }
}
