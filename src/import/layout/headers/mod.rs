//! What a header says about its column, before any cell has been looked at.
//!
//! `words.rs` knows whole headers, such as "Part number". `stems.rs` knows the words that other
//! headers are made of, so that "Comp. Qty (CUn)" suggests a quantity. A suggestion counts only if
//! the cells fit it, which is for `evidence` to say.

mod stems;
mod words;

pub use stems::{HeaderWords, suggested_meaning};
pub use words::{fallback_words, is_fallback};

use super::columns::DerivedRole;
use crate::model::{EntryKind, Item, Key, Shape};

/// What a header says by itself. The kind of table settles the rest.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum HeaderMeaning {
    /// The header names a kind of entry. "Option" is the id in a table of options, for example, and
    /// the rule's option in a table of rules.
    Entry(EntryKind),
    /// The header names a key of the file format.
    Key(Key),
    /// The column has the name of the position, as opposed to that of the part.
    NodeName,
    /// The column has a material's property with this name.
    Property(String),
    /// The column has no key of its own, but keys are derived from it.
    Derived(DerivedRole),
    /// The column has the name of the project.
    Project,
    /// The column has the notation of the formulas.
    Notation,
    /// The user has said that the column is not to be read.
    Ignored,
}

impl HeaderMeaning {
    pub const PART: Self = Self::Key(Key::Part);
    pub const NAME: Self = Self::Key(Key::Name);
    pub const NUMBER: Self = Self::Key(Key::Id);
    pub const PARENT: Self = Self::Key(Key::Parent);
    pub const LEVEL: Self = Self::Key(Key::Level);
    pub const QUANTITY: Self = Self::Key(Key::Quantity);
    pub const WHEN: Self = Self::Key(Key::When);
    pub const POSITION: Self = Self::Entry(EntryKind::Node);
    pub const VARIANT: Self = Self::Entry(EntryKind::Material);
    pub const OPTION: Self = Self::Entry(EntryKind::Option);
    pub const FAMILY: Self = Self::Entry(EntryKind::Group);
    pub const TYPE: Self = Self::Entry(EntryKind::Type);

    /// Returns what the header means, or `None` if it is not known as a whole.
    pub fn of(header: &str) -> Option<Self> {
        if let Some((prefix, name)) = header.split_once(':')
            && matches!(folded(prefix).as_str(), "property" | "eigenschaft")
        {
            return Some(Self::Property(name.trim().into()));
        }
        // "Weight (kg)" and "Menge [Stk]" carry their unit.
        let without_unit = header.split(['(', '[']).next().unwrap_or(header);
        words::look_up(&folded(without_unit))
    }
}

/// Returns the form in which headers are compared: in lower case, with umlauts spelt out, and
/// without blanks and punctuation. "Gültig ab" becomes `gueltigab`.
pub fn folded(header: &str) -> String {
    let lower = header
        .to_lowercase()
        .replace('ä', "ae")
        .replace('ö', "oe")
        .replace('ü', "ue")
        .replace('ß', "ss");
    lower.chars().filter(|c| c.is_alphanumeric()).collect()
}

/// Returns the header that `export` gives the column with the ids of such entries.
pub fn id_header(kind: EntryKind) -> &'static str {
    match kind {
        // Other people's tables may have a column "Task", which means something else.
        EntryKind::Task => "release_task",
        _ => kind.table(),
    }
}

/// Tells whether the text is a known header. "Text" does not count, since any table may have that.
pub fn is_header_word(text: &str) -> bool {
    HeaderMeaning::of(text).is_some_and(|meaning| meaning != HeaderMeaning::Key(Key::Text))
}

/// Returns the keys that a table of such entries can have as columns. A variant table takes a sheet
/// of its own.
pub fn column_keys(kind: EntryKind) -> impl Iterator<Item = Key> {
    Item::keys(kind).filter(move |&key| kind.shape(key) != Shape::Table)
}
