//! Parses the rows of one recognised table: each cell becomes the value that its column's role
//! calls for. `tables.rs` sets up a [`TableReader`] for each table.

use jiff::Span;
use jiff::civil::Date;

use super::cells::quantities;
use super::cells::units::PropertyUnits;
use super::summary;
use crate::import::builder::{ImportBuilder, SourceLocation, Topic};
use crate::import::export::NO_TYPES;
use crate::import::layout::remarks::{self, Remark, RunningSums};
use crate::import::layout::{ColumnRole, Outline, RecognisedTable, TableColumn};
use crate::import::sheets::cells::{self, DateOrder, DecimalSign, ValidTo};
use crate::import::sheets::{Cell, SheetRow};
use crate::model::{EntryKind, Item, Key, Problem, Shape, Value, parse_date};

/// The values of one row. Any key may still be missing, even the id.
#[derive(Clone)]
pub struct ParsedRow {
    pub location: SourceLocation,
    /// The row's own entry. In a table of nodes it stays blank, and `node` has the values.
    pub item: Item,
    /// The row's node, in a table of parts or nodes.
    pub node: Item,
    /// The row's level in an indented BOM.
    pub level: Option<usize>,
    /// The family of the row's option, in a table of options.
    pub family: Option<String>,
}

impl ParsedRow {
    /// Returns a row with nothing but this entry.
    pub fn of(item: Item, location: SourceLocation) -> Self {
        Self {
            location,
            item,
            node: Item::blank(EntryKind::Node),
            level: None,
            family: None,
        }
    }
}

/// A table, with all that must be known to read its cells.
pub struct TableReader<'a> {
    pub table: &'a RecognisedTable,
    /// The kind of entry that each row is.
    pub kind: EntryKind,
    pub dates: Option<DateOrder>,
    pub decimal: Option<DecimalSign>,
    pub units: &'a PropertyUnits,
    pub valid_to: ValidTo,
    /// Whether `export` wrote the table, so that every row and date is meant as it stands.
    pub is_export: bool,
    /// Whether levels are numbered like chapters: 1, 1.1, 1.1.1.
    pub has_outline_levels: bool,
}

