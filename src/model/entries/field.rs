//! Converts between an entry's typed fields and the plain values of a file or a form.

use std::borrow::Cow;
use std::sync::Arc;

use jiff::civil::Date;
use rust_decimal::Decimal;

use super::compound::{self, StatementText};
use super::records::{Calculation, Constraint, RuleKind, Select};
use super::schema::{EntryId, EntryKind, Reference};
use crate::formula::{Scalar, parse_number};
use crate::model::finding_kind::{FindingKind, Level};
use crate::model::names::Names;
use crate::model::problem::{Problem, ValuePart};
use crate::model::project::Project;
use crate::util::text::did_you_mean;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Value<'a> {
    Text(Cow<'a, str>),
    List(Vec<Cow<'a, str>>),
    Flag(bool),
    Date(Date),
    Number(Decimal),
    Scalars(Vec<Scalar>),
    Statements(Vec<StatementText>),
    Properties(Vec<(String, Decimal)>),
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

/// As a form shows it. [`Shape::parse`] reads it back.
impl std::fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Text(text) => f.write_str(text),
            Self::List(items) => {
                let items: Vec<_> = items.iter().map(|item| list_item(item)).collect();
                f.write_str(&items.join(", "))
            }
            Self::Flag(flag) => f.write_str(if *flag { "yes" } else { "no" }),
            Self::Date(date) => date.fmt(f),
            Self::Number(number) => number.fmt(f),
            Self::Scalars(all) => {
                let item = |value: &Scalar| match value {
                    Scalar::Text(text) if parse_number(text).is_some() => format!("\"{text}\""),
                    _ => list_item(&value.to_string()).into_owned(),
                };
                f.write_str(&all.iter().map(item).collect::<Vec<_>>().join(", "))
            }
            Self::Statements(all) => f.write_str(
                &all.iter()
                    .map(StatementText::to_string)
                    .collect::<Vec<_>>()
                    .join("; "),
            ),
            Self::Properties(all) => f.write_str(
                &all.iter()
                    .map(|(name, number)| format!("{} = {number}", list_item(name)))
                    .collect::<Vec<_>>()
                    .join(", "),
            ),
        }
    }
}

fn list_item(item: &str) -> Cow<'_, str> {
    if item.contains([',', ';', '"', '\n']) || item.trim() != item {
        format!("\"{}\"", item.replace('"', "\"\"")).into()
    } else {
        item.into()
    }
}

pub(in crate::model) fn unquoted(item: &str) -> Cow<'_, str> {
    item.strip_prefix('"')
        .and_then(|rest| rest.strip_suffix('"'))
        .map_or(item.into(), |inner| inner.replace("\"\"", "\"").into())
}

/// The items between separators that stand outside double quotes. They keep their quotes.
pub(in crate::model) fn split_list<'a>(
    text: &'a str,
    separators: &[char],
) -> impl Iterator<Item = &'a str> {
    let mut quoted = false;
    let items = text.split(move |c| {
        quoted ^= c == '"';
        !quoted && (c == '\n' || separators.contains(&c))
    });
    items.map(str::trim).filter(|item| !item.is_empty())
}

