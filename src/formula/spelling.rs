//! Says how each notation spells a name or a value: as a plain word where that reads back as the
//! same name, and in quotes elsewhere.

use std::borrow::Cow;

use rust_decimal::Decimal;

use super::notation::Notation;
use super::value::{Compare, Scalar};

/// Tells the printer what an atom is called.
#[derive(Clone, Copy)]
pub enum Spelling<'a> {
    /// The atom is the option with this name.
    Option(&'a str),
    /// The atom says that the variable with this name has this value.
    Value(&'a str, &'a Scalar),
    /// The atom says that the variable with this name compares so with this number.
    Size(&'a str, Compare, Decimal),
}

/// SAP takes these for keywords in some places, so as names they are always quoted.
const SAP_WORDS: [&str; 8] = ["IF", "IN", "EQ", "NE", "LT", "LE", "GT", "GE"];

impl Notation {
    /// Returns a name as a formula must spell it, which is in quotes unless it is a plain word.
    pub fn spelled(self, name: &str) -> Cow<'_, str> {
        if self.is_plain(name) {
            Cow::Borrowed(name)
        } else if self == Self::Teamcenter && !name.contains('\'') {
            Cow::Owned(format!("'{name}'"))
        } else {
            Cow::Owned(format!("\"{name}\""))
        }
    }

    /// Returns a variable's value as a formula must spell it.
    pub fn spelled_value(self, value: &Scalar) -> String {
        match value {
            Scalar::Text(text)
                if matches!(self, Self::Keyword | Self::Sap) && !text.contains('\'') =>
            {
                format!("'{text}'")
            }
            Scalar::Text(text) if self == Self::Teamcenter && text == "ANY" => format!("'{text}'"),
            Scalar::Text(text) => self.spelled(text).into_owned(),
            Scalar::Number(number) => number.to_string(),
        }
    }

    /// Like [`Self::spelled`], but SAP writes the option `EXTRA=ABS` as a comparison, since it is
    /// one value of a characteristic that can have several.
    pub(super) fn spelled_option(self, name: &str) -> Cow<'_, str> {
        match name.split_once('=') {
            Some((characteristic, value))
                if self == Self::Sap && self.is_plain(characteristic) && !value.contains('\'') =>
            {
                Cow::Owned(format!("{characteristic} = '{value}'"))
            }
            _ => self.spelled(name),
        }
    }

    fn is_plain(self, name: &str) -> bool {
        if name.is_empty() || self.keyword(name).is_some() {
            return false;
        }
        let is_word = name.chars().all(|c| self.is_name_char(c));
        match self {
            Self::Odoo => {
                name.trim() == name
                    && !name.contains([',', ':', '\n'])
                    && !name.starts_with('\'')
                    && Some(name) != Self::MARKER.strip_suffix(':')
            }
            Self::Sap => {
                is_word
                    && !name.ends_with('.')
                    && !SAP_WORDS.iter().any(|word| word.eq_ignore_ascii_case(name))
            }
            // Windchill itself demands quotes around a name that begins with a digit.
            Self::Windchill => is_word && !name.starts_with(|c: char| c.is_ascii_digit()),
            _ => is_word,
        }
    }
}
