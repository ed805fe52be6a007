//! Reads the numbers in imported tables, with a decimal point or comma, with separators between
//! thousands, and with a currency sign.

use rust_decimal::Decimal;

use super::units::{Dimension, Unit};
use crate::formula::parse_number;
use crate::import::sheets::sheet::Cell;
use crate::model::Problem;

/// The sign in front of a fraction. The other of the two may stand between thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalSign {
    Point,
    Comma,
}

/// Reads a number. `sign` matters only for a text such as `1,250`, which is a number with either
/// sign; without it, such a text is an error.
pub fn number(cell: &Cell, sign: Option<DecimalSign>) -> Result<Decimal, Problem> {
    let text = match cell {
        Cell::Number(number) => return Ok(*number),
        Cell::Date(date) => {
            return Err(
                Problem::new(format!("this is the date {date}, and no number"))
                    .help("Excel may have taken a number such as 2.5 for a date".to_owned()),
            );
        }
        Cell::Text(text) | Cell::Error(text) => without_currency(text),
    };
    let with_point = parse_with(text, DecimalSign::Point);
    let with_comma = parse_with(text, DecimalSign::Comma);
    if sign.is_none()
        && let (Some(a), Some(b)) = (with_point, with_comma)
        && a != b
    {
        let message = format!("`{text}` can be {a} or {b}, and the other numbers do not settle it");
        let help = "say which with `--decimal point` or `--decimal comma`";
        return Err(Problem::new(message).help(help.to_owned()));
    }
    let number = match sign {
        Some(DecimalSign::Comma) => with_comma.or(with_point),
        Some(DecimalSign::Point) | None => with_point.or(with_comma),
    };
    number.ok_or_else(|| Problem::new(format!("`{text}` is not a number")))
}

/// Reads a whole number that is not negative.
pub fn whole_number(cell: &Cell) -> Result<Decimal, Problem> {
    let number = number(cell, None)?;
    if number.is_integer() && !number.is_sign_negative() {
        Ok(number)
    } else {
        Err(Problem::new(format!("`{cell}` is not a whole number")))
    }
}

/// Returns the decimal sign that this cell proves, as `2,5` does.
pub fn decimal_sign(cell: &Cell) -> Option<DecimalSign> {
    let Cell::Text(text) = cell else { return None };
    let (digits, _) = split_unit(text);
    let fits = |sign| parse_with(without_currency(digits), sign).is_some();
    match (fits(DecimalSign::Point), fits(DecimalSign::Comma)) {
        (true, false) => Some(DecimalSign::Point),
        (false, true) => Some(DecimalSign::Comma),
        _ => None,
    }
}

/// Separates the number from its unit in texts such as `50 g`, `2x`, `x2` and `EUR 12`. Any other
/// text comes back whole.
pub(super) fn split_unit(text: &str) -> (&str, Option<Unit>) {
    let is_numeric = |c: char| c.is_ascii_digit() || c.is_whitespace() || ".,'/+-".contains(c);
    let Some(first_digit) = text.find(|c: char| c.is_ascii_digit()) else {
        return (text, None);
    };
    let (digits, unit) = match text.find(|c| !is_numeric(c)) {
        None => return (text, None),
        Some(end) if end > first_digit => (&text[..end], Unit::plausible(&text[end..])),
        Some(_) => {
            let start = text[..first_digit].trim_end_matches('-').len();
            let may_lead = |unit: &Unit| {
                matches!(unit.dimension(), Some(Dimension::Money | Dimension::Pieces))
            };
            (
                &text[start..],
                Unit::plausible(&text[..start]).filter(may_lead),
            )
        }
    };
    match unit {
        Some(unit) => (digits.trim(), Some(unit)),
        None => (text, None),
    }
}

/// Returns the text as a number, if it is one with this decimal sign.
fn parse_with(text: &str, sign: DecimalSign) -> Option<Decimal> {
    let (point, thousands) = match sign {
        DecimalSign::Point => ('.', ','),
        DecimalSign::Comma => (',', '.'),
    };
    let (whole, fraction) = text.split_once(point).unwrap_or((text, ""));
    let groups: Vec<&str> = whole
        .split([thousands, ' ', '\'', '\u{a0}', '\u{202f}'])
        .collect();
    if groups.len() > 1 && !are_thousands(&groups) {
        return None;
    }
    let mut plain = groups.concat();
    if !fraction.is_empty() {
        plain.push('.');
        plain.push_str(fraction);
    }
    parse_number(&plain).or_else(|| Decimal::from_scientific(&plain).ok())
}

/// Tells whether the groups of digits have the lengths that thousands have, as in `12 345 678`.
fn are_thousands(groups: &[&str]) -> bool {
    let first = groups[0].trim_start_matches(['-', '+']);
    (1..=3).contains(&first.len())
        && !first.starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3)
}

/// Removes a currency sign, which is there because Excel saves a cell to CSV as it shows it.
fn without_currency(text: &str) -> &str {
    text.trim_matches(|c: char| matches!(c, '€' | '$' | '£') || c.is_whitespace())
}
