//! Brings a project up to new versions of the sources that it was imported from.

use std::path::PathBuf;

use super::{Document, OnConflict};
use crate::import::update::record;
use crate::import::{self, Flags, Note, TreeReading, Update};
use crate::model::{EntryKind, Problem};
use crate::project_file::{self, LoadError, SaveError};

pub struct Reimported {
    pub update: Update,
    pub notes: Vec<Note>,
    /// Set if the project had no record of its last import, which was expected at this path.
    pub missing_record: Option<PathBuf>,
}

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
    #[error("the last import had {}s and these sources have none; name the missing file, or remove them all with --force", .0.noun())]
    KindMissing(EntryKind),
    #[error(
        "with this --tree the project would get another shape, which its edits do not fit; import into a new file, or use --force"
    )]
    OtherShape,
    #[error("the project was updated, but not its record of the import: {0}")]
    RecordNotWritten(SaveError),
}

/// Merges the sources into the document's project, and saves it with a new record. `force` accepts
/// what would otherwise be refused as a likely mistake.
pub fn reimport(
    document: &mut Document,
    sources: &[PathBuf],
    given: Flags,
    force: bool,
) -> Result<Reimported, ReimportError> {
    let (old, record) = (
        document.project().clone(),
        record::path(document.main_path()),
    );
    let last = record
        .exists()
        .then(|| Document::open(&record))
        .transpose()?;
    let last = last.as_ref().map(Document::project);
    let base = last.unwrap_or(&old);

    let earlier = match record::flags(document.main_path()) {
        None if last.is_some() && !force => return Err(ReimportError::FlagsLost(record)),
        earlier => earlier.unwrap_or_default(),
    };
    let (had_lists, is_tree_given) = (!base.lists().is_empty(), given.tree.is_some());
    let mut flags = given.or(earlier);
    if flags.tree.is_none() && !had_lists {
        flags.tree = Some(TreeReading::AsFirstImported);
    }

    let hints = import::Hints {
        usual_notation: base.main_notation(),
        ..flags.hints()
    };
    let read = import::import(sources, &hints)?;
    let imported = read.numbered_like(base, &old);
    if !force {
        if let Some(kind) = last.and_then(|last| import::missing_kind(last, &imported)) {
            return Err(ReimportError::KindMissing(kind));
        }
        // The other reading has other ids, so the project's edits would lose their entries.
        if is_tree_given && had_lists == imported.lists().is_empty() {
            return Err(ReimportError::OtherShape);
        }
    }

    let update = Update::of(&old, last, &imported)?;
    document.save(&update.project, OnConflict::Refuse)?;
    project_file::write(&record, record::text(&imported, &flags).as_bytes(), true)
        .map_err(ReimportError::RecordNotWritten)?;
    Ok(Reimported {
        update,
        notes: read.notes,
        missing_record: last.is_none().then_some(record),
    })
}
