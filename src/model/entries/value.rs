//! The value of a key as plain data, and how a form shows it on one line.
//!
//! A value names other entries by their ids in text, and holds formulas as text. So it means the
//! same in any project. `shape.rs` reads back what is printed here.

use std::borrow::Cow;
use std::fmt;

use jiff::civil::Date;
use rust_decimal::Decimal;

use crate::formula::{Scalar, parse_number};

/// A form shows an included selection with this prefix. No formula can begin with it.
pub(super) const INCLUDE_PREFIX: &str = "include:";

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value<'a> {
    /// Free text, an id, a formula, or one of a few fixed words.
    Text(Cow<'a, str>),
    /// A list of ids.
    List(Vec<Cow<'a, str>>),
    Flag(bool),
    Date(Date),
    Number(Decimal),
    /// The values of a variable.
    Scalars(Vec<Scalar>),
    /// The statements of a selection.
    Statements(Vec<StatementText>),
    /// The named numbers of a material.
    Properties(Vec<(String, Decimal)>),
}

/// A statement of a selection as it is written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum StatementText {
    Formula(String),
    /// The id of another selection.
    Include(String),
}

impl<'a> From<&'a str> for Value<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(text.into())
    }
}

impl Value<'_> {
    pub fn into_owned(self) -> Value<'static> {
        match self {
            Self::Text(text) => Value::Text(text.into_owned().into()),
            Self::List(items) => Value::List(
                items
                    .into_iter()
                    .map(|item| item.into_owned().into())
                    .collect(),
            ),
            Self::Flag(flag) => Value::Flag(flag),
            Self::Date(date) => Value::Date(date),
            Self::Number(number) => Value::Number(number),
            Self::Scalars(all) => Value::Scalars(all),
            Self::Statements(all) => Value::Statements(all),
            Self::Properties(all) => Value::Properties(all),
        }
    }
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Text(text) => f.write_str(text),
            Self::List(items) => {
                let items: Vec<_> = items.iter().map(|item| quoted_if_needed(item)).collect();
                f.write_str(&items.join(", "))
            }
            Self::Flag(flag) => f.write_str(if *flag { "yes" } else { "no" }),
            Self::Date(date) => date.fmt(f),
            Self::Number(number) => number.fmt(f),
            Self::Scalars(scalars) => {
                let items: Vec<_> = scalars.iter().map(scalar_text).collect();
                f.write_str(&items.join(", "))
            }
            Self::Statements(statements) => {
                let items: Vec<_> = statements.iter().map(StatementText::to_string).collect();
                f.write_str(&items.join("; "))
            }
            Self::Properties(properties) => {
                let items: Vec<_> = properties
                    .iter()
                    .map(|(name, number)| format!("{} = {number}", quoted_if_needed(name)))
                    .collect();
                f.write_str(&items.join(", "))
            }
        }
    }
}

impl fmt::Display for StatementText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Formula(text) => f.write_str(text.trim().trim_end_matches(';')),
            Self::Include(id) => write!(f, "{INCLUDE_PREFIX} {id}"),
        }
    }
}

/// Prints a value of a variable. A text that looks like a number gets quotes, to stay a text.
fn scalar_text(scalar: &Scalar) -> String {
    match scalar {
        Scalar::Text(text) if parse_number(text).is_some() => format!("\"{text}\""),
        _ => quoted_if_needed(&scalar.to_string()).into_owned(),
    }
}

/// Quotes an item of a list as CSV does, if it would otherwise be split or trimmed when it is read.
fn quoted_if_needed(item: &str) -> Cow<'_, str> {
    if item.contains([',', ';', '"', '\n']) || item.trim() != item {
        format!("\"{}\"", item.replace('"', "\"\"")).into()
    } else {
        item.into()
    }
}
