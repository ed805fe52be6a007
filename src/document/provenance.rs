//! Where a project that has no file yet was imported from. A document keeps this until it is first
//! saved, so that it can read its sources again when they change.

use std::path::PathBuf;

use crate::import::update::record::Source;
use crate::import::{self, Flags, Note};
use crate::model::Project;
use crate::project_file::LoadError;

/// The sources of an imported project, and how they were read.
#[derive(Clone)]
pub struct Provenance {
    pub paths: Vec<PathBuf>,
    pub flags: Flags,
    /// The summary of the import.
    pub notes: Vec<Note>,
    /// Each of the `paths` with a hash of its file as it was read.
    pub sources: Vec<Source>,
}

impl Provenance {
    /// Imports the sources, and returns the project with its provenance. If they were read before,
    /// as `earlier`, the ids that the import makes up stay as they were then.
    pub fn read(
        paths: &[PathBuf],
        flags: &Flags,
        earlier: Option<&Project>,
    ) -> Result<(Project, Self), LoadError> {
        let files = import::read_files(paths)?;
        let imported = import::import_bytes(&files, &flags.hints())?;
        let project = match earlier {
            Some(earlier) => imported.numbered_like(earlier, earlier),
            None => imported.project,
        };
        let provenance = Self {
            paths: paths.into(),
            flags: flags.clone(),
            notes: imported.notes,
            sources: Source::list(&files),
        };
        Ok((project, provenance))
    }

    /// Tells whether any source now has other contents, or can no longer be read.
    pub fn has_changed(&self) -> bool {
        match import::read_files(&self.paths) {
            Ok(files) => Source::list(&files) != self.sources,
            Err(_) => true,
        }
    }
}