/// What sort of value a key takes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shape {
    Text,
    Texts,
    Flag,
    Date,
    Number,
    Formula,
    Scalars,
    Statements,
    Properties,
    Choice(Vec<&'static str>),
    Reference(&'static [EntryKind]),
    References(&'static [EntryKind]),
}

impl Shape {
    /// Reads what someone typed. Nothing typed means "not set".
    pub fn parse<'a>(&self, typed: &'a str) -> Result<Option<Value<'a>>, Problem> {
        let text = typed.trim();
        Ok(Some(match self {
            _ if text.is_empty() => return Ok(None),
            // Untrimmed, so that an error's place is its place in the editor.
            Self::Formula => typed.into(),
            Self::Text | Self::Choice(_) | Self::Reference(_) => text.into(),
            Self::Texts | Self::References(_) => {
                Value::List(split_list(text, &[',', ';']).map(unquoted).collect())
            }
            Self::Scalars => Value::Scalars(compound::parse_scalars(text)),
            Self::Statements => Value::Statements(compound::parse_clauses(text)),
            Self::Properties => Value::Properties(compound::parse_properties(text)?),
            Self::Flag if matches!(text, "yes" | "no") => Value::Flag(text == "yes"),
            Self::Flag => return Err(Problem::new("expected yes or no")),
            Self::Date => Value::Date(parse_date(text)?),
            Self::Number => Value::Number(Decimal::from_str_exact(text).map_err(|_| {
                Problem::new(format!("`{text}` is not a number"))
                    .help("write it like 2.5".to_owned())
            })?),
        }))
    }

    pub(in crate::model) fn mismatch(&self) -> Vec<Problem> {
        vec![Problem::new(format!("expected {}", self.description()))]
    }

    pub fn description(&self) -> &'static str {
        match self {
            Self::Text | Self::Choice(_) => "text in quotes",
            Self::Formula => "a formula in quotes",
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

pub fn parse_date(text: &str) -> Result<Date, Problem> {
    // jiff also takes times and other forms, which would be dropped unseen.
    let parsed = text
        .parse::<Date>()
        .ok()
        .filter(|date| date.to_string() == text);
    parsed.ok_or_else(|| {
        Problem::new(format!("`{text}` is not a date")).help("write it like 2027-01-31".to_owned())
    })
}

pub(in crate::model) type Written = Result<(), Vec<Problem>>;

pub trait Field {
    fn shape(&self) -> Shape;
    fn read<'a>(&'a self, project: &'a Project) -> Option<Value<'a>>;
    fn write(&mut self, value: Option<Value>, names: &Names) -> Written;

    /// The entries that it names outside of formulas.
    fn references(&self) -> Vec<EntryId> {
        Vec::new()
    }

    fn names(&self, other: EntryId) -> bool {
        self.references().contains(&other)
            || self
                .constraints()
                .iter()
                .any(|constraint| constraint.names(other))
    }

    /// Stops naming an entry that is being removed. Says no where that would silently change
    /// which vehicles the field stands for.
    fn release(&mut self, _other: EntryId) -> bool {
        false
    }

    fn constraint(&self) -> Option<&Constraint> {
        None
    }

    fn constraints(&self) -> Vec<&Constraint> {
        Vec::from_iter(self.constraint())
    }

    /// Its value with other texts for its formulas; `None` if it has none.
    fn respell(
        &self,
        _project: &Project,
        text: &dyn Fn(&Constraint) -> String,
    ) -> Option<Value<'static>> {
        self.constraint()
            .map(|constraint| Value::Text(text(constraint).into()))
    }
}

/// A field that takes one variant of [`Value`].
macro_rules! plain_field {
    ($type:ty, $shape:expr, |$me:ident| $read:expr, $($value:pat => $written:expr),+) => {
        impl Field for $type {
            fn shape(&self) -> Shape {
                $shape
            }

            fn read<'a>(&'a self, _: &'a Project) -> Option<Value<'a>> {
                let $me = self;
                $read
            }

            fn write(&mut self, value: Option<Value>, _: &Names) -> Written {
                *self = match value {
                    $($value => $written,)+
                    _ => return Err(self.shape().mismatch()),
                };
                Ok(())
            }
        }
    };
}

plain_field!(Arc<str>, Shape::Text, |id| (!id.is_empty()).then(|| (**id).into()),
    Some(Value::Text(text)) => text.into(), None => "".into());
plain_field!(Option<String>, Shape::Text, |text| text.as_deref().map(Value::from),
    Some(Value::Text(text)) => Some(text.into_owned()), None => None);
plain_field!(Vec<String>, Shape::Texts, |all| Some(Value::List(all.iter().map(Cow::from).collect())),
    Some(Value::List(all)) => all.into_iter().map(Cow::into_owned).collect(), None => Vec::new());
plain_field!(bool, Shape::Flag, |flag| Some(Value::Flag(*flag)),
    Some(Value::Flag(flag)) => flag);
plain_field!(Decimal, Shape::Number, |number| Some(Value::Number(*number)),
    Some(Value::Number(number)) => number);
plain_field!(Option<Date>, Shape::Date, |date| date.map(Value::Date),
    Some(Value::Date(date)) => Some(date), None => None);

/// A field that takes one of a few words.
macro_rules! choice_field {
    ($type:ty, $choices:expr) => {
        impl Field for $type {
            fn shape(&self) -> Shape {
                Shape::Choice($choices.iter().map(|&(word, _)| word).collect())
            }

            fn read<'a>(&'a self, _: &'a Project) -> Option<Value<'a>> {
                $choices
                    .iter()
                    .find(|(_, choice)| choice == self)
                    .map(|&(word, _)| word.into())
            }

            fn write(&mut self, value: Option<Value>, _: &Names) -> Written {
                *self = match value {
                    Some(Value::Text(word)) => choose(&word, &$choices)?,
                    None => Self::default(),
                    Some(_) => return Err(self.shape().mismatch()),
                };
                Ok(())
            }
        }
    };
}

choice_field!(
    Select,
    [("one", Select::One), ("at-most-one", Select::AtMostOne)]
);
choice_field!(
    RuleKind,
    [
        ("constraint", RuleKind::Constraint),
        ("constructibility", RuleKind::Constructibility),
        ("supplementing", RuleKind::Supplementing),
    ]
);
choice_field!(
    Option<FindingKind>,
    FindingKind::ALL.map(|kind| (kind.name(), Some(kind)))
);
choice_field!(
    Option<Level>,
    Level::ALL.map(|level| (level.name(), Some(level)))
);

fn choose<T: Copy>(word: &str, choices: &[(&str, T)]) -> Result<T, Vec<Problem>> {
    let words = || choices.iter().map(|&(word, _)| word);
    choices
        .iter()
        .find(|(known, _)| *known == word)
        .map(|&(_, choice)| choice)
        .ok_or_else(|| {
            let message = format!(
                "`{word}` is none of: {}",
                words().collect::<Vec<_>>().join(", ")
            );
            vec![Problem::new(message).help(did_you_mean(word, words()))]
        })
}

impl<R: Reference> Field for Option<R> {
    fn shape(&self) -> Shape {
        Shape::Reference(R::KINDS)
    }

    fn read<'a>(&'a self, project: &'a Project) -> Option<Value<'a>> {
        self.map(|id| project.code(id).into())
    }

    fn write(&mut self, value: Option<Value>, names: &Names) -> Written {
        *self = match value {
            Some(Value::Text(code)) => Some(names.resolve(&code).map_err(|problem| vec![problem])?),
            None => None,
            Some(_) => return Err(self.shape().mismatch()),
        };
        Ok(())
    }

    fn references(&self) -> Vec<EntryId> {
        Vec::from_iter(self.map(Into::into))
    }

    fn release(&mut self, other: EntryId) -> bool {
        other.kind() != EntryKind::Option && self.take().is_some()
    }
}

impl<R: Reference> Field for Vec<R> {
    fn shape(&self) -> Shape {
        Shape::References(R::KINDS)
    }

    fn read<'a>(&'a self, project: &'a Project) -> Option<Value<'a>> {
        (!self.is_empty()).then(|| codes(self, project))
    }

    fn write(&mut self, value: Option<Value>, names: &Names) -> Written {
        let codes = match value {
            Some(Value::List(codes)) => codes,
            None => Vec::new(),
            Some(_) => return Err(self.shape().mismatch()),
        };
        let mut problems = Vec::new();
        self.clear();
        for (index, code) in codes.iter().enumerate() {
            match names.resolve(code) {
                Ok(id) => self.push(id),
                Err(problem) => problems.push(problem.in_part(ValuePart::Item(index))),
            }
        }
        if problems.is_empty() {
            Ok(())
        } else {
            Err(problems)
        }
    }

    fn references(&self) -> Vec<EntryId> {
        self.iter().map(|&id| id.into()).collect()
    }

    fn release(&mut self, other: EntryId) -> bool {
        self.retain(|&id| id.into() != other);
        true
    }
}

fn codes<'a>(ids: &[impl Reference], project: &'a Project) -> Value<'a> {
    Value::List(ids.iter().map(|&id| project.code(id).into()).collect())
}

