//! Writes a value as the table writes its values: with its decimal sign, its form of dates and its
//! words for yes and no. The cell that is replaced is the first example, and the other cells of
//! the column come next. Dates have a file of their own.

mod dates;

use std::cell::OnceCell;

use rust_decimal::Decimal;

use super::change::CellChange;
use crate::import::Hints;
use crate::import::builder::{KeyColumn, SourceLocation};
use crate::import::export::NO_TYPES;
use crate::import::sheets::cells::{self, DateOrder, DecimalSign};
use crate::import::sheets::{Cell, Sheet};
use crate::model::{Key, Shape, Value};

/// The words for yes and no that go together.
const FLAG_WORDS: [(&str, &str); 8] = [
    ("yes", "no"),
    ("ja", "nein"),
    ("true", "false"),
    ("wahr", "falsch"),
    ("y", "n"),
    ("j", "n"),
    ("1", "0"),
    ("x", "-"),
];

/// The words that the import reads as a formula which always or never holds.
const CONSTANT_WORDS: [&str; 8] = [
    "true", "wahr", "always", "immer", "false", "falsch", "never", "nie",
];

/// The words that the import reads as "all types".
const ALL_TYPES_WORDS: [&str; 3] = ["all", "alle", "*"];

/// What the cells of a table prove about how one column is written. Finding that there is no proof
/// takes a look at every row, so each answer is kept for all edits in the column.
#[derive(Default)]
pub struct ColumnEvidence<'a> {
    decimal_sign: OnceCell<Option<DecimalSign>>,
    date_order: OnceCell<Option<DateOrder>>,
    open_end: OnceCell<Option<Example<'a>>>,
}

/// One cell of a table, with what its surroundings say about how to write it.
pub struct CellStyle<'a, 's> {
    pub sheet: &'s Sheet,
    pub row: &'a SourceLocation,
    pub column: &'a KeyColumn,
    pub hints: &'a Hints,
    pub evidence: &'a ColumnEvidence<'s>,
}

/// A cell that shows how the table writes such values.
#[derive(Clone, Copy)]
struct Example<'a> {
    row: usize,
    column: usize,
    cell: &'a Cell,
}

