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
        "order orderid orderno ordernumber id name auftrag auftragsnr auftragsnummer vin",
    ),
    (Field::Type, "type typ baumuster"),
    (
        Field::Count,
        "count quantity qty menge anzahl stueckzahl stueck volume units vehicles",
    ),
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
    /// Its cells are lists of codes, as below "Extras" or "Option 2".
    Options,
    /// It has crosses, but the project has no such option.
    UnknownOption,
    Unread,
}

impl OrderLayout {
    /// Returns the layout by the first row that is a header, with the number of its known columns.
    pub fn of(sheet: &Sheet, project: &Project) -> (Self, usize) {
        let header_at = |index: usize| {
            let layout = Self::with_header(index, sheet.rows.get(index)?, project);
            let known = layout.known_columns(sheet, project)?;
            Some((layout, known))
        };
        let Some((upper, known)) = (0..MAX_ROWS_TO_HEADER).find_map(header_at) else {
            return Default::default();
        };
        // Families may stand above their options, each of which has a column of crosses.
        match header_at(upper.first_row)
            .filter(|(lower, _)| lower.others.len() > upper.others.len())
        {
            Some((mut lower, more)) if upper.column_of(Field::Options).is_none() => {
                let is_free = |&&(field, column): &&(Field, usize)| {
                    lower.column_of(field).is_none()
                        && sheet.rows[upper.first_row].cell(column).is_none()
                };
                let fields: Vec<_> = upper.fields.iter().filter(is_free).copied().collect();
                lower.fields.extend(fields);
                lower.width = lower.width.max(upper.width);
                (lower, known + more)
            }
            _ => (upper, known),
        }
    }

    /// Counts the columns that are read, or returns `None` if this is no header at all.
    fn known_columns(&self, sheet: &Sheet, project: &Project) -> Option<usize> {
        let is_known = |(index, _, column): &(usize, &str, Column)| match column {
            // A line of codes is an order, and no header with an option for each column.
            Column::Family(reader) => {
                !reader.is_of_one_option() || self.has_only_marks(sheet, *index)
            }
            Column::Options => !self.fields.is_empty(),
            Column::UnknownOption | Column::Unread => false,
        };
        let known = self
            .columns(sheet, project)
            .into_iter()
            .filter(is_known)
            .count();
        let is_header = self.column_of(Field::Options).is_some()
            || known > 1
            || (known == 1 && self.others.len() < 3 + self.fields.len());
        is_header.then_some(self.fields.len() + known)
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
            let is_possible = |&field: &Field| {
                (has_options || !is_family) && (field != Field::Type || !project.types.is_empty())
            };
            match field_of(&header).filter(is_possible) {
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
                None if self.has_only_codes(sheet, *index, project) => Column::Options,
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

    /// Numbers and single letters do not count, since a week or a cross can look like a code.
    fn has_only_codes(&self, sheet: &Sheet, column: usize, project: &Project) -> bool {
        let names = project.names_in(project.main_file).suggesting(0);
        let texts: Vec<String> = self.texts(sheet, column).take(MAX_ROWS_TO_HEADER).collect();
        let words = || {
            texts
                .iter()
                .flat_map(|text| text.split([',', ';', ' ', '+', '\n']))
                .filter(|word| !word.is_empty())
        };
        words().any(|word| word.len() > 1 && word.contains(char::is_alphabetic))
            && words().all(|word| names.resolve_ordered(word).is_ok())
    }

    /// Words such as "yes" also stand below headers such as "Paid", so they do not count here.
    fn has_only_crosses(&self, sheet: &Sheet, column: usize) -> bool {
        self.texts(sheet, column)
            .all(|text| text.chars().count() == 1 && says_yes(&text).is_some())
    }
}
