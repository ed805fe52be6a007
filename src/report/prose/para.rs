//! A paragraph of text whose pieces have roles in place of colours. Reports are written as such
//! paragraphs, so that the terminal UI and the commands share their words.
//!
//! A paragraph is built by chaining: `Para::of(Role::Error, "gap").plain(" at ")`. This file has
//! the methods for text and layout. Those that speak of a project are in `phrases` and `formulas`.

use unicode_width::UnicodeWidthStr;

use crate::model::{EntryId, Level};
use crate::util::text::{printable, thousands};

/// The most items that [`Para::series`] names.
const MAX_ITEMS_IN_SERIES: usize = 12;

/// What a piece of text is. The module `look` says how each role is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Plain,
    Strong,
    Dim,
    /// The text is the id of an option.
    Option,
    /// The text is an operator in a formula.
    Operator,
    /// The text is the part of a formula that causes a finding.
    Blamed,
    /// The text is the part of a formula to look at, such as a corrected word.
    Marked,
    /// The text names a key to press.
    Key,
    Error,
    Warning,
    Good,
}

impl From<Level> for Role {
    fn from(level: Level) -> Self {
        match level {
            Level::Error => Self::Error,
            Level::Warning => Self::Warning,
            Level::Off => Self::Dim,
        }
    }
}

/// A run of text with one role. The text has no control characters, so it is safe to print.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Piece {
    pub text: String,
    pub role: Role,
}

/// A paragraph that has not been broken into lines yet.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Para {
    pub pieces: Vec<Piece>,
    /// When it is wrapped, all lines but the first are indented by this many cells.
    pub hang: usize,
    /// This is the entry that the paragraph is about. The terminal UI can jump there.
    pub link: Option<EntryId>,
    /// This is true for a drawing, which is cut off where other text would be wrapped.
    pub is_rigid: bool,
}

impl Para {
    pub fn new() -> Self {
        Self::default()
    }

    pub fn of(role: Role, text: impl AsRef<str>) -> Self {
        Self::new().push(role, text)
    }

    /// Appends text in this role. Characters that are not safe to print are replaced.
    pub fn push(mut self, role: Role, text: impl AsRef<str>) -> Self {
        let text = printable(text.as_ref());
        match self.pieces.last_mut() {
            Some(last) if last.role == role => last.text.push_str(&text),
            _ => self.pieces.push(Piece {
                text: text.into_owned(),
                role,
            }),
        }
        self
    }

    pub fn plain(self, text: impl AsRef<str>) -> Self {
        self.push(Role::Plain, text)
    }

    pub fn dim(self, text: impl AsRef<str>) -> Self {
        self.push(Role::Dim, text)
    }

    /// Appends the text of another paragraph. Its indentation and its link are dropped.
    pub fn then(mut self, other: Self) -> Self {
        for piece in other.pieces {
            self = self.push(piece.role, piece.text);
        }
        self
    }

    /// Appends the items with commas between them, and the conjunction before the last. A long
    /// series is cut short, and ends as in "and 5 more".
    pub fn series(mut self, items: impl ExactSizeIterator<Item = Self>, conjunction: &str) -> Self {
        let left_out = items.len().saturating_sub(MAX_ITEMS_IN_SERIES);
        let more =
            (left_out > 0).then(|| Self::of(Role::Dim, format!("{} more", thousands(left_out))));
        let count = items.len().min(MAX_ITEMS_IN_SERIES + 1);
        for (index, item) in items.take(MAX_ITEMS_IN_SERIES).chain(more).enumerate() {
            if index > 0 && index + 1 == count {
                self = self.plain(format!(" {conjunction} "));
            } else if index > 0 {
                self = self.plain(", ");
            }
            self = self.then(item);
        }
        self
    }

    /// Makes all further lines start below the present end of the text.
    pub fn hanging(self) -> Self {
        Self {
            hang: self.width(),
            ..self
        }
    }

    /// Indents all lines by this many blanks.
    pub fn indented(self, blanks: usize) -> Self {
        Self {
            hang: self.hang + blanks,
            link: self.link,
            ..Self::of(Role::Plain, " ".repeat(blanks)).then(self)
        }
    }

    /// Replaces the first two blanks by the cursor's sign, if the paragraph starts with them.
    pub fn with_cursor(mut self) -> Self {
        if let Some(first) = self.pieces.first_mut()
            && first.text.starts_with("  ")
        {
            first.text.drain(..2);
            let cursor = Piece {
                text: "› ".into(),
                role: Role::Key,
            };
            self.pieces.insert(0, cursor);
        }
        self
    }

    /// Appends blanks until the paragraph is at least this wide.
    pub fn padded(self, width: usize) -> Self {
        let blanks = width.saturating_sub(self.width());
        self.plain(" ".repeat(blanks))
    }

    /// Notes the entry that the paragraph is about.
    pub fn linked(self, id: impl Into<EntryId>) -> Self {
        Self {
            link: Some(id.into()),
            ..self
        }
    }

    /// Gives all the text so far this role.
    pub fn with_role(mut self, role: Role) -> Self {
        for piece in &mut self.pieces {
            piece.role = role;
        }
        self
    }

    /// Returns the width in terminal cells, without wrapping.
    pub fn width(&self) -> usize {
        self.pieces.iter().map(|piece| piece.text.width()).sum()
    }

    /// Returns the text without its roles.
    pub fn text(&self) -> String {
        self.pieces
            .iter()
            .map(|piece| piece.text.as_str())
            .collect()
    }
}
