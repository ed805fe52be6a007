//! What is wrong with a value or an edit. The caller knows where it was typed and shows it there.

use std::ops::Range;

use super::entries::key::Key;
use super::entries::schema::EntryKind;

/// The part of a value that is at fault.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum ValuePart {
    #[default]
    Whole,
    Bytes(Range<usize>),
    Item(usize),
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}{}", help.as_ref().map(|help| format!("; {help}")).unwrap_or_default())]
pub struct Problem {
    pub message: String,
    pub help: Option<String>,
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

    pub fn missing(kind: EntryKind, key: Key) -> Self {
        Self::new(format!("{} needs `{}`", kind.a_noun(), key.name())).at(key)
    }

    pub fn help(self, help: impl Into<Option<String>>) -> Self {
        Self {
            help: help.into(),
            ..self
        }
    }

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
