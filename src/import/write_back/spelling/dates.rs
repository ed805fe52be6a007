//! Writes a date in the form of another one: `31.01.2027`, `1/31/27`, `31 Jan 2027`, `20270131`,
//! a count of days, or a real date of a workbook.

use jiff::civil::Date;

use super::{CellStyle, Example};
use crate::import::sheets::Cell;
use crate::import::sheets::cells::{self, DateOrder, ValidTo};
use crate::model::{Key, Value};

const DATE_KEYS: [Key; 2] = [Key::ValidFrom, Key::ValidUntil];
const ORDERS: [DateOrder; 2] = [DateOrder::DayFirst, DateOrder::MonthFirst];

/// The day from which Excel counts days.
const EXCEL_EPOCH: Date = Date::constant(1899, 12, 30);

const ENGLISH_MONTHS: [&str; 12] = [
    "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec",
];
const GERMAN_MONTHS: [&str; 12] = [
    "Jan", "Feb", "Mrz", "Apr", "Mai", "Jun", "Jul", "Aug", "Sep", "Okt", "Nov", "Dez",
];

#[derive(Clone, Copy, PartialEq)]
enum DatePart {
    Year,
    Month,
    Day,
}

impl<'s> CellStyle<'_, 's> {
    /// Returns the day that the table names for this date of the project.
    fn day_in_table(&self, date: Date) -> Date {
        if self.column.key == Key::ValidUntil && self.hints.valid_to == ValidTo::LastDayIn {
            date.yesterday().unwrap_or(date)
        } else {
            date
        }
    }

    /// Tells whether the cell says this date of the project, or with `None` an open end.
    pub(super) fn says_date(&self, cell: &Cell, date: Option<Date>) -> bool {
        ORDERS.iter().any(|&order| self.says_in(order, cell, date))
    }

    fn says_in(&self, order: DateOrder, cell: &Cell, date: Option<Date>) -> bool {
        let wanted = date.map(|date| self.day_in_table(date));
        match (cells::date(cell, Some(order)), wanted) {
            // The import chooses the century of a year with two digits.
            (Ok(Some(read)), Some(wanted)) if cells::has_short_year(cell) => {
                let short = |date: Date| (date.year() % 100, date.month(), date.day());
                short(read) == short(wanted)
            }
            (read, _) => read == Ok(wanted),
        }
    }

    /// Returns the cell for a date, and the example whose form it has.
    pub(super) fn date(&self, date: Date, old: Option<&Value>) -> (Cell, Option<Example<'s>>) {
        let day = self.day_in_table(date);
        let order = self.order(old);
        let like = |example: Example<'s>| {
            cells::date(example.cell, Some(order.unwrap_or(DateOrder::DayFirst))).ok()?;
            let cell = match example.cell {
                Cell::Date(_) => Cell::Date(day),
                Cell::Number(number) => {
                    Cell::Number(in_form_of(&number.to_string(), day, order)?.parse().ok()?)
                }
                other => Cell::Text(in_form_of(&other.to_string(), day, order)?),
            };
            Some((cell, Some(example)))
        };
        let plain = || match self.sheet.separator {
            Some(_) => (Cell::Text(day.to_string()), None),
            None => (Cell::Date(day), None),
        };
        self.examples(&DATE_KEYS)
            .find_map(like)
            .unwrap_or_else(plain)
    }

    /// Returns a cell of the column that spells out an open end, such as `31.12.9999`.
    pub(super) fn open_end(&self) -> Option<Example<'s>> {
        let is_open = |example: &Example| self.says_date(example.cell, None);
        *self
            .evidence
            .open_end
            .get_or_init(|| self.examples(&[]).find(is_open))
    }

    /// Returns the order of day and month: the one given, the one in which the cell was read, or
    /// the one that another date proves.
    fn order(&self, old: Option<&Value>) -> Option<DateOrder> {
        let as_read = || {
            let (cell, Value::Date(old)) = (self.cell()?, old?) else {
                return None;
            };
            let fits = |&order: &DateOrder| self.says_in(order, cell, Some(*old));
            cells::unanimous(ORDERS.into_iter().filter(fits))
        };
        let proven = || {
            let mut examples = self.examples(&DATE_KEYS);
            examples.find_map(|example| cells::date_order(example.cell))
        };
        self.hints
            .dates
            .or_else(as_read)
            .or_else(|| *self.evidence.date_order.get_or_init(proven))
    }
}

