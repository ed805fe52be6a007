//! Works out how to take in files that another program has changed, without losing unsaved edits.
//! The workbench runs this in the background and then applies the result.

use crate::document::Document;
use crate::model::{Edit, EditAction, Project, all_items, merge, project_of_items};
use crate::report::text::diff;

/// What has come of a change on disk.
#[derive(Clone, Debug, PartialEq)]
pub enum ReloadOutcome {
    /// The files were reloaded. The text says what has changed.
    Reloaded(String),
    /// The project stays as it was. The text says why.
    NotReloaded(String),
}

/// The files as they are now, and the edit that brings the open project up to them.
#[derive(Clone)]
pub(super) struct Reload {
    pub document: Document,
    pub edit: Edit,
}

impl Reload {
    /// Reads the files again. `saved` is what they held before, and `project` has the unsaved
    /// edits.
    ///
    /// Returns `Ok(None)` if the files are as they were. Returns the reason as an error if they
    /// cannot be read, or if the unsaved edits cannot be kept.
    pub fn prepare(
        old_document: &Document,
        saved: &Project,
        project: &Project,
    ) -> Result<Option<Self>, String> {
        let document = old_document
            .reread()
            .map_err(|error| format!("it cannot be read: {}", error.first()))?;
        let Some(mut document) = document else {
            return Ok(None);
        };
        document
            .align(&saved.padded_like(project))
            .map_err(|problem| problem.to_string())?;
        let on_disk = document.project();
        let keeps_edits = !project.is_same_as(saved);
        let action = EditAction::Reloaded {
            summary: diff::changed_ids(saved, on_disk),
            keeps_edits,
        };
        let merged = if !keeps_edits {
            on_disk.clone()
        } else if !old_document.has_same_files_as(&document) {
            return Err(
                "its includes or its notation have changed, and you have unsaved edits".into(),
            );
        } else {
            merge_unsaved_edits(saved, project, on_disk)?
        };
        Ok(Some(Self {
            edit: Edit::whole(action, project, &merged),
            document,
        }))
    }
}

/// Merges the changes from `saved` to `edited` with those from `saved` to `on_disk`.
fn merge_unsaved_edits(
    saved: &Project,
    edited: &Project,
    on_disk: &Project,
) -> Result<Project, String> {
    let (items, clashes) = merge(&all_items(saved), &all_items(edited), &all_items(on_disk));
    if let Some(clash) = clashes.first() {
        let clash = diff::clash(clash, "on disk");
        return Err(format!("it clashes with your unsaved edits: {clash}"));
    }
    project_of_items(on_disk, &items)
        .map_err(|problems| format!("your unsaved edits would not fit: {}", problems[0].1))
}
