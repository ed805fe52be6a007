//! Works out what a cell means in its column, before `rows.rs` parses it. This is where the marks
//! that the readers have left on cells take effect, and where codes that a spreadsheet has changed
//! are refused.

pub mod quantities;
pub mod units;

use std::borrow::Cow;

use self::units::PropertyColumn;
use super::rows::TableReader;
use crate::import::builder::{ImportBuilder, Topic};
use crate::import::layout::ColumnRole;
use crate::import::sheets::cells::{self, DecimalSign};
use crate::import::sheets::{Cell, CellMark, QuoteTrouble, SheetRow};
use crate::model::{EntryKind, Key, Problem, Shape};

/// How the cells of a column are taken.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Content {
    /// Nothing is decided by the text.
    FreeText,
    Number,
    Date,
    /// Every character counts, as in an id, a part number or a formula.
    Code,
}

impl TableReader<'_> {
    /// Returns what the row's cell in this column stands for. An amount comes back as a plain number.
    pub(super) fn meant_cell<'c>(
        &self,
        row: &SheetRow,
        column: usize,
        cell: &'c Cell,
        role: &ColumnRole,
    ) -> Result<Cow<'c, Cell>, Problem> {
        let content = self.content(role);
        // A quantity or a level may well be 0, but a code hardly is.
        let is_unproven_code = content == Content::Code
            && *role != ColumnRole::Level
            && row
                .marks_of(column)
                .any(|mark| *mark == CellMark::UnprovenZero);
        if cell.is_uncalculated() || is_unproven_code {
            let help =
                "open the file in Excel and save it; in LibreOffice, press Ctrl+Shift+F9 first";
            let problem =
                Problem::new("this is a formula without a result, since it was never calculated");
            return Err(problem.help(help.to_owned()));
        }
        if let Cell::Error(_) = cell {
            return Ok(Cow::Borrowed(cell));
        }
        let mut meant = Cow::Borrowed(cell);
        for mark in row.marks_of(column) {
            match mark {
                // What `export` wrote is meant as it stands.
                CellMark::Ditto(mark) if self.is_export => {
                    return Ok(Cow::Owned(mark.as_str().into()));
                }
                CellMark::Ditto(mark) if row.number == self.table.header_number() + 1 => {
                    meant = self.ditto_of_nothing(Cow::Owned(mark.as_str().into()), role)?;
                }
                CellMark::DittoOfNothing => meant = self.ditto_of_nothing(meant, role)?,
                CellMark::ConvertedNumber if content == Content::Code => {
                    let message = format!(
                        "this is the number {cell}, which a spreadsheet seems to have made of a code such as 8E3, 1:2 or one of more than 15 digits"
                    );
                    let help = "format the column as text, and type the code again";
                    return Err(Problem::new(message).help(help.to_owned()));
                }
                CellMark::Formatted(shown)
                    if content == Content::Code && *role != ColumnRole::Level =>
                {
                    let text = format!("{}{cell}{}", shown.prefix, shown.suffix);
                    // A sign alone, as in "10.", is decoration.
                    if [&shown.prefix, &shown.suffix]
                        .iter()
                        .any(|affix| affix.contains(char::is_alphanumeric))
                    {
                        meant = Cow::Owned(text.trim().into());
                    }
                }
                _ => {}
            }
        }
        let number = match role {
            ColumnRole::Key(Key::Quantity) => {
                quantities::number(self.table, row, column, &meant, self.decimal)?
            }
            ColumnRole::Property(name) => {
                let column = PropertyColumn::new(self.table, column, name);
                self.units.value(&column, row, &meant, self.decimal)?
            }
            _ if content == Content::Date => {
                let date = cells::date_of_serial_number(&meant, self.table.sheet.date_system);
                return Ok(date.map_or(meant, |date| Cow::Owned(Cell::Date(date))));
            }
            _ if content == Content::Code && self.is_damaged_code(&meant) => {
                let help = "a spreadsheet may have changed it; format the column as text, and export again";
                return Err(Problem::new(format!("`{cell}` looks like a damaged code"))
                    .help(help.to_owned()));
            }
            _ => return Ok(meant),
        };
        Ok(Cow::Owned(Cell::Number(number)))
    }

    /// A workbook tells dates from text, so only in a text file can `2-Jan` be what is left of `1-2`.
    fn is_damaged_code(&self, cell: &Cell) -> bool {
        let may_hide_dates = self.table.sheet.separator.is_some() && !self.is_export;
        cells::is_damaged_code(cell) || (may_hide_dates && cells::is_short_date(&cell.to_string()))
    }

    /// A ditto mark that repeats nothing can stay in a name, and as a unit it means inches.
    fn ditto_of_nothing<'c>(
        &self,
        mark: Cow<'c, Cell>,
        role: &ColumnRole,
    ) -> Result<Cow<'c, Cell>, Problem> {
        if self.is_export
            || self.content(role) == Content::FreeText
            || *role == ColumnRole::Key(Key::Unit)
        {
            return Ok(mark);
        }
        let problem = Problem::new(format!(
            "`{mark}` is a ditto mark, but there is no value right above it"
        ));
        Err(problem.help("write out what is meant, or empty the cell".to_owned()))
    }

    fn content(&self, role: &ColumnRole) -> Content {
        let shape = match role {
            ColumnRole::Key(Key::Name | Key::Note) | ColumnRole::OfNode(Key::Name | Key::Note) => {
                return Content::FreeText;
            }
            ColumnRole::Property(_) => Shape::Number,
            ColumnRole::Key(key) => self.kind.shape(*key),
            ColumnRole::OfNode(key) => EntryKind::Node.shape(*key),
            _ => return Content::Code,
        };
        match shape {
            Shape::Number => Content::Number,
            Shape::Date => Content::Date,
            _ => Content::Code,
        }
    }

    /// Returns the row with a plain number for each amount with a unit and for each formula that was
    /// never calculated. A row of totals is known by its numbers, and may have either.
    pub(super) fn with_plain_numbers<'r>(&self, row: &'r SheetRow) -> Cow<'r, SheetRow> {
        let mut plain = Cow::Borrowed(row);
        for (index, (column, cell)) in row.cells.iter().enumerate() {
            let role = self.table.layout.role(*column);
            let may_be_amount =
                index > 0 && role.is_none_or(|role| self.content(role) == Content::Number);
            if may_be_amount && cell.is_uncalculated() {
                plain.to_mut().cells[index].1 = Cell::Number(0.into());
            } else if may_be_amount
                && role.is_some()
                && let Ok(amount) = cells::amount(cell, self.decimal.or(Some(DecimalSign::Point)))
                && amount.unit.is_some()
            {
                plain.to_mut().cells[index].1 = Cell::Number(amount.number);
            }
        }
        plain
    }

    /// Refuses or doubts each quote that may have taken in cells or rows, in whatever column.
    pub(super) fn check_quotes(&self, builder: &mut ImportBuilder) {
        let header = self.table.location();
        for row in &self.table.sheet.rows {
            for (column, mark) in &row.marks {
                let location = header.at(row.number);
                let message = match mark {
                    CellMark::Quote(QuoteTrouble::Unclosed) => {
                        "a quote is opened here and never closed at the end of a cell"
                    }
                    _ if self.is_export => continue,
                    CellMark::Quote(QuoteTrouble::SwallowsRows) => {
                        "a quote is opened here and closed only on a later line, so whole rows would become part of this cell"
                    }
                    CellMark::Quote(QuoteTrouble::MaySwallowRows) => {
                        let cell = location.describe_cell(*column, "");
                        let text = "the lines up to the next quote were read as one cell, though they may be rows";
                        builder.note(Topic::Doubt, format!("{cell}: {text}"));
                        continue;
                    }
                    _ => continue,
                };
                let help = "remove the quote or close it; within quotes, write a quote twice";
                builder.fail_in_cell(
                    &location,
                    *column,
                    "",
                    Problem::new(message).help(help.to_owned()),
                );
            }
        }
    }
}
