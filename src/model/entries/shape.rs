//! What sort of value a key takes, and how such a value is read from what someone typed into a form
//! or on the command line.

use std::borrow::Cow;

use jiff::civil::Date;
use rust_decimal::Decimal;

use super::schema::EntryKind;
use super::value::{INCLUDE_PREFIX, StatementText, Value};
use crate::formula::{Scalar, is_range_name, parse_number};
use crate::model::problem::Problem;

/// The sort of value that a key takes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shape {
    Text,
    /// A list of texts that are not looked up.
    Texts,
    Flag,
    Date,
    Number,
    Formula,
    /// The text of a variant table, which has a line for each row.
    Table,
    /// The values of a variable.
    Scalars,
    /// The statements of a selection.
    Statements,
    /// The named numbers of a material.
    Properties,
    /// One of these words.
    Choice(Vec<&'static str>),
    /// The id of an entry of one of these kinds.
    Reference(&'static [EntryKind]),
    /// A list of ids of entries of these kinds.
    References(&'static [EntryKind]),
}

impl Shape {
    /// Reads what someone typed. Blank text gives `None`, which means "not set". Names and formulas
    /// are not checked here.
    pub fn parse<'a>(&self, typed: &'a str) -> Result<Option<Value<'a>>, Problem> {
        let text = typed.trim();
        if text.is_empty() {
            return Ok(None);
        }
        Ok(Some(match self {
            // A formula is not trimmed, so that an error's place is its place in the editor.
            Self::Formula | Self::Table => typed.into(),
            Self::Text | Self::Choice(_) | Self::Reference(_) => text.into(),
            Self::Texts | Self::References(_) => {
                Value::List(split_list(text, &[',', ';']).map(unquoted).collect())
            }
            Self::Scalars => Value::Scalars(parse_scalars(text)),
            Self::Statements => {
                Value::Statements(split_list(text, &[';']).map(parse_statement).collect())
            }
            Self::Properties => {
                let properties = split_list(text, &[',', ';']).map(parse_property);
                Value::Properties(properties.collect::<Result<_, _>>()?)
            }
            Self::Flag if matches!(text, "yes" | "no") => Value::Flag(text == "yes"),
            Self::Flag => return Err(Problem::new("expected yes or no")),
            Self::Date => Value::Date(parse_date(text)?),
            Self::Number => Value::Number(Decimal::from_str_exact(text).map_err(|_| {
                Problem::new(format!("`{text}` is not a number"))
                    .help("write it like 2.5".to_owned())
            })?),
        }))
    }

    /// Returns the problem of a value that does not have this shape.
    pub(in crate::model) fn mismatch(&self) -> Vec<Problem> {
        vec![Problem::new(format!("expected {}", self.description()))]
    }

    /// Says how such a value is written in a project file, in words that can follow "expected".
    pub fn description(&self) -> &'static str {
        match self {
            Self::Text | Self::Choice(_) => "text in quotes",
            Self::Formula => "a formula in quotes",
            Self::Table => "a table between triple quotes, with a line for each row",
            Self::Scalars => "a list of numbers or texts, such as [1679, 1835]",
            Self::Statements => "a list such as [\"A -> B\", { include = \"other\" }]",
            Self::Properties => "numbers by name, such as { weight = 1.4 }",
            Self::Reference(_) => "an id in quotes",
            Self::Texts | Self::References(_) => "a list of ids, such as [\"A\", \"B\"]",
            Self::Flag => "true or false, without quotes",
            Self::Date => "a date without quotes, such as 2027-01-31",
            Self::Number => "a number without quotes, such as 2.5",
        }
    }
}

/// Reads a date that is written as YYYY-MM-DD.
pub fn parse_date(text: &str) -> Result<Date, Problem> {
    match text.parse::<Date>() {
        // jiff also accepts a date with a time, and would drop the time unseen.
        Ok(date) if date.to_string() == text => Ok(date),
        _ => Err(Problem::new(format!("`{text}` is not a date"))
            .help("write it like 2027-01-31".to_owned())),
    }
}

fn parse_statement(text: &str) -> StatementText {
    match text.strip_prefix(INCLUDE_PREFIX) {
        Some(id) => StatementText::Include(id.trim().into()),
        None => StatementText::Formula(text.into()),
    }
}

/// Reads the values of a variable. They are numbers if all of them are, and none is quoted or has a
/// leading zero. Otherwise all are texts. Only ranges and [`Scalar::UNSPECIFIED`] can stand among
/// numbers.
fn parse_scalars(typed: &str) -> Vec<Scalar> {
    let items = || split_list(typed, &[',', ';']);
    let as_number = |item: &str| {
        if item == Scalar::UNSPECIFIED || is_range_name(item) {
            return Some(Scalar::Text(item.into()));
        }
        let number = parse_number(item).filter(|number| number.to_string() == item);
        number.map(Scalar::Number)
    };
    match items().map(as_number).collect() {
        Some(numbers) => numbers,
        None => items()
            .map(|item| Scalar::Text(unquoted(item).into()))
            .collect(),
    }
}

fn parse_property(item: &str) -> Result<(String, Decimal), Problem> {
    if let Some((name, number)) = item.rsplit_once('=')
        && let Some(number) = parse_number(number.trim())
    {
        return Ok((unquoted(name.trim()).into(), number));
    }
    Err(Problem::new(format!("`{item}` is no property"))
        .help("write them like weight = 1.4, bore = 92".to_owned()))
}

/// Splits at the separators and line breaks that stand outside double quotes. The items are trimmed
/// and keep their quotes, and empty ones are left out.
fn split_list<'a>(text: &'a str, separators: &[char]) -> impl Iterator<Item = &'a str> {
    let mut quoted = false;
    let items = text.split(move |c| {
        quoted ^= c == '"';
        !quoted && (c == '\n' || separators.contains(&c))
    });
    items.map(str::trim).filter(|item| !item.is_empty())
}

/// Removes the quotes around an item of a list, if it has any. Within them, `""` stands for `"`.
fn unquoted(item: &str) -> Cow<'_, str> {
    match item
        .strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'))
    {
        Some(inner) => inner.replace("\"\"", "\"").into(),
        None => item.into(),
    }
}
