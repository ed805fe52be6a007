//! Reads a single cell as a date, number, flag, level or keyword, as people and spreadsheets write
//! them. The caller knows from the cell's column which of these it must be.
//!
//! A cell such as `03/04/2027` or `1,250` can mean two things. The caller looks at the other cells
//! for evidence ([`date_order`], [`decimal_sign`], [`unanimous`]) and passes on what it has found.
//! A cell that is still ambiguous is refused. Dates, numbers, amounts with their units, and
//! damaged codes have a file each.

mod amounts;
mod codes;
mod dates;
mod numbers;
mod units;

pub use amounts::{Amount, Quantity, amount, counts_parts, quantity};
pub use codes::{is_damaged_code, is_short_date};
pub use dates::{DateOrder, ValidTo, date, date_of_serial_number, date_order, has_short_year};
pub use numbers::{DecimalSign, decimal_sign, number, whole_number};
pub use units::{Dimension, Unit};

use super::sheet::Cell;
use crate::model::Problem;

/// Returns the value on which all the evidence agrees, or `None` if there is none or it disagrees.
pub fn unanimous<T: PartialEq>(mut evidence: impl Iterator<Item = T>) -> Option<T> {
    let first = evidence.next()?;
    evidence.all(|other| other == first).then_some(first)
}

/// Reads yes or no, in English or German.
pub fn flag(cell: &Cell) -> Result<bool, Problem> {
    match cell.to_string().to_lowercase().as_str() {
        "yes" | "y" | "true" | "x" | "1" | "ja" | "j" | "wahr" => Ok(true),
        "no" | "n" | "false" | "-" | "0" | "nein" | "falsch" => Ok(false),
        _ => Err(Problem::new(format!("`{cell}` is neither yes nor no"))),
    }
}

/// Reads the level of a row in an indented BOM, which is written as `2`, `..2` or just `..`.
pub fn level(cell: &Cell) -> Result<usize, Problem> {
    let text = cell.to_string();
    let without_fraction = match text.strip_suffix(".0") {
        Some(whole) if whole.parse::<usize>().is_ok() => whole,
        _ => &text,
    };
    let mut digits = without_fraction.trim_start_matches(['.', '…', ' ', '_', '-', '*']);
    // A spreadsheet takes `.1` for the number 0.1.
    if let Some(digit) = digits.strip_prefix("0.").or(digits.strip_prefix("0,"))
        && digit.len() == 1
    {
        digits = digit;
    }
    if digits.is_empty() {
        return Ok(text.matches(['.', '*']).count() + 3 * text.matches('…').count());
    }
    digits.parse().map_err(|_| {
        Problem::new(format!("`{text}` is not a level")).help("write it like 2 or ..2".to_owned())
    })
}

/// Tells whether the cell is numbered like a chapter, as `1.2` or `1.2.3`. No plain level is.
pub fn is_outline_number(cell: &Cell) -> bool {
    let text = cell.to_string();
    let is_ordinal = |part: &str| part.parse::<u32>().is_ok_and(|number| number > 0);
    text.contains('.') && text.split('.').all(is_ordinal)
}

/// Reads the level of a row that is numbered like a chapter: `1` has level 1, and `1.2.1` level 3.
pub fn outline_level(cell: &Cell) -> usize {
    cell.to_string().trim_end_matches('.').split('.').count()
}

/// Respells the value of a key that allows only a few words, such as a rule's kind, as the file
/// format has it. German kinds of rule are translated. Whether the word is allowed is not checked.
pub fn keyword(text: &str) -> String {
    let word = text.to_lowercase().replace([' ', '_'], "-");
    match word.trim_end_matches("sregel").trim_end_matches("regel") {
        "baubarkeit" => "constructibility".into(),
        "zusteuer" | "zusteuerung" => "supplementing".into(),
        "bedingung" | "zwang" => "constraint".into(),
        _ => word,
    }
}
