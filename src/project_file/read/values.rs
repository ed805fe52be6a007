//! Turns TOML's values into those of keys.

use std::borrow::Cow;

use jiff::civil::Date;
use rust_decimal::Decimal;
use toml::de::DeValue;

use crate::formula::Scalar;
use crate::model::{Problem, Shape, StatementText, Value};

pub fn unusable(value: &DeValue, shape: &Shape) -> Problem {
    let numeric = *shape == Shape::Number && (value.is_float() || value.is_integer());
    let wanted = if numeric {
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

/// `None` for what no key takes.
pub fn plain<'t>(value: &'t DeValue, shape: impl Fn() -> Shape) -> Option<Value<'t>> {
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
                Shape::Statements => Value::Statements(items.map(clause).collect::<Option<_>>()?),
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

fn scalar(value: &DeValue) -> Option<Scalar> {
    match value {
        DeValue::String(text) => Some(Scalar::Text(text.to_string())),
        DeValue::Integer(_) | DeValue::Float(_)
            if let Value::Number(number) = plain(value, || Shape::Number)? =>
        {
            Some(Scalar::Number(number))
        }
        _ => None,
    }
}

fn clause(value: &DeValue) -> Option<StatementText> {
    match value {
        DeValue::String(text) => Some(StatementText::Formula(text.to_string())),
        DeValue::Table(table) if table.len() == 1 => Some(StatementText::Include(
            table.get("include")?.get_ref().as_str()?.into(),
        )),
        _ => None,
    }
}
