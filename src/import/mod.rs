//! Makes a project from sources: the tables and rule sets that other systems export.
//!
//! Start reading at [`import_bytes`]. `sources` tells what kind of file each source is. A table
//! then goes through three steps:
//!
//! 1. [`sheets`] turns bytes into rows of cells, and knows nothing of what they mean.
//! 2. `layout` recognises the tables in a sheet: where each header is, what kind of entry the table
//!    holds, and what each column is.
//! 3. `items` turns the rows into items, which are entries as plain values with their ids in text.
//!    It hands the rows of parts to `hierarchy`, which arranges them as nodes and materials.
//!
//! A rule set needs only one step, in `rule_sets`. Both ways end in the `builder`, which collects
//! the items with their locations, the notes for the user and the errors. Whatever the items use
//! without declaring it is then declared, and they are validated like a project file.
//!
//! `hints` and `flags` hold what the user says about the sources, and `preview` shows what comes of
//! it. [`update`] merges a later import
//! into a project that has been edited since. [`export`] goes the other way, from a project to
//! tables, [`write_back`] puts a project's edits into copies of its sources, and [`orders`] reads
//! files of orders.

mod builder;
pub mod export;
mod family_cells;
mod flags;
mod hierarchy;
mod hints;
mod items;
mod layout;
pub mod orders;
mod preview;
mod rule_sets;
pub mod sheets;
mod sources;
pub mod update;
pub mod write_back;

#[cfg(test)]
mod tests;

pub use builder::{Imported, Note, Topic};
pub use family_cells::FamilyColumn;
pub use flags::Flags;
pub use hints::{Hints, TreeReading};
pub use layout::{Crosses, HeaderRow, Mapping, SheetChoice, SheetRole, Translation, WORD_MEANINGS};
pub use preview::{Answer, ColumnPreview, Preview, TablePreview, preview};
pub use sources::is_source;
pub use update::merge::{Update, missing_kind};

use std::path::{Path, PathBuf};

use self::builder::ImportBuilder;
use self::layout::TableKind;
use self::sources::Sources;
use crate::project_file::{Diagnostic, LoadError, read_file};

/// Reads the files at these paths, and makes one project of them all.
pub fn import(paths: &[PathBuf], hints: &Hints) -> Result<Imported, LoadError> {
    import_bytes(&read_files(paths)?, hints)
}

/// Returns each path with the bytes of its file. Fails at the first file that cannot be read.
pub fn read_files(paths: &[PathBuf]) -> Result<Vec<(&Path, Vec<u8>)>, LoadError> {
    let mut files = Vec::new();
    for path in paths {
        let bytes = read_file(path).map_err(|problem| vec![Diagnostic::in_file(path, problem)])?;
        files.push((path.as_path(), bytes));
    }
    Ok(files)
}

/// Makes one project of files that are already in memory. A path serves only to tell the format by
/// its extension, and to name the file in messages.
///
/// Each stage reports all the errors that it finds, but no later stage runs after an error.
pub fn import_bytes(files: &[(&Path, Vec<u8>)], hints: &Hints) -> Result<Imported, LoadError> {
    let mut builder = ImportBuilder::new(hints);
    let sources = sources::recognise(files, &mut builder);
    import_sources(sources, files, builder)
}

fn import_sources(
    mut sources: Sources,
    files: &[(&Path, Vec<u8>)],
    mut builder: ImportBuilder,
) -> Result<Imported, LoadError> {
    builder.stop_on_errors()?;

    sources
        .tables
        .retain(|table| table.layout.kind != TableKind::Unread);
    items::settle_notation(&sources.tables, &sources.rule_sets, &mut builder);
    builder.stop_on_errors()?;

    items::add_tables(&sources.tables, &sources.declared, &mut builder);
    items::declare_unknown_columns(&sources.tables, &mut builder);
    for rule_set in &sources.rule_sets {
        rule_set.read(&mut builder);
    }
    builder.stop_on_errors()?;

    items::refuse_if_nothing_to_check(&sources.tables, files, &mut builder);
    items::declare_used_names(&mut builder);
    items::add_variant_tables(&sources.tables, &mut builder);
    let paths: Vec<&Path> = files.iter().map(|&(path, _)| path).collect();
    builder.add_doubts_as_entries(&paths);
    builder.finish()
}
