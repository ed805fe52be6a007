//! Variables that can be any number. Their values are the numbers that formulas name, and the
//! ranges around those: `below 50`, 50, `between 50 and 100`, 100, `above 100`.
//!
//! No formula may name another number, so none can tell two numbers of one range apart.

use rust_decimal::Decimal;

use super::value::{Domain, Scalar, parse_number};

/// Returns the values of such a variable. The numbers must be ascending, and at least one.
pub fn values_with_ranges(numbers: &[Decimal]) -> Vec<Scalar> {
    let mut values = Vec::new();
    let mut previous = None;
    for &number in numbers {
        values.push(Scalar::Text(range_name(previous, Some(number))));
        values.push(Scalar::Number(number));
        previous = Some(number);
    }
    values.push(Scalar::Text(range_name(previous, None)));
    values
}

/// Returns the numbers of a variable that has ranges, or `None` for any other. Number n is then
/// value 2n + 1 of the domain, which may also end with [`Scalar::UNSPECIFIED`].
pub fn range_ends(domain: &Domain) -> Option<Vec<Decimal>> {
    let values = || domain.iter().map(|(value, _)| value);
    if !matches!(values().next()?, Scalar::Text(text) if is_range_name(text)) {
        return None;
    }
    let numbers: Vec<_> = values().filter_map(Scalar::number).collect();
    let count = domain.len() - usize::from(values().next_back()?.is_unspecified());
    let has_ranges = numbers.is_sorted_by(|a, b| a < b)
        && values().take(count).eq(&values_with_ranges(&numbers));
    has_ranges.then_some(numbers)
}

/// Returns whether the text is worded like a range.
pub fn is_range_name(text: &str) -> bool {
    let is_number = |word| parse_number(word).is_some();
    match text.split(' ').collect::<Vec<_>>()[..] {
        ["below" | "above", end] => is_number(end),
        ["between", low, "and", high] => is_number(low) && is_number(high),
        _ => false,
    }
}

/// Names the numbers between two ends, which are not among them.
pub(super) fn range_name(low: Option<Decimal>, high: Option<Decimal>) -> String {
    match (low, high) {
        (Some(low), Some(high)) => format!("between {low} and {high}"),
        (Some(low), None) => format!("above {low}"),
        (None, Some(high)) => format!("below {high}"),
        (None, None) => "any number".into(),
    }
}