/// A list where leaving it out means "all", and so differs from an empty one.
impl<R: Reference> Field for Option<Vec<R>> {
    fn shape(&self) -> Shape {
        Shape::References(R::KINDS)
    }

    fn read<'a>(&'a self, project: &'a Project) -> Option<Value<'a>> {
        self.as_ref().map(|ids| codes(ids, project))
    }

    fn write(&mut self, value: Option<Value>, names: &Names) -> Written {
        *self = None;
        value.map_or(Ok(()), |value| {
            self.insert(Vec::new()).write(Some(value), names)
        })
    }

    fn references(&self) -> Vec<EntryId> {
        self.as_ref().map_or_else(Vec::new, Field::references)
    }

    fn release(&mut self, other: EntryId) -> bool {
        self.as_mut()
            .is_some_and(|ids| ids.release(other) && !ids.is_empty())
    }
}

macro_rules! formula_field {
    ($type:ty, |$me:ident| $own:expr, arithmetic: $arithmetic:expr) => {
        impl Field for $type {
            fn shape(&self) -> Shape {
                Shape::Formula
            }

            fn read<'a>(&'a self, _: &'a Project) -> Option<Value<'a>> {
                self.constraint()
                    .map(|constraint| constraint.text.as_str().into())
            }

            fn write(&mut self, value: Option<Value>, names: &Names) -> Written {
                let $me = self;
                $own = match value {
                    Some(Value::Text(text)) => Some(names.parse(&text, $arithmetic)?),
                    None => None,
                    Some(_) => return Err(Shape::Formula.mismatch()),
                };
                Ok(())
            }

            fn constraint(&self) -> Option<&Constraint> {
                let $me = self;
                $own.as_ref()
            }
        }
    };
}

formula_field!(Option<Constraint>, |field| *field, arithmetic: false);
formula_field!(Calculation, |field| field.0, arithmetic: true);
