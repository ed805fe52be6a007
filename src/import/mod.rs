//! Makes a project of tables and rule sets from other systems.
//!
//! Each source is read into plain items that remember where they came from. Whatever they name
//! without declaring it is declared, and then they are read like a project file.

mod builder;
pub mod export;
mod flags;
mod hierarchy;
mod items;
mod layout;
pub mod orders;
mod rule_sets;
pub mod sheets;
mod sources;
pub mod update;

#[cfg(test)]
mod tests;

pub use flags::Flags;
pub use hierarchy::tree_reading::TreeReading;
pub use layout::headers::Mapping;
pub use sources::is_source;
pub use update::merge::{Update, missing_kind};

use std::path::{Path, PathBuf};

use self::builder::ImportBuilder;
use self::items::{declare, tables};
use self::sheets::cells::{DateOrder, DecimalSign, ValidTo};
use self::update::numbering;
use crate::formula::Notation;
use crate::model::Project;
use crate::project_file::LoadError;

/// What the sources cannot say for themselves.
#[derive(Clone, Debug, Default)]
pub struct Hints {
    pub notation: Option<Notation>,
    /// For where neither `notation` nor the sources name one.
    pub usual_notation: Notation,
    pub columns: Vec<Mapping>,
    pub valid_to: ValidTo,
    pub dates: Option<DateOrder>,
    pub decimal: Option<DecimalSign>,
    pub tree: TreeReading,
}

pub struct Imported {
    pub project: Project,
    pub notes: Vec<Note>,
    numbered: Vec<numbering::Numbered>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    pub topic: Topic,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Topic {
    Read,
    Guessed,
    Ignored,
    /// It may be a slip in the source.
    Doubt,
}

pub fn import(paths: &[PathBuf], hints: &Hints) -> Result<Imported, LoadError> {
    import_bytes(&read_files(paths)?, hints)
}

pub fn read_files(paths: &[PathBuf]) -> Result<Vec<(&Path, Vec<u8>)>, LoadError> {
    let read = |path: &PathBuf| {
        crate::project_file::read_file(path)
            .map_err(|problem| vec![crate::project_file::Diagnostic::in_file(path, problem)])
    };
    paths
        .iter()
        .map(|path| Ok((path.as_path(), read(path)?)))
        .collect()
}

pub fn import_bytes(files: &[(&Path, Vec<u8>)], hints: &Hints) -> Result<Imported, LoadError> {
    let mut builder = ImportBuilder::new(hints);
    let (tables, rule_sets) = sources::gather(files, &mut builder);
    builder.refuse_if_wrong()?;
    tables::read_all(&tables, &mut builder);
    rule_sets
        .iter()
        .for_each(|rule_set| rule_set.read(&mut builder));
    builder.refuse_if_wrong()?;
    declare::what_is_named(&mut builder);
    builder.keep_doubts(files.iter().map(|&(path, _)| path));
    builder.finish()
}
