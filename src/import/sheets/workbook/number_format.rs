//! Restores what a number format shows beyond the number: the digits of a code, or a unit.
//!
//! Someone who sees `055` in a cell means the code `055`, though the file holds the number 55 and
//! the format `000`. Every number of a workbook passes through its cell's format here. Nothing is
//! rounded, and nothing that depends on the reader's country is shown.

use std::cmp::Ordering;
use std::rc::Rc;

use rust_decimal::Decimal;

use crate::import::sheets::cell_mark::{CellMark, FormattedNumber};
use crate::import::sheets::sheet::Cell;

/// Excel allows no longer format.
const MAX_FORMAT_CHARACTERS: usize = 255;

/// A format has up to four sections, with semicolons between them. The default shows nothing.
#[derive(Clone, Default)]
pub struct NumberFormat(Rc<[Section]>);

#[derive(Default)]
struct Section {
    /// How a number must compare to a bound for the section to hold, as in `[<1000]`.
    condition: Option<(Vec<Ordering>, Decimal)>,
    prefix: String,
    /// What stands in front of the decimal point, from the first digit to the last.
    whole: Vec<Symbol>,
    /// The number of zeros behind the decimal point, if there is one.
    decimal_places: Option<u32>,
    suffix: String,
    is_scientific: bool,
    /// Whether the digits shown are not those of the number, as in a percentage or a fraction.
    is_scaled: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Symbol {
    /// This place always shows a digit.
    Zero,
    /// This place shows a digit if the number has one there.
    OptionalDigit,
    Literal(char),
}

impl NumberFormat {
    /// Reads one of Excel's format codes, as files store it: with a point in front of the decimals.
    pub fn parse(code: &str) -> Self {
        let mut sections = Vec::new();
        let mut section = Section::default();
        let code = code.replace("General", "#").replace("GENERAL", "#");
        let mut signs = code.chars().take(MAX_FORMAT_CHARACTERS).peekable();
        while let Some(sign) = signs.next() {
            let mut until = |end| signs.by_ref().take_while(|&c| c != end).collect::<String>();
            match sign {
                ';' => sections.push(std::mem::take(&mut section)),
                '"' => section.suffix.push_str(&until('"')),
                '[' => section.add_bracket(&until(']')),
                '\\' => section.suffix.extend(signs.next()),
                // These pad the cell with the width of the next character, or with many of it.
                '_' | '*' => drop(signs.next()),
                '0' => section.add_digit(Symbol::Zero),
                '#' | '?' | '@' => section.add_digit(Symbol::OptionalDigit),
                '.' if section.decimal_places.is_none() && section.suffix.is_empty() => {
                    section.decimal_places = Some(0);
                }
                // Between digits a comma groups thousands, and behind them it divides by 1000.
                ',' => section.is_scaled |= !matches!(signs.peek(), Some('0' | '#' | '?')),
                'E' | 'e' if matches!(signs.peek(), Some('+' | '-')) => {
                    section.is_scientific = true
                }
                '%' => section.is_scaled = true,
                '/' if matches!(signs.peek(), Some('?' | '#' | '1'..='9')) => {
                    section.is_scaled = true
                }
                _ => section.suffix.push(sign),
            }
        }
        sections.push(section);
        Self(sections.into())
    }

    /// Returns the format with this number in an xls or xlsb file that does not spell it out. The
    /// other built-in formats are dates, or show nothing that matters here.
    pub fn built_in(id: u16) -> Self {
        match id {
            2 | 4 => Self::parse("0.00"),
            11 | 48 => Self::parse("0.00E+00"),
            _ => Self::default(),
        }
    }

    /// Works out the format from the text that it has made of a number, which is what ods stores.
    pub fn of_shown(text: &str, value: f64) -> Self {
        let is_digit = |c: char| c.is_ascii_digit();
        let (Some(first), Some(last)) = (text.find(is_digit), text.rfind(is_digit)) else {
            return Self::default();
        };
        let (prefix, digits, suffix) = (&text[..first], &text[first..=last], &text[last + 1..]);
        let zeros = |text: &str| text.replace(is_digit, "0");
        let shows_value = |text: String| text.parse() == Ok(value);
        let pattern = if digits.contains("E+") || digits.contains("E-") {
            return Self::built_in(11);
        } else if value < 0.0 || suffix.contains('%') {
            "#".to_owned()
        } else if shows_value(digits.replace(',', ".")) {
            zeros(&digits.replace(',', "."))
        } else if shows_value(digits.replace(|c| !is_digit(c), ""))
            && (digits.starts_with('0') || digits.contains(['-', '/', ' ']))
        {
            let escaped = |c| {
                if c == '0' {
                    "0".into()
                } else {
                    format!("\\{c}")
                }
            };
            zeros(digits).chars().map(escaped).collect()
        } else {
            "#".to_owned()
        };
        let quoted = |text: &str| text.replace(['"', '%'], "");
        let prefix = if value < 0.0 {
            prefix.replace('-', "")
        } else {
            prefix.into()
        };
        Self::parse(&format!(
            "\"{}\"{pattern}\"{}\"",
            quoted(&prefix),
            quoted(suffix)
        ))
    }