impl TableReader<'_> {
    /// Returns the rows that are entries. Errors and notes go to the builder.
    pub fn read(&self, builder: &mut ImportBuilder) -> Vec<ParsedRow> {
        let sheet = &self.table.sheet;
        let header = self.table.location();
        self.check_quotes(builder);
        let mut rows = Vec::new();
        let mut sums = RunningSums::default();
        let mut left_out: Vec<usize> = self
            .table
            .title_rows()
            .iter()
            .map(|row| row.number)
            .collect();
        for (index, row) in sheet
            .rows
            .iter()
            .enumerate()
            .skip(self.table.header_rows.end)
        {
            if self.is_left_out(row, &sums, builder) {
                left_out.push(row.number);
                continue;
            }
            sums.add(row, &self.table.layout);
            let location = header.at(row.number);
            if let Some((column, cell)) = self.cell_beyond_header(row) {
                let help =
                    "a separator within a cell must stand in quotes, or the later cells shift";
                let problem =
                    Problem::new(format!("`{cell}` stands under no header")).help(help.to_owned());
                builder.fail_in_cell(&location, *column, "", problem);
                continue;
            }
            if remarks::is_like_header(sheet, index) {
                let text = "it looks like the header of another table, but was read like the rows above it";
                builder.note(Topic::Doubt, format!("{}: {text}", location.describe()));
            }
            rows.push(self.parse_row(row, location, builder));
        }
        summary::note_what_was_read(self.table, rows.len(), builder);
        summary::doubt_lone_texts(self.table, &rows, builder);
        summary::note_rows_left_out(self.table, &left_out, builder);
        summary::note_looks(self.table, &left_out, self.is_export, builder);
        quantities::note_parts_without_amount(self.table, builder);
        summary::note_unread_columns(self.table, builder);
        summary::check_for_usage_constraints(self.table, self.kind, builder);
        summary::note_meaning_of_valid_to(self.table, self.valid_to, builder);
        rows
    }

    /// Tells whether the row is a remark, repeats the header, or has no cell that is
    /// read. A total that is not the sum of the rows above it raises a doubt.
    fn is_left_out(&self, row: &SheetRow, sums: &RunningSums, builder: &mut ImportBuilder) -> bool {
        let layout = &self.table.layout;
        let row = self.with_plain_numbers(row);
        let remark = remarks::remark(&row, layout).filter(|_| !self.is_export);
        // "Total station" may be a part, so it takes the sum of two rows to prove it a total.
        let is_part = remark.is_some() && row.texts().next().is_some_and(|text| text.contains(' '));
        if remark == Some(Remark::Total) && !sums.prove(&row, layout, 1 + usize::from(is_part)) {
            let location = self.table.location().at(row.number).describe();
            let outcome = if is_part {
                "read as a part"
            } else {
                "left out"
            };
            let text = format!(
                "it looks like a total, but is not the sum of the quantities above it, and was {outcome}"
            );
            builder.note(Topic::Doubt, format!("{location}: {text}"));
            return !is_part;
        }
        let is_heading = layout.outline == Some(Outline::Headings) && row.cells.len() == 1;
        let is_unread = |&(column, _): &(usize, Cell)| layout.role(column).is_none();
        let is_no_entry = remark.is_some() || self.table.repeats_header(&row);
        let has_nothing_read = !is_heading && row.cells.iter().all(is_unread);
        if has_nothing_read && !is_no_entry && row.cells.len() > 1 {
            let text = "some rows have cells only in columns that are not read, and were left out";
            builder.note(Topic::Doubt, format!("{}: {text}", self.table.label));
        }
        is_no_entry || has_nothing_read
    }

    /// Returns the last cell of a row in a text file, if it stands to the right of all headers.
    fn cell_beyond_header<'r>(&self, row: &'r SheetRow) -> Option<&'r (usize, Cell)> {
        let last_column = self
            .table
            .layout
            .columns
            .last()
            .map_or(0, |column| column.index);
        let last @ (column, _) = row.cells.last()?;
        let has_header = !self.table.header().is_empty();
        (self.table.sheet.separator.is_some() && has_header && *column > last_column)
            .then_some(last)
    }

    fn parse_row(
        &self,
        row: &SheetRow,
        location: SourceLocation,
        builder: &mut ImportBuilder,
    ) -> ParsedRow {
        let mut parsed = ParsedRow::of(Item::blank(self.kind), location);
        // A heading may stand in any column, and is no value of that.
        if self.table.layout.outline == Some(Outline::Headings) && row.cells.len() == 1 {
            return parsed;
        }
        for column in &self.table.layout.columns {
            if let Some(role) = &column.role
                && let Some(cell) = row.cell(column.index)
                && let Err(problem) = self
                    .meant_cell(row, column.index, cell, role)
                    .and_then(|cell| self.parse_cell(&cell, role, &mut parsed))
            {
                self.unreadable_cell(cell, column, problem, &mut parsed, builder);
            }
        }
        quantities::add_unit_and_note(self.table, row, &mut parsed.item);
        parsed
    }

    /// Refuses a cell, unless it is an amount that can be done without. A word in place of a weight
    /// or a price is only doubted. So is an odd quantity, once the user has confirmed its column.
    fn unreadable_cell(
        &self,
        cell: &Cell,
        column: &TableColumn,
        mut problem: Problem,
        row: &mut ParsedRow,
        builder: &mut ImportBuilder,
    ) {
        let text = cell.to_string();
        let is_text = matches!(cell, Cell::Text(_));
        // A help says that the cell is a number after all, and what settles how to read it.
        let is_odd = is_text && problem.help.is_none();
        let header = &column.header;
        match column.role {
            Some(ColumnRole::Property(_))
                if is_odd && !text.contains(|c: char| c.is_ascii_digit()) =>
            {
                let doubt =
                    format!("`{text}` in the column `{header}` is no number, and counts as 0");
                return builder.note(Topic::Doubt, format!("{}: {doubt}", self.table.label));
            }
            Some(ColumnRole::Key(Key::Quantity)) if is_odd && column.is_answered => {
                let first_word = Cell::from(text.split([' ', '(']).next().unwrap_or_default());
                let number = cells::number(&first_word, self.decimal).unwrap_or_default();
                row.item.set(Key::Quantity, Some(Value::Number(number)));
                let place = row.location.describe_cell(column.index, header);
                return builder.note(
                    Topic::Doubt,
                    format!("{place}: `{text}` was read as {number}"),
                );
            }
            Some(ColumnRole::Key(Key::Quantity)) if is_odd => {
                problem.help = Some(format!(
                    "to read such cells as well as can be, with a doubt, say --column '{header}=quantity'"
                ));
            }
            Some(ColumnRole::Property(_)) if is_odd => {
                problem.help = Some(format!(
                    "to do without the column, say --column '{header}=ignore'"
                ));
            }
            _ => {}
        }
        builder.fail_in_cell(&row.location, column.index, header, problem);
    }

    /// Stores the cell's value in the row, at the place that its role says.
    fn parse_cell(
        &self,
        cell: &Cell,
        role: &ColumnRole,
        row: &mut ParsedRow,
    ) -> Result<(), Problem> {
        if let Cell::Error(error) = cell {
            return Err(Problem::new(format!("the cell holds the error {error}")));
        }
        match role {
            ColumnRole::Key(key) => self.set_key(&mut row.item, *key, cell)?,
            ColumnRole::OfNode(key) => self.set_key(&mut row.node, *key, cell)?,
            ColumnRole::Level if self.has_outline_levels => {
                row.level = Some(cells::outline_level(cell))
            }
            ColumnRole::Level => row.level = Some(cells::level(cell)?),
            ColumnRole::Property(name) => self.add_property(&mut row.item, name, cell)?,
            // The unit is read together with the property's value.
            ColumnRole::UnitOfProperty(_) => {}
            // These are read in `derived`, once all rows are parsed.
            ColumnRole::Derived(_) => {}
            ColumnRole::Family => row.family = Some(cell.to_string()),
            // Only the table of settings has this column, and that is not read row by row.
            ColumnRole::Notation => {}
        }
        Ok(())
    }

    fn set_key(&self, item: &mut Item, key: Key, cell: &Cell) -> Result<(), Problem> {
        let text = cell.to_string();
        let value = match item.kind.shape(key) {
            Shape::Date => self.date(cell, key)?.map(Value::Date),
            Shape::Number => Some(Value::Number(cells::number(cell, self.decimal)?)),
            Shape::Flag => Some(Value::Flag(cells::flag(cell)?)),
            Shape::Choice(_) => Some(Value::Text(cells::keyword(&text).into())),
            // A code rule ends with a semicolon, so this is an empty one.
            Shape::Formula if text == ";" && key == Key::When => None,
            Shape::References(_) if text == NO_TYPES => Some(Value::List(Vec::new())),
            shape => shape.parse(&text)?,
        };
        item.set(key, value);
        Ok(())
    }

    fn add_property(&self, material: &mut Item, name: &str, cell: &Cell) -> Result<(), Problem> {
        let mut properties = match material.get(Key::Properties) {
            Some(Value::Properties(properties)) => properties.clone(),
            _ => Vec::new(),
        };
        properties.push((name.to_owned(), cells::number(cell, self.decimal)?));
        properties.sort();
        material.set(Key::Properties, Some(Value::Properties(properties)));
        Ok(())
    }

    /// Returns the date that the project must have under this key, or `None` for an open end.
    fn date(&self, cell: &Cell, key: Key) -> Result<Option<Date>, Problem> {
        if self.is_export
            && let Ok(date) = parse_date(&cell.to_string())
        {
            return Ok(Some(date));
        }
        let Some(date) = cells::date(cell, self.dates)? else {
            return Ok(None);
        };
        let meant = match key {
            Key::ValidUntil if self.valid_to == ValidTo::LastDayIn => date.tomorrow(),
            // Nothing is planned to start so late. An end in 99 stays, since it means "open".
            Key::ValidFrom if date.year() >= 2070 && cells::has_short_year(cell) => {
                date.checked_sub(Span::new().years(100))
            }
            _ => Ok(date),
        };
        Ok(Some(meant.unwrap_or(date)))
    }
}
