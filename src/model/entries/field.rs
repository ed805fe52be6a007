//! Converts between an entry's typed fields and the plain values of a file or a form.
//!
//! The Rust type of a field decides how it is read and written: each such type implements
//! [`Field`], here or in `compound.rs`. `schema.rs` says which field a key stands for.

use std::borrow::Cow;
use std::sync::Arc;

use jiff::civil::Date;
use rust_decimal::Decimal;

use super::records::{Calculation, Constraint, RuleKind, Select};
use super::schema::{EntryId, EntryKind, Reference};
use super::shape::Shape;
use super::task::TaskKind;
use super::value::Value;
use crate::model::finding_kind::{FindingKind, Level};
use crate::model::names::Names;
use crate::model::problem::{Problem, ValuePart};
use crate::model::project::Project;
use crate::model::spelling::renamed_in;
use crate::util::text::did_you_mean;

/// The outcome of writing a field, with all that is wrong with the value.
pub(in crate::model) type WriteResult = Result<(), Vec<Problem>>;

/// A field of an entry, which can be read and written as a plain value.
pub trait Field {
    fn shape(&self) -> Shape;
    /// Returns its value, or `None` if it is not set. The project gives the codes of typed ids.
    fn read<'a>(&'a self, project: &'a Project) -> Option<Value<'a>>;
    /// Sets its value, where `None` means "not set". After a failure, the field may be half
    /// written.
    fn write(&mut self, value: Option<Value>, names: &Names) -> WriteResult;

    /// Returns the entries that it names outside of formulas.
    fn references(&self) -> Vec<EntryId> {
        Vec::new()
    }

    /// Whether it names the other entry, in a formula or outside.
    fn names(&self, other: EntryId) -> bool {
        self.references().contains(&other)
            || self
                .constraints()
                .iter()
                .any(|constraint| constraint.names(other))
    }

    /// Stops naming an entry that is being removed. Returns false where that would silently change
    /// which vehicles the field stands for; the removal is then refused.
    fn release(&mut self, _other: EntryId) -> bool {
        false
    }

    /// Returns its formula, if it is a single one.
    fn constraint(&self) -> Option<&Constraint> {
        None
    }

    /// Returns all its formulas.
    fn constraints(&self) -> Vec<&Constraint> {
        Vec::from_iter(self.constraint())
    }

    /// Returns its value with the text that `text` gives for each formula, or `None` if it holds no
    /// formulas.
    fn respell(
        &self,
        _project: &Project,
        text: &dyn Fn(&Constraint) -> String,
    ) -> Option<Value<'static>> {
        self.constraint()
            .map(|constraint| Value::Text(text(constraint).into()))
    }

    /// Returns its value with a new code for an entry, or `None` if it names none in text. In
    /// `project`, that entry must still have its old code.
    fn with_renamed(&self, project: &Project, id: EntryId, code: &str) -> Option<Value<'static>> {
        self.respell(project, &|constraint| {
            renamed_in(project, constraint, id, code)
        })
    }
}

/// Implements [`Field`] for a type that names no other entry. It takes the type, its shape, how to
/// read it, and match arms that turn an `Option<Value>` into it.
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

            fn write(&mut self, value: Option<Value>, _: &Names) -> WriteResult {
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
plain_field!(Vec<String>, Shape::Texts,
    |texts| Some(Value::List(texts.iter().map(Cow::from).collect())),
    Some(Value::List(texts)) => texts.into_iter().map(Cow::into_owned).collect(),
    None => Vec::new());
plain_field!(bool, Shape::Flag, |flag| Some(Value::Flag(*flag)),
    Some(Value::Flag(flag)) => flag);
plain_field!(Decimal, Shape::Number, |number| Some(Value::Number(*number)),
    Some(Value::Number(number)) => number);
plain_field!(Option<Date>, Shape::Date, |date| date.map(Value::Date),
    Some(Value::Date(date)) => Some(date), None => None);

/// Implements [`Field`] for a type that is written as one of a few words, given pairs of a word and
/// its value.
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

            fn write(&mut self, value: Option<Value>, _: &Names) -> WriteResult {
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

choice_field!(Option<TaskKind>, TaskKind::NAMED);

/// Returns the value that is paired with `word`.
fn choose<T: Copy>(word: &str, choices: &[(&str, T)]) -> Result<T, Vec<Problem>> {
    if let Some(&(_, choice)) = choices.iter().find(|(known, _)| *known == word) {
        return Ok(choice);
    }
    let words: Vec<_> = choices.iter().map(|&(word, _)| word).collect();
    let message = format!("`{word}` is none of: {}", words.join(", "));
    Err(vec![Problem::new(message).help(did_you_mean(word, words))])
}

impl<R: Reference> Field for Option<R> {
    fn shape(&self) -> Shape {
        Shape::Reference(R::KINDS)
    }

    fn read<'a>(&'a self, project: &'a Project) -> Option<Value<'a>> {
        self.map(|id| project.code(id).into())
    }

    fn write(&mut self, value: Option<Value>, names: &Names) -> WriteResult {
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
        // The option of a rule, or a start or stop code, decides which vehicles are meant.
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

    fn write(&mut self, value: Option<Value>, names: &Names) -> WriteResult {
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

    fn write(&mut self, value: Option<Value>, names: &Names) -> WriteResult {
        *self = None;
        if value.is_some() {
            self.insert(Vec::new()).write(value, names)?;
        }
        Ok(())
    }

    fn references(&self) -> Vec<EntryId> {
        self.as_ref().map_or_else(Vec::new, Field::references)
    }

    fn release(&mut self, other: EntryId) -> bool {
        // An emptied list would make the entry apply to no vehicle.
        self.as_mut()
            .is_some_and(|ids| ids.release(other) && !ids.is_empty())
    }
}

/// Implements [`Field`] for a type that holds an `Option<Constraint>`, given the way to that.
macro_rules! formula_field {
    ($type:ty, |$me:ident| $constraint:expr, arithmetic: $arithmetic:expr) => {
        impl Field for $type {
            fn shape(&self) -> Shape {
                Shape::Formula
            }

            fn read<'a>(&'a self, _: &'a Project) -> Option<Value<'a>> {
                self.constraint()
                    .map(|constraint| constraint.text.as_str().into())
            }

            fn write(&mut self, value: Option<Value>, names: &Names) -> WriteResult {
                let $me = self;
                $constraint = match value {
                    Some(Value::Text(text)) => Some(names.parse(&text, $arithmetic)?),
                    None => None,
                    Some(_) => return Err(Shape::Formula.mismatch()),
                };
                Ok(())
            }

            fn constraint(&self) -> Option<&Constraint> {
                let $me = self;
                $constraint.as_ref()
            }
        }
    };
}

formula_field!(Option<Constraint>, |field| *field, arithmetic: false);
formula_field!(Calculation, |field| field.0, arithmetic: true);
