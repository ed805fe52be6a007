//! The result of an import, as the import builder returns it.

use super::location::{RepeatedRow, SourceLocation};
use super::note::Note;
use crate::model::{EntryKind, Item, Project};

/// A project that was made from sources, with the summary for the user.
pub struct Imported {
    pub project: Project,
    /// The notes, sorted by topic.
    pub notes: Vec<Note>,
    /// The ids that may depend on the order of rows. An update matches them to the earlier ones.
    pub(in crate::import) numbered: Vec<NumberedId>,
    /// Each item that the project was made of, with the row or line that it comes from.
    pub(in crate::import) origins: Vec<(Item, SourceLocation)>,
    pub(in crate::import) repeats: Vec<RepeatedRow>,
}

/// An id that consists of a stem and, if several entries share the stem, a running number. Examples
/// are `R7` for a rule, and `10-bolt` and `10-bolt-2` for materials.
#[derive(Clone, Debug)]
pub struct NumberedId {
    pub kind: EntryKind,
    pub id: String,
    pub stem: String,
    /// A material's part number. It must be written out whenever the id differs from it.
    pub part: Option<String>,
}

/// The stem of the ids of rules that their source does not name.
pub const RULE_STEM: &str = "R";