/// Returns the date in the form of `example`, which is a date or an open end. Returns `None` if the
/// example shows no form, or if its order of day and month is not known.
fn in_form_of(example: &str, date: Date, order: Option<DateOrder>) -> Option<String> {
    use DatePart::{Day, Month, Year};
    let time_start = example
        .find(':')
        .and_then(|colon| example[..colon].rfind([' ', 'T']));
    let (example, time) = example.split_at(time_start.unwrap_or(example.len()));
    let is_sign = |c: char| !c.is_alphanumeric();
    let words: Vec<&str> = example
        .split(is_sign)
        .filter(|word| !word.is_empty())
        .collect();
    let is_name = |word: &str| word.starts_with(char::is_alphabetic);
    let parts = match *words.as_slice() {
        [word] if is_name(word) => return None,
        [digits] if digits.len() == 8 => {
            return Some(format!("{}{time}", date.to_string().replace('-', "")));
        }
        [digits] if digits.len() >= 5 => {
            return Some(date.since(EXCEL_EPOCH).ok()?.get_days().to_string());
        }
        [first, _, _] if is_name(first) => [Month, Day, Year],
        [first, _, _] if first.len() == 4 => [Year, Month, Day],
        [_, second, _] if is_name(second) || example.contains('.') => [Day, Month, Year],
        [_, _, _] if order? == DateOrder::DayFirst => [Day, Month, Year],
        [_, _, _] => [Month, Day, Year],
        _ => return None,
    };
    let width = if words.iter().any(|word| word.len() == 1) {
        1
    } else {
        2
    };
    let mut text = String::new();
    let mut rest = example;
    for (word, part) in words.into_iter().zip(parts) {
        let (signs, after) = rest.split_once(word)?;
        text.push_str(signs);
        text.push_str(&match part {
            // From 70 on, the import may take a short year for the last century.
            Year if word.len() == 2 && (2000..2070).contains(&date.year()) => {
                format!("{:02}", date.year() % 100)
            }
            Year => format!("{:04}", date.year()),
            Month if is_name(word) => month_name(date, word, example.contains('.'))?,
            Month => format!("{:0width$}", date.month()),
            Day => format!("{:0width$}", date.day()),
        });
        rest = after;
    }
    Some(format!("{text}{rest}{time}"))
}

/// Returns the short name of the date's month, in the language and the capitals of `example`.
fn month_name(date: Date, example: &str, has_points: bool) -> Option<String> {
    let is_in = |months: [&str; 12]| {
        let example = example.to_lowercase();
        months
            .iter()
            .any(|name| example.starts_with(&name.to_lowercase()))
    };
    let is_german = !is_in(ENGLISH_MONTHS) || (has_points && is_in(GERMAN_MONTHS));
    let months = if is_german {
        GERMAN_MONTHS
    } else {
        ENGLISH_MONTHS
    };
    let name = months.get(usize::try_from(date.month() - 1).ok()?)?;
    Some(if example == example.to_uppercase() {
        name.to_uppercase()
    } else {
        (*name).into()
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_date_takes_the_form_of_its_example() {
        let date = Date::constant(2028, 3, 4);
        for (example, expected) in [
            ("2027-01-31", "2028-03-04"),
            ("31.12.9999", "04.03.2028"),
            ("1.2.27", "4.3.28"),
            ("01/31/2027", "03/04/2028"),
            ("31-JAN-27", "04-MAR-28"),
            ("31. Okt 2027", "04. Mrz 2028"),
            ("Jan 5, 2027", "Mar 4, 2028"),
            ("20270131", "20280304"),
            ("46418", "46816"),
            ("2027-01-31 00:00:00", "2028-03-04 00:00:00"),
        ] {
            let written = in_form_of(example, date, Some(DateOrder::MonthFirst));
            assert_eq!(written.as_deref(), Some(expected));
        }
        for no_example in ["01/02/2027", "open", "-", "0"] {
            assert_eq!(in_form_of(no_example, date, None), None);
        }
    }
}
