//! Reads dates, numbers and flags as people and spreadsheets write them. What could mean two
//! things is settled by the other cells, or else refused.

use jiff::civil::Date;
use rust_decimal::Decimal;

use super::Cell;
use crate::formula::parse_number;
use crate::model::Problem;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    DayFirst,
    MonthFirst,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalSign {
    Point,
    Comma,
}

/// What a "valid to" date is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ValidTo {
    #[default]
    FirstDayOut,
    LastDayIn,
}

const MONTHS: [&str; 12] = [
    "jan",
    "feb",
    "mar mär mrz",
    "apr",
    "may mai",
    "jun",
    "jul",
    "aug",
    "sep",
    "oct okt",
    "nov",
    "dec dez",
];

/// What all the evidence agrees on.
pub fn agreed<T: PartialEq>(mut evidence: impl Iterator<Item = T>) -> Option<T> {
    evidence
        .next()
        .filter(|first| evidence.all(|other| other == *first))
}

/// The dates that a text can be, each with the order that it takes for that, if that is in doubt.
fn readings(text: &str) -> Vec<(Date, Option<DateOrder>)> {
    // A time of day is dropped.
    let text = text
        .find(':')
        .and_then(|colon| text[..colon].rfind([' ', 'T']))
        .map_or(text, |end| &text[..end]);
    let mut parts: Vec<_> = text
        .split(|c: char| !c.is_alphanumeric())
        .filter(|part| !part.is_empty())
        .collect();
    if let &[digits] = parts.as_slice()
        && digits.len() == 8
        && digits.is_ascii()
    {
        parts = vec![&digits[..4], &digits[4..6], &digits[6..]];
    }
    let is_named = |word: &str| word.starts_with(char::is_alphabetic);
    let date = |year: &str, month: &str, day: &str| {
        let named = || {
            MONTHS.iter().position(|names| {
                names
                    .split(' ')
                    .any(|name| month.to_lowercase().starts_with(name))
            })
        };
        let month = month.parse().ok().or_else(|| Some(named()? as i8 + 1))?;
        let century = [(2, 2000), (4, 0)]
            .into_iter()
            .find(|&(digits, _)| digits == year.len())?
            .1;
        Date::new(
            century + year.parse::<i16>().ok()?,
            month,
            day.parse().ok()?,
        )
        .ok()
    };
    let all = match *parts.as_slice() {
        [year, month, day] if year.len() == 4 && !is_named(year) => {
            [(date(year, month, day), None), (None, None)]
        }
        [month, day, year] if is_named(month) => [(date(year, month, day), None), (None, None)],
        // With points between them, the day is first wherever people write so.
        [day, month, year] if is_named(month) || text.contains('.') => {
            [(date(year, month, day), None), (None, None)]
        }
        [a, b, year] => [
            (date(year, b, a), Some(DateOrder::DayFirst)),
            (date(year, a, b), Some(DateOrder::MonthFirst)),
        ],
        _ => return Vec::new(),
    };
    all.into_iter()
        .filter_map(|(date, order)| Some((date?, order)))
        .collect()
}

/// The order that this cell can only have.
pub fn date_order(cell: &Cell) -> Option<DateOrder> {
    match (cell, readings(&cell.to_string()).as_slice()) {
        (Cell::Text(_), &[(_, order)]) => order,
        _ => None,
    }
}

pub fn has_short_year(cell: &Cell) -> bool {
    let text = cell.to_string();
    readings(&text)
        .first()
        .is_some_and(|(date, _)| !text.contains(&date.year().to_string()))
}

/// `None` is "open", which systems write as 31.12.9999, as zeros or as a dash.
pub fn date(cell: &Cell, order: Option<DateOrder>) -> Result<Option<Date>, Problem> {
    let text = cell.to_string();
    let is_open =
        ["open", "offen", "99999999", "99.99.9999"].contains(&text.to_lowercase().as_str());
    if is_open || text.chars().all(|c| matches!(c, '0' | '.' | '-' | '/')) {
        return Ok(None);
    }
    // Excel's count of days, where a cell has lost its format.
    let days = text
        .parse::<i32>()
        .ok()
        .filter(|days| (20_000..80_000).contains(days) || *days == 2_958_465);
    let counted = days.and_then(|days| {
        jiff::civil::date(1899, 12, 30)
            .checked_add(jiff::Span::new().days(days))
            .ok()
    });
    let mut all = readings(&text);
    all.retain(|(_, own)| own.zip(order).is_none_or(|(own, order)| own == order));
    let date = match (counted, all.as_slice()) {
        (Some(date), _) | (_, &[(date, _)]) => date,
        (_, &[(date, _), (other, _)]) if date == other => date,
        (_, [(first, _), (second, _)]) => {
            let help = "say which with `--dates day-first` or `--dates month-first`".to_owned();
            return Err(Problem::new(format!(
                "`{text}` can be {first} or {second}, and the other dates do not settle it"
            ))
            .help(help));
        }
        _ => {
            return Err(Problem::new(format!("`{text}` is not a date"))
                .help("write it like 2027-01-31 or 31.01.2027".to_owned()));
        }
    };
    Ok((date.year() < 9999).then_some(date))
}

