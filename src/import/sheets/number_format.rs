//! Restores the digits of a code that Excel has stored as a number.
//!
//! Someone who sees `055` in a cell means the code `055`, though the file holds the number 55 and
//! the format `000`. The workbook reader passes every number through its cell's format here.

use rust_decimal::Decimal;

use super::sheet::Cell;

/// What a cell's number format adds to the number.
pub enum NumberFormat {
    /// The format adds nothing that could be part of a code.
    Plain,
    /// A pattern with a zero for each digit, and dashes or blanks between them. `000-00` shows 1234
    /// as `012-34`.
    Digits(String),
    /// A fixed number of decimal places. `0.00` shows the position 1.10, which is not 1.1.
    DecimalPlaces(u32),
}

impl NumberFormat {
    pub fn of(style: &calamine::Style) -> Self {
        let code = style
            .number_format
            .as_ref()
            .map_or("", |format| &format.format_code);
        let is_zeros = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte == b'0');
        if let Some(places) = code.strip_prefix("0.")
            && is_zeros(places)
        {
            return Self::DecimalPlaces(places.len() as u32);
        }
        // Excel escapes or quotes the characters between the digits.
        let pattern = code.replace(['\\', '"'], "");
        if pattern.split(['-', ' ']).all(is_zeros) {
            Self::Digits(pattern)
        } else {
            Self::Plain
        }
    }

    /// Returns the cell for a number in this format. It is text if the format shows leading zeros
    /// or characters between the digits.
    pub fn apply(&self, mut number: Decimal) -> Cell {
        match self {
            Self::Digits(pattern) => {
                if let Some(code) = fill_pattern(pattern, number) {
                    return Cell::Text(code);
                }
            }
            Self::DecimalPlaces(places) => {
                if (1..*places).contains(&number.scale()) {
                    number.rescale(*places);
                }
            }
            Self::Plain => {}
        }
        Cell::Number(number)
    }
}

/// Puts the digits of the number in place of the pattern's zeros. Returns `None` if the number does
/// not fit the pattern, or looks the same without it.
fn fill_pattern(pattern: &str, number: Decimal) -> Option<String> {
    if !number.is_integer() || !number.is_sign_positive() {
        return None;
    }
    let plain = number.to_string();
    let width = pattern.matches('0').count();
    let padded = format!("{plain:0>width$}");
    let mut digits = padded.chars();
    let code: String = pattern
        .chars()
        .filter_map(|c| if c == '0' { digits.next() } else { Some(c) })
        .collect();
    (padded.len() == width && code != plain).then_some(code)
}