    /// Returns the cell for a number in this format. It is text if the format shows leading zeros
    /// or characters between the digits.
    pub fn apply(&self, value: Decimal) -> (Cell, Option<CellMark>) {
        let Some(section) = self.section_for(value) else {
            return (Cell::Number(value), None);
        };
        if section.is_scientific {
            // A code such as 8E3 gives a round number, and so does one whose last digits are lost.
            let digits = value.to_string();
            let is_intact = value.is_integer() && digits.len() > 3 && !digits.ends_with('0');
            return (
                Cell::Number(value),
                (!is_intact).then_some(CellMark::ConvertedNumber),
            );
        }
        let mut number = value;
        if let Some(places) = section.decimal_places
            && (1..places).contains(&number.scale())
        {
            // `0.00` shows the position 1.10, which is not 1.1.
            number.rescale(places);
        }
        let code = section.code_of(number);
        let has_affix = !(section.prefix.trim().is_empty() && section.suffix.trim().is_empty());
        let mark = (code.is_some() || has_affix).then(|| {
            CellMark::Formatted(FormattedNumber {
                value,
                prefix: section.prefix.clone(),
                suffix: section.suffix.clone(),
            })
        });
        (code.map_or(Cell::Number(number), Cell::Text), mark)
    }

    /// Without conditions, the sections are for positive numbers, negative ones and zero. The first
    /// serves for negative ones too here, since the second differs only in how it shows the sign.
    fn section_for(&self, number: Decimal) -> Option<&Section> {
        let holds = |section: &&Section| {
            let condition = section.condition.as_ref();
            condition.is_none_or(|(orders, bound)| orders.contains(&number.cmp(bound)))
        };
        let section = match &*self.0 {
            [first, _, zero, ..] if first.condition.is_none() && number.is_zero() => zero,
            sections => sections.iter().find(holds)?,
        };
        (!section.is_scaled && !section.whole.is_empty()).then_some(section)
    }
}

impl Section {
    /// Literal text waits in `suffix` until a digit shows that it stands further in front.
    fn add_digit(&mut self, digit: Symbol) {
        let literals = std::mem::take(&mut self.suffix);
        if self.whole.is_empty() {
            self.prefix = literals;
        } else if self.decimal_places.is_none() {
            self.whole.extend(literals.chars().map(Symbol::Literal));
        }
        match &mut self.decimal_places {
            None => self.whole.push(digit),
            Some(places) => *places += u32::from(digit == Symbol::Zero),
        }
    }

    /// A bracket holds a condition, a colour, or a currency and a country as in `[$€-407]`.
    fn add_bracket(&mut self, content: &str) {
        if let Some(currency) = content.strip_prefix('$') {
            self.suffix.extend(currency.split('-').next());
            return;
        }
        let order = |sign| match sign {
            '<' => Some(Ordering::Less),
            '=' => Some(Ordering::Equal),
            '>' => Some(Ordering::Greater),
            _ => None,
        };
        let orders: Vec<Ordering> = content.chars().map_while(order).collect();
        if let Ok(bound) = content[orders.len()..].trim().parse() {
            self.condition = Some((orders, bound));
        }
    }

    /// Puts the digits of the number in their places, from the right. Returns `None` if it looks
    /// the same without the format, or only has its thousands set apart.
    fn code_of(&self, number: Decimal) -> Option<String> {
        let zeros = self.whole.iter().filter(|&&symbol| symbol == Symbol::Zero);
        let is_divider =
            |symbol: &Symbol| matches!(symbol, Symbol::Literal(c) if !" \u{a0}.,'".contains(*c));
        let is_rounded = self.decimal_places.is_none() && !number.is_integer();
        if number.is_sign_negative()
            || is_rounded
            || (zeros.count() < 2 && !self.whole.iter().any(is_divider))
        {
            return None;
        }
        let plain = number.to_string();
        let (whole, fraction) = plain.split_at(plain.find('.').unwrap_or(plain.len()));
        let mut digits = whole.chars().rev();
        let mut reversed = Vec::new();
        for symbol in self.whole.iter().rev() {
            reversed.extend(match symbol {
                Symbol::Zero => digits.next().or(Some('0')),
                Symbol::OptionalDigit => digits.next(),
                Symbol::Literal(sign) => Some(*sign),
            });
        }
        reversed.extend(digits);
        let code: String = reversed.into_iter().rev().chain(fraction.chars()).collect();
        (code.trim() != plain).then(|| code.trim().into())
    }
}
