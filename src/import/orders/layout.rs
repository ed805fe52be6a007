//! Finds the header of a file of orders, and what each of its columns holds.

use crate::import::family_cells::{FamilyColumn, family_of_header, says_yes};
use crate::import::layout::folded;
use crate::import::sheets::{Sheet, SheetRow};
use crate::model::{EntryKind, Project};

/// The header must be among this many rows from the top.
pub(super) const MAX_ROWS_TO_HEADER: usize = 50;

/// What a column with a fixed header holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Field {
    Options,
    Name,
    Type,
    Count,
}

/// The headers of each field, separated by blanks. They are compared without case and punctuation.
const HEADERS: [(Field, &str); 4] = [
    (Field::Options, "options optionen codes ausstattung"),
    (
        Field::Name,
        "order orderid orderno ordernumber id name auftrag auftragsnr auftragsnummer",
    ),
    (Field::Type, "type typ baumuster"),
    (Field::Count, "count quantity qty menge anzahl"),
];

/// Where the orders stand in a sheet. The default describes a sheet without a header, in which
/// every cell holds options.
#[derive(Clone, Default)]
pub(super) struct OrderLayout {
    /// The index of the first row below the header.
    pub first_row: usize,
    /// The index of the first column to the right of the header. All cells from there on hold
    /// options, because an unquoted list such as `A,B,C` in a CSV file spills into further cells.
    pub width: usize,
    fields: Vec<(Field, usize)>,
    /// The other columns with their headers. Which family a header names depends on the project.
    others: Vec<(usize, String)>,
}

/// What a column without a fixed header holds, in one project.
pub(super) enum Column<'a> {
    Family(FamilyColumn<'a>),
    /// It has crosses, but the project has no such option.
    UnknownOption,
    Unread,
}

impl OrderLayout {
    /// Returns the layout by the first row that is a header, with the number of its known columns.
    pub fn of(sheet: &Sheet, project: &Project) -> (Self, usize) {
        let rows = sheet.rows.iter().enumerate().take(MAX_ROWS_TO_HEADER);
        let mut layouts = rows.map(|(index, row)| Self::with_header(index, row, project));
        let found = layouts.find_map(|layout| {
            let mut families = 0;
            for (index, _, column) in layout.columns(sheet, project) {
                // A line of codes is an order, and no header with an option for each column.
                let is_header = |reader: &FamilyColumn| {
                    !reader.is_of_one_option() || layout.has_only_marks(sheet, index)
                };
                families +=
                    usize::from(matches!(&column, Column::Family(reader) if is_header(reader)));
            }
            let is_header = layout.column_of(Field::Options).is_some()
                || families > 1
                || (families == 1 && layout.others.len() < 3 + layout.fields.len());
            let known = layout.fields.len() + families;
            is_header.then_some((layout, known))
        });
        found.unwrap_or_default()
    }

    fn with_header(index: usize, row: &SheetRow, project: &Project) -> Self {
        let field_of = |header: &str| {
            let word = folded(header);
            let mut all = HEADERS.iter();
            Some(
                all.find(|(_, words)| words.split(' ').any(|known| known == word))?
                    .0,
            )
        };
        let has_options = row
            .texts()
            .any(|header| field_of(&header) == Some(Field::Options));
        let mut layout = Self {
            first_row: index + 1,
            width: row.cells.last().map_or(0, |(column, _)| column + 1),
            ..Self::default()
        };
        for (column, cell) in &row.cells {
            let header = cell.to_string();
            let is_family = [EntryKind::Variable, EntryKind::Group]
                .iter()
                .any(|&kind| project.entry_named(kind, &header).is_some());
            match field_of(&header).filter(|_| has_options || !is_family) {
                Some(field) if layout.column_of(field).is_none() => {
                    layout.fields.push((field, *column))
                }
                _ => layout.others.push((*column, header)),
            }
        }
        layout
    }

    pub fn column_of(&self, field: Field) -> Option<usize> {
        Some(self.fields.iter().find(|(other, _)| *other == field)?.1)
    }

    /// Returns the index, the header and the contents of each column that is no field.
    pub fn columns<'a>(
        &'a self,
        sheet: &Sheet,
        project: &'a Project,
    ) -> Vec<(usize, &'a str, Column<'a>)> {
        let families = project.families();
        let column = |(index, header): &'a (usize, String)| {
            let column = match family_of_header(project, &families, header) {
                Some(family) => Column::Family(FamilyColumn::new(project, family)),
                // Beside a list of options, crosses are likelier to mark something else.
                None if self.column_of(Field::Options).is_none()
                    && self.has_only_crosses(sheet, *index) =>
                {
                    Column::UnknownOption
                }
                None => Column::Unread,
            };
            (*index, header.as_str(), column)
        };
        self.others.iter().map(column).collect()
    }

    fn texts<'a>(&self, sheet: &'a Sheet, column: usize) -> impl Iterator<Item = String> + 'a {
        sheet.rows[self.first_row..]
            .iter()
            .filter_map(move |row| Some(row.cell(column)?.to_string()))
    }

    fn has_only_marks(&self, sheet: &Sheet, column: usize) -> bool {
        let mut texts = self
            .texts(sheet, column)
            .take(MAX_ROWS_TO_HEADER)
            .peekable();
        texts.peek().is_some() && texts.all(|text| says_yes(&text).is_some())
    }

    /// Words such as "yes" also stand below headers such as "Paid", so they do not count here.
    fn has_only_crosses(&self, sheet: &Sheet, column: usize) -> bool {
        self.texts(sheet, column)
            .all(|text| text.chars().count() == 1 && says_yes(&text).is_some())
    }
}
