//! Turns TOML's values into the model's plain values. Whether a value suits its key is checked
//! later, when the key is set.

use std::borrow::Cow;

use jiff::civil::Date;
use rust_decimal::Decimal;
use toml::de::DeValue;

use crate::formula::Scalar;
use crate::model::{Problem, Shape, StatementText, Value};

/// Returns the problem of a value that [`plain_value`] cannot convert, under a key of this shape.
pub fn unusable_value(value: &DeValue, shape: &Shape) -> Problem {
    let is_number = *shape == Shape::Number && (value.is_float() || value.is_integer());
    let wanted = if is_number {
        "a finite number of at most 28 digits"
    } else {
        shape.description()
    };
    Problem::new(format!("expected {wanted}"))
}

pub fn whole_number(value: &DeValue) -> Option<i64> {
    value
        .as_integer()
        .and_then(|number| i64::from_str_radix(number.as_str(), number.radix()).ok())
}

/// Converts a value, or returns `None` if no key takes such a value. `shape` gives the shape of its
/// key, which is only needed to tell what sort of list an array is.
pub fn plain_value<'t>(value: &'t DeValue, shape: impl Fn() -> Shape) -> Option<Value<'t>> {
    Some(match value {
        DeValue::String(text) => Value::Text(Cow::Borrowed(text)),
        DeValue::Boolean(flag) => Value::Flag(*flag),
        DeValue::Integer(number) => {
            Value::Number(Decimal::from_str_radix(number.as_str(), number.radix()).ok()?)
        }
        DeValue::Float(number) => Value::Number(
            Decimal::from_str_exact(number.as_str())
                .or_else(|_| Decimal::from_scientific(number.as_str()))
                .ok()?,
        ),
        DeValue::Datetime(moment) => {
            let day = moment.date.filter(|_| moment.time.is_none())?;
            Value::Date(Date::new(day.year as i16, day.month as i8, day.day as i8).ok()?)
        }
        DeValue::Array(items) => {
            let items = items.iter().map(|item| item.get_ref());
            match shape() {
                Shape::Scalars => Value::Scalars(items.map(scalar).collect::<Option<_>>()?),
                Shape::Statements => {
                    Value::Statements(items.map(statement).collect::<Option<_>>()?)
                }
                _ => Value::List(
                    items
                        .map(|item| item.as_str().map(Cow::Borrowed))
                        .collect::<Option<_>>()?,
                ),
            }
        }
        DeValue::Table(table) => {
            let properties = table.iter().map(|(name, item)| {
                Some((
                    name.get_ref().to_string(),
                    scalar(item.get_ref())?.number()?,
                ))
            });
            Value::Properties(properties.collect::<Option<_>>()?)
        }
    })
}

/// Converts a number or a text.
fn scalar(value: &DeValue) -> Option<Scalar> {
    match value {
        DeValue::String(text) => Some(Scalar::Text(text.to_string())),
        DeValue::Integer(_) | DeValue::Float(_)
            if let Value::Number(number) = plain_value(value, || Shape::Number)? =>
        {
            Some(Scalar::Number(number))
        }
        _ => None,
    }
}

/// Converts a statement of a selection, which is a formula or `{ include = "id" }`.
fn statement(value: &DeValue) -> Option<StatementText> {
    match value {
        DeValue::String(text) => Some(StatementText::Formula(text.to_string())),
        DeValue::Table(table) if table.len() == 1 => Some(StatementText::Include(
            table.get("include")?.get_ref().as_str()?.into(),
        )),
        _ => None,
    }
}
