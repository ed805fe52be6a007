//! Where a project that has no file yet was imported from, so that it can follow its sources.

use std::path::{Path, PathBuf};

use crate::import::{Flags, Note};
use crate::model::Project;
use crate::project_file::{LoadError, fingerprint};

#[derive(Clone)]
pub struct Provenance {
    pub paths: Vec<PathBuf>,
    pub flags: Flags,
    pub notes: Vec<Note>,
    fingerprints: Vec<String>,
}

fn fingerprints(files: &[(&Path, Vec<u8>)]) -> Vec<String> {
    files.iter().map(|(_, bytes)| fingerprint(bytes)).collect()
}

impl Provenance {
    /// Ids that are made up stay as an `earlier` reading had them.
    pub fn read(
        paths: &[PathBuf],
        flags: &Flags,
        earlier: Option<&Project>,
    ) -> Result<(Project, Self), LoadError> {
        let files = crate::import::read_files(paths)?;
        let fingerprints = fingerprints(&files);
        let read = crate::import::import_bytes(&files, &flags.hints())?;
        let project = earlier.map_or(read.project.clone(), |earlier| {
            read.numbered_like(earlier, earlier)
        });
        let notes = read.notes;
        Ok((
            project,
            Self {
                paths: paths.into(),
                flags: flags.clone(),
                notes,
                fingerprints,
            },
        ))
    }

    pub fn has_changed(&self) -> bool {
        !crate::import::read_files(&self.paths)
            .is_ok_and(|files| fingerprints(&files) == self.fingerprints)
    }
}
