//! Makes a project of tables and rule sets from other systems.
//!
//! Each source is read into plain items that remember where they came from. Whatever they name
//! without declaring it is declared, and then they are read like a project file.

pub(super) mod baseline;
mod cells;
mod columns;
mod declare;
mod dimacs;
mod flags;
mod found;
mod harvest;
mod headers;
mod hierarchy;
mod lists;
mod naming;
mod numbering;
mod provenance;
mod records;
mod relabel;
mod remarks;
mod rows;
mod slips;
mod sources;
mod table;
mod tree;
mod update;
mod uvl;

#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

pub(super) use cells::whole_number;
pub use cells::{DateOrder, DecimalSign, ValidTo};
pub use flags::Flags;
pub(super) use headers::folded;
pub use headers::{Mapping, own_header};
pub(super) use provenance::Provenance;
pub use sources::is_source;
pub use tree::TreeReading;
pub use update::{Update, missing_kind};

use self::harvest::Harvest;
use super::LoadError;
use crate::formula::Notation;
use crate::model::Project;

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

fn read_files(paths: &[PathBuf]) -> Result<Vec<(&Path, Vec<u8>)>, LoadError> {
    let read = |path: &PathBuf| {
        super::source::read_file(path)
            .map_err(|problem| vec![super::Diagnostic::in_file(path, problem)])
    };
    paths
        .iter()
        .map(|path| Ok((path.as_path(), read(path)?)))
        .collect()
}

pub fn import_bytes(files: &[(&Path, Vec<u8>)], hints: &Hints) -> Result<Imported, LoadError> {
    let mut harvest = Harvest::new(hints);
    let (tables, rule_sets) = sources::gather(files, &mut harvest);
    harvest.refuse_if_wrong()?;
    table::read_all(&tables, &mut harvest);
    rule_sets
        .iter()
        .for_each(|rule_set| rule_set.read(&mut harvest));
    harvest.refuse_if_wrong()?;
    declare::what_is_named(&mut harvest);
    harvest.keep_doubts(files.iter().map(|&(path, _)| path));
    harvest.finish()
}
