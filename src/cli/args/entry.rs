//! The arguments with which `explain`, `repair` and `edit` name a project and one entry in it.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;

use super::narrowing::NarrowingArgs;
use super::reporting::ReportingArgs;
use super::source;
use crate::check::{Analysis, Control};
use crate::document::Document;
use crate::queries::requests::{EntryFindings, find_entries};

#[derive(Args)]
pub struct EntryArgs {
    /// The project file
    file: PathBuf,
    /// The id of the entry, which is the first id of its findings
    id: String,
}

/// A project that has been opened and checked, with what is listed under the entry's id.
pub struct CheckedEntry {
    pub document: Document,
    pub analysis: Analysis,
    pub findings: EntryFindings,
}

impl EntryArgs {
    /// Opens and checks the project. An unknown id is refused before the check starts.
    pub fn open_and_check(
        &self,
        narrowing: &NarrowingArgs,
        reporting: &ReportingArgs,
        control: &Control,
    ) -> Result<CheckedEntry> {
        let document = source::open(&self.file)?;
        let ids = find_entries(document.project(), &self.id)?;
        let analysis = reporting.analyse_narrowed(document.project(), narrowing, None, control)?;
        let findings = EntryFindings::of(&analysis, &self.id, ids);
        Ok(CheckedEntry {
            document,
            analysis,
            findings,
        })
    }
}