/// The text as a number, if it is one with this decimal sign.
fn number_with(text: &str, sign: DecimalSign) -> Option<Decimal> {
    let (point, thousands) = if sign == DecimalSign::Point {
        ('.', ',')
    } else {
        (',', '.')
    };
    let (whole, fraction) = text.split_once(point).unwrap_or((text, ""));
    let groups: Vec<_> = whole
        .split([thousands, ' ', '\'', '\u{a0}', '\u{202f}'])
        .collect();
    let first = groups[0].trim_start_matches(['-', '+']);
    let is_grouped = groups.len() == 1
        || (1..=3).contains(&first.len())
            && !first.starts_with('0')
            && groups[1..].iter().all(|group| group.len() == 3);
    let plain = if fraction.is_empty() {
        groups.concat()
    } else {
        format!("{}.{fraction}", groups.concat())
    };
    is_grouped.then(|| parse_number(&plain).or_else(|| Decimal::from_scientific(&plain).ok()))?
}

/// Excel saves a cell as it shows it.
fn without_currency(text: &str) -> &str {
    text.trim_matches(|c: char| matches!(c, '€' | '$' | '£') || c.is_whitespace())
}

/// The sign that this cell can only have.
pub fn decimal_sign(cell: &Cell) -> Option<DecimalSign> {
    let Cell::Text(text) = cell else { return None };
    let mut signs = [DecimalSign::Point, DecimalSign::Comma]
        .into_iter()
        .filter(|&sign| number_with(without_currency(text), sign).is_some());
    signs.next().filter(|_| signs.next().is_none())
}

pub fn number(cell: &Cell, sign: Option<DecimalSign>) -> Result<Decimal, Problem> {
    let text = match cell {
        Cell::Number(number) => return Ok(*number),
        Cell::Date(date) => {
            return Err(
                Problem::new(format!("this is the date {date}, and no number"))
                    .help("Excel may have taken a number such as 2.5 for a date".to_owned()),
            );
        }
        _ => without_currency(&cell.to_string()).to_owned(),
    };
    match (
        [DecimalSign::Point, DecimalSign::Comma].map(|sign| number_with(&text, sign)),
        sign,
    ) {
        ([Some(a), Some(b)], None) if a != b => {
            let help = "say which with `--decimal point` or `--decimal comma`".to_owned();
            Err(Problem::new(format!(
                "`{text}` can be {a} or {b}, and the other numbers do not settle it"
            ))
            .help(help))
        }
        ([_, Some(number)], Some(DecimalSign::Comma))
        | ([Some(number), _] | [_, Some(number)], _) => Ok(number),
        _ => Err(Problem::new(format!("`{text}` is not a number"))),
    }
}

pub fn whole_number(cell: &Cell) -> Result<Decimal, Problem> {
    Some(number(cell, None)?)
        .filter(|number| number.is_integer() && !number.is_sign_negative())
        .ok_or_else(|| Problem::new(format!("`{cell}` is not a whole number")))
}

pub fn flag(cell: &Cell) -> Result<bool, Problem> {
    match cell.to_string().to_lowercase().as_str() {
        "yes" | "y" | "true" | "x" | "1" | "ja" | "j" | "wahr" => Ok(true),
        "no" | "n" | "false" | "-" | "0" | "nein" | "falsch" => Ok(false),
        _ => Err(Problem::new(format!("`{cell}` is neither yes nor no"))),
    }
}

/// `2`, `..2` or just `..`.
pub fn level(cell: &Cell) -> Result<usize, Problem> {
    let text = cell.to_string();
    let digits = text
        .strip_suffix(".0")
        .filter(|whole| whole.parse::<usize>().is_ok())
        .unwrap_or(&text)
        .trim_start_matches(['.', '…', ' ', '_', '-']);
    // A spreadsheet takes `.1` for the number 0.1.
    let digits = digits
        .strip_prefix("0.")
        .or(digits.strip_prefix("0,"))
        .filter(|rest| rest.len() == 1)
        .unwrap_or(digits);
    let level = if digits.is_empty() {
        Some(text.matches('.').count() + 3 * text.matches('…').count())
    } else {
        digits.parse().ok()
    };
    level.ok_or_else(|| {
        Problem::new(format!("`{text}` is not a level")).help("write it like 2 or ..2".to_owned())
    })
}

/// Such as `1.2` or `1.2.3`, which no plain level is.
pub fn is_outline_number(cell: &Cell) -> bool {
    let text = cell.to_string();
    let is_ordinal = |part: &str| part.parse::<u32>().is_ok_and(|number| number > 0);
    text.contains('.') && text.split('.').all(is_ordinal)
}

/// One of a key's few words, as the file format spells it.
pub fn choice(text: &str) -> String {
    let word = text.to_lowercase().replace([' ', '_'], "-");
    match word.trim_end_matches("sregel").trim_end_matches("regel") {
        "baubarkeit" => "constructibility".into(),
        "zusteuer" | "zusteuerung" => "supplementing".into(),
        "bedingung" | "zwang" => "constraint".into(),
        _ => word,
    }
}
