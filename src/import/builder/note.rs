//! The lines of the summary in which an import tells the user what it did with the sources.

/// One line of an import's summary.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Note {
    pub topic: Topic,
    pub text: String,
}

/// What a note is about. The summary lists the notes in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Topic {
    /// The note says what was read, and how.
    Read,
    /// The sources left something open, and the import chose the likely meaning.
    Guessed,
    /// Rows or columns were left out.
    Ignored,
    /// Something may be a slip in the source or may have been misread, and could hide a finding.
    Doubt,
}
