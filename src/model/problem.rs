//! The error for a value, an entry of a project, or an edit that is refused.
//!
//! A problem knows at most the key and the part of its value that are at fault. The caller knows
//! where that was typed, in a file or a form, and shows it there.

use std::ops::Range;

use super::entries::key::Key;
use super::entries::schema::EntryKind;

/// The part of a value that is at fault.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum ValuePart {
    #[default]
    Whole,
    /// These bytes of a text, such as a name in a formula.
    Bytes(Range<usize>),
    /// The item of a list that has this index.
    Item(usize),
}

/// A message for the user about something that was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}{}", help.as_ref().map(|help| format!("; {help}")).unwrap_or_default())]
pub struct Problem {
    pub message: String,
    /// A hint at how to put it right.
    pub help: Option<String>,
    /// The key at fault, unless it is the entry or the edit as a whole.
    pub key: Option<Key>,
    pub part: ValuePart,
}

impl Problem {
    pub fn new(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            help: None,
            key: None,
            part: ValuePart::Whole,
        }
    }

    /// Returns the problem of an entry that lacks a required key.
    pub fn missing(kind: EntryKind, key: Key) -> Self {
        Self::new(format!("{} needs `{}`", kind.a_noun(), key.name())).at(key)
    }

    /// Returns the problem of a duplicate id. `holder` is the kind of the entry that has it
    /// already.
    pub(super) fn id_taken(holder: EntryKind, code: &str) -> Self {
        Self::new(format!("{} already has the id `{code}`", holder.a_noun())).at(Key::Id)
    }

    pub fn help(self, help: impl Into<Option<String>>) -> Self {
        Self {
            help: help.into(),
            ..self
        }
    }

    /// Returns the problem with this key as the one at fault.
    pub fn at(self, key: Key) -> Self {
        Self {
            key: Some(key),
            ..self
        }
    }

    pub fn in_part(self, part: ValuePart) -> Self {
        Self { part, ..self }
    }
}
