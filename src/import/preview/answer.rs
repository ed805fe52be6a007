//! One thing that the user says about a preview, and the flag that it becomes.
//!
//! The flags are kept for next week's export, which may have other file names and further columns.
//! So they name a sheet only where they must, and a column by its header where they can.

use super::{ColumnPreview, Preview, TablePreview};
use crate::formula::Notation;
use crate::import::flags::Flags;
use crate::import::layout::{Answers, HeaderRow, SheetChoice, SheetRole, Translation, folded};
use crate::import::sheets::column_letters;

/// `table` and `column` are indices into the preview. `None` takes an earlier answer back.
#[derive(Clone, Debug)]
pub enum Answer {
    Column {
        table: usize,
        column: usize,
        /// A key of `--column`.
        key: Option<String>,
    },
    HeaderRow {
        table: usize,
        number: Option<usize>,
    },
    /// The row with this number is the header of a further table.
    FurtherHeader {
        table: usize,
        number: usize,
    },
    Word(Translation),
    Sheet {
        table: usize,
        role: Option<SheetRole>,
    },
    Notation(Option<Notation>),
    /// Any flag that has one word as its value, written like `--dates=day-first`.
    Flag(String),
}

impl Preview {
    /// Returns the flags, changed by the answer.
    pub fn answered(&self, mut flags: Flags, answer: Answer) -> Flags {
        match answer {
            Answer::Column { table, column, key } => {
                let table = &self.tables[table];
                let column = &table.columns[column];
                let name = self.column_name(table, column);
                flags.columns.retain(|mapping| {
                    let is_shared = !mapping.header.contains('!') && name.contains('!');
                    is_shared || !mapping.applies_to(&table.name, column.index, &column.header)
                });
                flags
                    .columns
                    .extend(key.and_then(|key| format!("{name}={key}").parse().ok()));
            }
            Answer::HeaderRow { table, number } => {
                let sheet = self.sheet_name(&self.tables[table]).map(String::from);
                flags.header_rows.retain(|row| row.sheet != sheet);
                flags
                    .header_rows
                    .extend(number.map(|number| HeaderRow { sheet, number }));
            }
            Answer::FurtherHeader { table, number } => {
                let table = &self.tables[table];
                let sheet = self.sheet_name(table).map(String::from);
                let in_sheet = self
                    .tables
                    .iter()
                    .filter(|other| other.label == table.label);
                let numbers = in_sheet.map(|other| other.header_number).chain([number]);
                flags.header_rows.retain(|row| row.sheet != sheet);
                flags.header_rows.extend(numbers.map(|number| HeaderRow {
                    sheet: sheet.clone(),
                    number,
                }));
            }
            Answer::Word(translation) => {
                flags
                    .translations
                    .retain(|other| !other.is_for(&translation.text));
                flags.translations.push(translation);
            }
            Answer::Sheet { table, role } => {
                let sheet = self.tables[table].name.clone();
                let no_answers = Answers::default();
                flags
                    .sheets
                    .retain(|choice| !no_answers.for_sheet(&sheet).is(&choice.sheet));
                flags
                    .sheets
                    .extend(role.map(|role| SheetChoice { sheet, role }));
            }
            Answer::Notation(notation) => flags.notation = notation,
            Answer::Flag(word) => {
                let notation = flags.notation;
                flags = Flags::from_words(&[word]).unwrap_or_default().or(flags);
                flags.notation = notation;
            }
        }
        flags
    }

    /// Returns the name of the table's sheet, unless it is the only one.
    fn sheet_name<'a>(&self, table: &'a TablePreview) -> Option<&'a str> {
        let has_others = self.tables.iter().any(|other| other.name != table.name);
        has_others.then_some(&table.name)
    }

    /// Returns what `--column` must call the column to mean no other.
    fn column_name(&self, table: &TablePreview, column: &ColumnPreview) -> String {
        let word = folded(&column.header);
        let count_in = |table: &TablePreview| {
            table
                .columns
                .iter()
                .filter(|other| folded(&other.header) == word)
                .count()
        };
        let is_by_header = !word.is_empty()
            && count_in(table) == 1
            && !column.header.contains(['@', '!', '"', '\'']);
        let name = if is_by_header {
            column.header.clone()
        } else {
            format!("@{}", column_letters(column.index))
        };
        let is_only_here = is_by_header && self.tables.iter().map(count_in).sum::<usize>() == 1;
        match self.sheet_name(table) {
            Some(sheet) if !is_only_here => format!("{sheet}!{name}"),
            _ => name,
        }
    }
}
