//! Brings a project up to new versions of the sources that it was imported from, for
//! `bomproof import --update`.
//!
//! The merge itself is in `import::update`. This file reads and writes the files around it: the
//! project, and its record, which has what the last import read and with which flags.

use std::path::PathBuf;

use super::{Document, OnConflict};
use crate::import::update::record;
use crate::import::{self, Flags, Note, Update};
use crate::model::{EntryKind, Problem, Project, all_items};
use crate::project_file::{self, LoadError, SaveError};

/// What an update has done, for its summary.
pub struct Reimported {
    pub update: Update,
    /// The notes of the new import.
    pub notes: Vec<Note>,
    /// The path at which the record of the last import was expected, if there was none.
    pub missing_record: Option<PathBuf>,
}

/// Why an update failed. Only with `RecordNotWritten` has the project been saved.
#[derive(Debug, thiserror::Error)]
pub enum ReimportError {
    #[error(transparent)]
    Load(#[from] LoadError),
    #[error(transparent)]
    Merge(#[from] Problem),
    #[error(transparent)]
    Save(#[from] SaveError),
    #[error("{} no longer says with which flags the sources were read; give them again, together with --force", .0.display())]
    FlagsLost(PathBuf),
    #[error("the last import had {}s and these sources have none; if a file is missing, name it, or else remove them all with --force", .0.noun())]
    KindMissing(EntryKind),
    #[error(
        "with this --tree the project would get another shape, which its edits do not fit; import into a new file, or use --force"
    )]
    OtherShape,
    #[error(
        "these sources were read as a flat list and are now read as a tree, which the project's edits do not fit; say --tree flat to keep its shape, import into a new file, or use --force"
    )]
    NowATree,
    #[error("the project was updated, but not its record of the import: {0}")]
    RecordNotWritten(SaveError),
}

/// Merges the sources into the document's project, and saves it with a new record. The `given`
/// flags take precedence over those in the old record. `force` accepts what would otherwise be
/// refused as a likely mistake.
pub fn reimport(
    document: &mut Document,
    sources: &[PathBuf],
    given: Flags,
    force: bool,
) -> Result<Reimported, ReimportError> {
    let local = document.project().clone();
    let record_path = record::path(document.main_path());
    let last_import = if record_path.exists() {
        Some(Document::open(&record_path)?)
    } else {
        None
    };
    let baseline = last_import.as_ref().map(Document::project);
    // Without a record, the project itself is the best evidence of how it was imported.
    let earlier = baseline.unwrap_or(&local);

    let earlier_flags = record::flags(document.main_path());
    if baseline.is_some() && earlier_flags.is_none() && !force {
        return Err(ReimportError::FlagsLost(record_path));
    }
    let had_lists = !earlier.lists().is_empty();
    let is_tree_given = given.tree.is_some();
    let flags = given.or(earlier_flags.unwrap_or_default());
    let (flags, hints) = record::reading_again(flags, earlier);
    let files = import::read_files(sources)?;
    let read = import::import_bytes(&files, &hints)?;
    let imported = read.numbered_like(earlier, &local);
    if !force {
        if let Some(baseline) = baseline
            && let Some(kind) = import::missing_kind(baseline, &imported)
        {
            return Err(ReimportError::KindMissing(kind));
        }
        // `--tree` reads children either into parts lists or below positions. The two give other
        // ids, so after a switch the project's edits would lose their entries.
        let has_lists = !imported.lists().is_empty();
        if is_tree_given && has_lists != had_lists {
            return Err(ReimportError::OtherShape);
        }
        let is_edited = baseline.is_none_or(|baseline| all_items(baseline) != all_items(&local));
        if has_lists && !had_lists && is_edited && loses_materials(earlier, &imported) {
            return Err(ReimportError::NowATree);
        }
    }

    let update = Update::of(&local, baseline, &imported)?;
    document.save(&update.project, OnConflict::Refuse)?;
    let sources = record::Source::list(&files);
    let record_text = record::text(document.main_path(), &imported, &flags, &sources);
    project_file::write(&record_path, record_text.as_bytes(), true)
        .map_err(ReimportError::RecordNotWritten)?;
    Ok(Reimported {
        update,
        notes: read.notes,
        missing_record: baseline.is_none().then_some(record_path),
    })
}

/// Tells whether some material of the earlier import has another id or none in the later one.
fn loses_materials(earlier: &Project, later: &Project) -> bool {
    let mut ids = earlier.ids(EntryKind::Material).into_iter();
    ids.any(|id| {
        later
            .entry_named(EntryKind::Material, earlier.code(id))
            .is_none()
    })
}
