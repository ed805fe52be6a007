//! What an import must be told, because the sources cannot say it themselves.
//!
//! The command line gives these hints as `Flags`. Every step of the import reads them from the
//! import builder.

use super::layout::Answers;
use super::sheets::cells::{DateOrder, DecimalSign, ValidTo};
use crate::formula::Notation;

/// How the sources are to be read. The default leaves all that can be detected to the import.
#[derive(Clone, Debug, Default)]
pub struct Hints {
    /// The notation of the formulas. Sources that name another one are refused.
    pub notation: Option<Notation>,
    /// The notation to try first where neither `notation` nor the sources name one.
    pub usual_notation: Notation,
    /// What certain sheets and columns hold, whatever they look like.
    pub answers: Answers,
    pub valid_to: ValidTo,
    /// How to read `03/04/2027`. Without it, the other dates must settle that.
    pub dates: Option<DateOrder>,
    /// How to read `1,250`. Without it, the other numbers of the table must settle that.
    pub decimal: Option<DecimalSign>,
    pub tree: TreeReading,
}

/// Where the children go in a table of parts that has levels or parents.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum TreeReading {
    /// The columns and cells of each table decide.
    #[default]
    Auto,
    /// Children go into the parts list of the part above them.
    Lists,
    /// Children stand below the position above them, and serve all its variants.
    Positions,
    /// Only a column that is headed as levels or parents makes a tree. Chapter numbers, row groups,
    /// indents and headings do not.
    Flat,
    /// Updates a project that was imported before bomproof had parts lists, so that it keeps its
    /// shape. This is like `Positions`, but it makes up no names for nodes, keeps no doubts as
    /// entries, and ignores the headers that only imports with parts lists know.
    AsFirstImported,
}
