//! Reads the dates in imported tables: `2027-01-31`, `31.1.27`, `01/31/2027`, `31 Jan 2027`,
//! `20270131`, and Excel's count of days.

use std::ops::Range;

use jiff::Span;
use jiff::civil::Date;

use crate::import::sheets::sheet::{Cell, DateSystem};
use crate::model::Problem;

/// Whether `03/04/2027` is in April or in March.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    DayFirst,
    MonthFirst,
}

/// What a source means by a "valid to" date.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ValidTo {
    /// It is the first day on which the entry no longer holds, as `valid_until` is in a project.
    #[default]
    FirstDayOut,
    /// It is the last day on which the entry holds.
    LastDayIn,
}

/// How the name of each month begins in English and German, with blanks between the spellings.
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

/// The day from which Excel counts days.
const EXCEL_EPOCH: Date = Date::constant(1899, 12, 30);

/// The day from which a workbook of the 1904 system counts days.
const MAC_EPOCH: Date = Date::constant(1904, 1, 1);

/// A number in this range is taken for a count of days. It covers the years from 1954 to 2119.
const PLAUSIBLE_EXCEL_DAYS: Range<i32> = 20_000..80_000;

/// Excel's count of days for 31 December 9999.
const LAST_EXCEL_DAY: i32 = 2_958_465;

/// A date that a text can stand for.
#[derive(Clone, Copy)]
struct PossibleDate {
    date: Date,
    /// The order that this reading assumes, or `None` if the form of the text allows only one.
    order: Option<DateOrder>,
}

/// Reads a date. Returns `None` for an open end, which systems write as 31.12.9999, as zeros or as
/// a dash. Without an `order`, a text that can be two dates is an error.
pub fn date(cell: &Cell, order: Option<DateOrder>) -> Result<Option<Date>, Problem> {
    let text = cell.to_string();
    let is_open =
        ["open", "offen", "99999999", "99.99.9999"].contains(&text.to_lowercase().as_str());
    if is_open || text.chars().all(|c| matches!(c, '0' | '.' | '-' | '/')) {
        return Ok(None);
    }
    let date = match date_of_serial_number(cell, DateSystem::From1900) {
        Some(date) => date,
        None => only_possible_date(&text, order)?,
    };
    Ok((date.year() < 9999).then_some(date))
}

/// Returns the order that this cell proves, as `31/12/2027` does.
pub fn date_order(cell: &Cell) -> Option<DateOrder> {
    let Cell::Text(text) = cell else { return None };
    match possible_dates(text).as_slice() {
        [only] => only.order,
        _ => None,
    }
}

/// Tells whether the cell is a date whose year has only two digits.
pub fn has_short_year(cell: &Cell) -> bool {
    let text = cell.to_string();
    possible_dates(&text)
        .first()
        .is_some_and(|possible| !text.contains(&possible.date.year().to_string()))
}

/// Reads Excel's count of days, which is what a date cell shows once it has lost its format.
/// A fraction is the time of day.
pub fn date_of_serial_number(cell: &Cell, system: DateSystem) -> Option<Date> {
    let text = cell.to_string();
    let (days, time) = text.split_once(['.', ',']).unwrap_or((&text, ""));
    let days: i32 = days.parse().ok()?;
    if days == LAST_EXCEL_DAY {
        return Some(Date::MAX);
    }
    if !PLAUSIBLE_EXCEL_DAYS.contains(&days) || !time.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    let epoch = match system {
        DateSystem::From1900 => EXCEL_EPOCH,
        DateSystem::From1904 => MAC_EPOCH,
    };
    epoch.checked_add(Span::new().days(days)).ok()
}

fn only_possible_date(text: &str, order: Option<DateOrder>) -> Result<Date, Problem> {
    let mut dates = possible_dates(text);
    if let Some(order) = order {
        dates.retain(|possible| possible.order.is_none_or(|assumed| assumed == order));
    }
    match dates.as_slice() {
        [only] => Ok(only.date),
        [first, second] if first.date == second.date => Ok(first.date),
        [first, second] => {
            let message = format!(
                "`{text}` can be {} or {}, and the other dates do not settle it",
                first.date, second.date
            );
            let help = "say which with `--dates day-first` or `--dates month-first`";
            Err(Problem::new(message).help(help.to_owned()))
        }
        _ => Err(Problem::new(format!("`{text}` is not a date"))
            .help("write it like 2027-01-31 or 31.01.2027".to_owned())),
    }
}

/// Returns the dates that a text can stand for, which are at most two.
fn possible_dates(text: &str) -> Vec<PossibleDate> {
    let text = without_time_of_day(text);
    let parts: Vec<&str> = text
        .split(|c: char| !c.is_alphanumeric())
        .filter(|part| !part.is_empty())
        .collect();
    let [first, second, third] = match *parts.as_slice() {
        [digits] if digits.len() == 8 && digits.is_ascii() => {
            [&digits[..4], &digits[4..6], &digits[6..]]
        }
        [first, second, third] => [first, second, third],
        _ => return Vec::new(),
    };
    let mut dates = Vec::new();
    let mut try_date = |year, month, day, order| {
        if let Some(date) = date_of_parts(year, month, day) {
            dates.push(PossibleDate { date, order });
        }
    };
    let is_word = |part: &str| part.starts_with(char::is_alphabetic);
    if first.len() == 4 && !is_word(first) {
        try_date(first, second, third, None);
    } else if is_word(first) {
        try_date(third, first, second, None);
    } else if is_word(second) || text.contains('.') {
        // Wherever people write dates with points, the day comes first.
        try_date(third, second, first, None);
    } else {
        try_date(third, second, first, Some(DateOrder::DayFirst));
        try_date(third, first, second, Some(DateOrder::MonthFirst));
    }
    dates
}

fn without_time_of_day(text: &str) -> &str {
    if let Some(colon) = text.find(':')
        && let Some(end) = text[..colon].rfind([' ', 'T'])
    {
        &text[..end]
    } else {
        text
    }
}

/// Makes a date of its three parts. The month may be a name, and a year of two digits counts from
/// 2000.
fn date_of_parts(year: &str, month: &str, day: &str) -> Option<Date> {
    let month = month.parse().ok().or_else(|| month_named(month))?;
    let century = match year.len() {
        2 => 2000,
        4 => 0,
        _ => return None,
    };
    let year = century + year.parse::<i16>().ok()?;
    Date::new(year, month, day.parse().ok()?).ok()
}

fn month_named(name: &str) -> Option<i8> {
    let name = name.to_lowercase();
    let index = MONTHS
        .iter()
        .position(|starts| starts.split(' ').any(|start| name.starts_with(start)))?;
    Some(index as i8 + 1)
}