impl<'s> CellStyle<'_, 's> {
    /// Returns what the cell holds today.
    pub fn cell(&self) -> Option<&'s Cell> {
        let rows = &self.sheet.rows;
        let index = rows.binary_search_by_key(&self.row.row, |row| row.number);
        rows[index.ok()?].cell(self.column.index)
    }

    /// Tells whether the cell by itself says this value.
    pub fn says(&self, value: Option<&Value>) -> bool {
        let KeyColumn { owner, key, .. } = *self.column;
        let Some(cell) = self.cell() else {
            return value == owner.default_value(key).as_ref();
        };
        let text = cell.to_string();
        let is_one_of = |words: &[&str]| words.contains(&text.to_lowercase().as_str());
        match (self.shape(), value) {
            (Shape::Date, Some(Value::Date(date))) => self.says_date(cell, Some(*date)),
            (Shape::Date, None) => self.says_date(cell, None),
            (Shape::Number, Some(Value::Number(number))) => {
                [DecimalSign::Point, DecimalSign::Comma]
                    .into_iter()
                    .any(|sign| cells::number(cell, Some(sign)) == Ok(*number))
            }
            (Shape::Flag, Some(Value::Flag(flag))) => cells::flag(cell) == Ok(*flag),
            (Shape::Choice(_), Some(Value::Text(word))) => cells::keyword(&text) == *word,
            (Shape::Formula, None) => text == ";",
            (Shape::Formula, Some(Value::Text(formula))) if is_one_of(&CONSTANT_WORDS) => {
                *formula == text || formula.ends_with("true") || formula.ends_with("false")
            }
            (Shape::References(_), None) => key == Key::Types && is_one_of(&ALL_TYPES_WORDS),
            (Shape::References(_), Some(Value::List(ids))) if ids.is_empty() => text == NO_TYPES,
            (shape, _) => shape.parse(&text).is_ok_and(|read| read.as_ref() == value),
        }
    }

    /// Returns the change that makes the cell say `new`, where it says `old` today.
    pub fn change(&self, old: Option<&Value>, new: Option<&Value>) -> CellChange {
        let mut date_format_from = None;
        let cell = match new {
            Some(Value::Date(date)) => {
                let (cell, example) = self.date(*date, old);
                date_format_from = example.map(|example| (example.row, example.column));
                Some(cell)
            }
            None if self.shape() == Shape::Date => self.open_end().map(|example| {
                date_format_from = Some((example.row, example.column));
                example.cell.clone()
            }),
            None => None,
            Some(Value::Number(number)) => Some(self.number(*number)),
            Some(Value::Flag(flag)) => Some(self.flag(*flag)),
            Some(Value::List(ids)) if ids.is_empty() => Some(NO_TYPES.into()),
            Some(other) => Some(self.text(other)),
        };
        CellChange {
            location: self.row.clone(),
            column: self.column.index,
            header: self.column.header.clone(),
            old: self.cell().cloned(),
            new: cell,
            date_format_from,
        }
    }

    fn shape(&self) -> Shape {
        match self.column.property {
            Some(_) => Shape::Number,
            None => self.column.owner.shape(self.column.key),
        }
    }

    /// Returns the cell itself, then those of its column, then those of the columns for `keys`.
    /// Headers are among them, so the caller must pass over what is no such value.
    fn examples(&self, keys: &[Key]) -> impl Iterator<Item = Example<'s>> {
        let own = self.cell().map(|cell| Example {
            row: self.row.row,
            column: self.column.index,
            cell,
        });
        let others = self.row.source.columns.iter();
        let columns = [self.column]
            .into_iter()
            .chain(others.filter(|column| keys.contains(&column.key)));
        let rows = &self.sheet.rows;
        own.into_iter().chain(columns.flat_map(move |column| {
            rows.iter().filter_map(|row| {
                Some(Example {
                    row: row.number,
                    column: column.index,
                    cell: row.cell(column.index)?,
                })
            })
        }))
    }

    fn number(&self, number: Decimal) -> Cell {
        let old = match self.cell() {
            Some(Cell::Text(old)) => old.as_str(),
            _ if self.sheet.separator.is_none() => return Cell::Number(number),
            _ => "",
        };
        let mut examples = self.examples(&[Key::Quantity, Key::Properties]);
        let proven = || examples.find_map(|example| cells::decimal_sign(example.cell));
        let known = self
            .hints
            .decimal
            .or_else(|| *self.evidence.decimal_sign.get_or_init(proven));
        // Spreadsheets put semicolons between the cells where the comma is the decimal sign.
        let has_comma = known.map_or(self.sheet.separator == Some(b';'), |sign| {
            sign == DecimalSign::Comma
        });
        let mut digits = number.to_string();
        if has_comma {
            digits = digits.replace('.', ",");
        }
        // `1,125` could be a thousand and more, which `1,1250` cannot.
        if self.sheet.separator != Some(b',')
            && cells::number(&digits.as_str().into(), known).is_err()
        {
            digits.push('0');
        }
        let is_currency = |c: char| matches!(c, '€' | '$' | '£') || c.is_whitespace();
        let before = &old[..old.len() - old.trim_start_matches(is_currency).len()];
        let after = &old[old.trim_end_matches(is_currency).len()..];
        Cell::Text(format!("{before}{digits}{after}"))
    }

    fn flag(&self, flag: bool) -> Cell {
        let in_words_of = |example: Example| {
            let text = example.cell.to_string();
            let lower = text.to_lowercase();
            let &(yes, no) = FLAG_WORDS
                .iter()
                .find(|&&(yes, no)| lower == yes || lower == no)?;
            let mut word = String::from(if flag { yes } else { no });
            if text != lower {
                let is_all_capitals = text == text.to_uppercase();
                let capitals = if is_all_capitals { word.len() } else { 1 };
                word[..capitals].make_ascii_uppercase();
            }
            Some(match example.cell {
                Cell::Number(_) => Cell::Number(u8::from(flag).into()),
                _ => Cell::Text(word),
            })
        };
        let plain = || Cell::Text(Value::Flag(flag).to_string());
        self.examples(&[])
            .find_map(in_words_of)
            .unwrap_or_else(plain)
    }

    fn text(&self, value: &Value) -> Cell {
        let mut text = value.to_string().trim().to_owned();
        let old = self.cell().map(Cell::to_string).unwrap_or_default();
        let is_closed_rule = self.shape() == Shape::Formula && old.ends_with(';');
        match value {
            Value::Text(_) if is_closed_rule && !text.ends_with(';') => text.push(';'),
            Value::List(_) if old.contains(';') && !text.contains('"') => {
                text = text.replace(", ", if old.contains("; ") { "; " } else { ";" });
            }
            _ => {}
        }
        // A part number that was a number stays one, since a lookup tells numbers from text.
        match (self.cell(), text.parse::<u64>()) {
            (Some(Cell::Number(_)), Ok(number))
                if number.to_string() == text && text.len() <= 15 =>
            {
                Cell::Number(number.into())
            }
            _ => Cell::Text(text),
        }
    }
}
