//! Tells whether the sources of an imported project are still as the import read them.

use std::path::PathBuf;

use super::Document;
use crate::import::update::record::{self, Source};
use crate::project_file::{read_file, text_fingerprint};

/// What has become of the sources of a project.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Sources {
    /// The project comes from no import.
    None,
    /// The record of the import does not name them, as those of earlier versions do not.
    Unknown,
    /// The path of the project, and each source with its state.
    Known(PathBuf, Vec<(PathBuf, SourceState)>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SourceState {
    Unchanged,
    Changed,
    Unreadable,
}

impl Document {
    /// Reads the sources, and compares each with what its last import read.
    pub fn sources(&self) -> Sources {
        let sources = match &self.provenance {
            Some(provenance) => provenance.sources.clone(),
            None if !self.has_files() || !record::path(self.main_path()).exists() => {
                return Sources::None;
            }
            None => record::sources(self.main_path()),
        };
        if sources.is_empty() {
            return Sources::Unknown;
        }
        let state = |source: &Source| match read_file(&source.path) {
            Ok(bytes) if text_fingerprint(&bytes) == source.fingerprint => SourceState::Unchanged,
            Ok(_) => SourceState::Changed,
            Err(_) => SourceState::Unreadable,
        };
        Sources::Known(
            self.main_path().into(),
            sources
                .iter()
                .map(|it| (it.path.clone(), state(it)))
                .collect(),
        )
    }
}
