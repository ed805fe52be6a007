//! Reads and writes files of orders. An order is a vehicle, given by its options, and how many of it
//! are to be built.
//!
//! A file is a table with a column of options, or one for each family or option; `layout.rs` finds
//! out which. Without a header, it has one order on each line.

mod layout;

use std::path::{Path, PathBuf};

use rust_decimal::Decimal;
use rustc_hash::FxHashSet;

use self::layout::{Column, Field, MAX_ROWS_TO_HEADER, OrderLayout};
use super::family_cells::{FamilyColumn, says_yes};
use super::layout::folded;
use super::sheets::cells::whole_number;
use super::sheets::{self, Cell, CellMark, OutputTable, QuoteTrouble, Sheet, SheetRow};
use crate::model::{
    EntryId, Names, OptionId, Order, Problem, Project, TableCell, TypeId, type_of_order,
};
use crate::project_file::{Diagnostic, LoadError, TextEncoding, read_file};
use crate::util::text::listed;

/// At most this many unknown names get a "did you mean", since each is compared with all ids.
const MAX_SUGGESTIONS: usize = 25;
/// A row with one of these names and no options adds up the others.
const TOTAL_WORDS: [&str; 5] = ["total", "grandtotal", "sum", "summe", "gesamt"];

/// The rows of some files of orders. Their codes are not looked up yet, so that they can be held
/// against several versions of a project.
#[derive(Default)]
pub struct OrderFiles(Vec<OrderFile>);

struct OrderFile {
    path: PathBuf,
    sheet: Sheet,
    layout: OrderLayout,
}

impl OrderFiles {
    /// Reads the files. The project tells which row is the header.
    pub fn read(paths: &[PathBuf], project: &Project) -> Result<Self, LoadError> {
        let mut files = Self::default();
        for path in paths {
            let bytes =
                read_file(path).map_err(|problem| vec![Diagnostic::in_file(path, problem)])?;
            files.add(path, &bytes, project)?;
        }
        Ok(files)
    }

    /// Adds a file that is already in memory. Fails with an error for each count that is no number.
    pub fn add(&mut self, path: &Path, bytes: &[u8], project: &Project) -> Result<(), LoadError> {
        let sheet = sheet_of_orders(bytes, project)
            .map_err(|problem| vec![Diagnostic::in_file(path, problem)])?;
        let (layout, _) = OrderLayout::of(&sheet, project);
        let file = OrderFile {
            path: path.into(),
            sheet,
            layout,
        };
        let error = |row: &SheetRow| {
            let location = format!("{}, row {}", path.display(), row.number);
            Some(Diagnostic::in_file(
                Path::new(&location),
                file.count(row).err()?,
            ))
        };
        let errors: Vec<_> = file.rows().iter().filter_map(error).collect();
        if !errors.is_empty() {
            return Err(errors.into());
        }
        self.0.push(file);
        Ok(())
    }

    /// Returns an order for each row. One that names no type has `default_type`, or without that the
    /// type that its options imply, if they imply one.
    pub fn orders(&self, project: &Project, default_type: Option<TypeId>) -> Vec<Order> {
        let mut orders = self.read_rows(project, default_type);
        orders.retain(|order| !is_total(order));
        orders
    }

    /// Returns each order as two versions of a project read it. A row that only one of them takes
    /// for a total is kept in both, so that every pair stays one row.
    pub fn order_pairs(&self, projects: [&Project; 2]) -> Vec<[Order; 2]> {
        let [first, second] = projects.map(|project| self.read_rows(project, None));
        let pairs = first.into_iter().zip(second).map(<[Order; 2]>::from);
        pairs.filter(|pair| !pair.iter().all(is_total)).collect()
    }

    /// Reads every row as an order, totals too.
    fn read_rows(&self, project: &Project, default_type: Option<TypeId>) -> Vec<Order> {
        let names = project
            .names_in(project.main_file)
            .suggesting(MAX_SUGGESTIONS);
        let mut orders = Vec::new();
        for file in &self.0 {
            let columns = file.layout.columns(&file.sheet, project);
            for row in file.rows() {
                let mut order = file.order(row, &columns, &names, self.0.len() > 1);
                if file.cell(row, Field::Type).is_none() {
                    order.product_type =
                        default_type.or_else(|| type_of_order(project, &order.options).ok());
                }
                orders.push(order);
            }
        }
        orders
    }

    /// Returns a sentence for each file with columns that are not read. One of them may be a family
    /// under another name, and the orders would then seem easier to build than they are. A name that
    /// repeats gets one too.
    pub fn warnings(&self, project: &Project) -> Vec<String> {
        let warning = |file: &OrderFile| {
            let columns = file.layout.columns(&file.sheet, project).into_iter();
            let unread = columns.filter(|(.., column)| matches!(column, Column::Unread));
            let headers = listed(unread.map(|(_, header, _)| format!("`{header}`")), 8);
            let path = file.path.display();
            (!headers.is_empty()).then(|| {
                format!(
                    "{path}: these columns name no family or option, and were not read: {headers}"
                )
            })
        };
        let repeat = |file: &OrderFile| {
            let mut seen = FxHashSet::default();
            let mut names = file
                .rows()
                .iter()
                .filter_map(|row| Some(file.cell(row, Field::Name)?.to_string()));
            let name = names.find(|name| !seen.insert(name.clone()))?;
            Some(format!(
                "{}: each row is an order of its own, although several are called `{name}`",
                file.path.display()
            ))
        };
        self.0
            .iter()
            .flat_map(|file| [warning(file), repeat(file)])
            .flatten()
            .collect()
    }
}

impl OrderFile {
    fn rows(&self) -> &[SheetRow] {
        &self.sheet.rows[self.layout.first_row..]
    }

    fn cell<'a>(&self, row: &'a SheetRow, field: Field) -> Option<&'a Cell> {
        row.cell(self.layout.column_of(field)?)
    }

    fn count(&self, row: &SheetRow) -> Result<Decimal, Problem> {
        let count = self
            .cell(row, Field::Count)
            .map_or(Ok(Decimal::ONE), whole_number);
        // The help of the import would name a flag that no command for orders has.
        count.map_err(|problem| {
            problem.help("write the number of vehicles with digits only".to_owned())
        })
    }

    fn order(
        &self,
        row: &SheetRow,
        columns: &[(usize, &str, Column)],
        names: &Names,
        names_file: bool,
    ) -> Order {
        let name = match (self.cell(row, Field::Name), self.path.file_name()) {
            (Some(cell), _) => cell.to_string(),
            (None, Some(file)) if names_file => format!("{}, row {}", file.display(), row.number),
            (None, _) => format!("row {}", row.number),
        };
        let mut order = Order {
            name,
            // A count that is no number has been refused.
            count: self.count(row).unwrap_or_default(),
            ..Order::default()
        };
        if let Some(cell) = self.cell(row, Field::Type) {
            match names.resolve(&cell.to_string()) {
                Ok(id) => order.product_type = Some(id),
                Err(problem) => order.unknown.push(problem),
            }
        }
        for (index, cell) in &row.cells {
            let text = cell.to_string();
            if Some(*index) == self.layout.column_of(Field::Options) || *index >= self.layout.width
            {
                read_options(&text, names, &mut order);
            } else if let Ok(at) = columns.binary_search_by_key(index, |&(index, ..)| index) {
                match &columns[at] {
                    (_, header, Column::Family(reader)) => {
                        read_value(&text, header, reader, names, &mut order)
                    }
                    (_, _, Column::Options) => read_options(&text, names, &mut order),
                    (_, header, Column::UnknownOption) if says_yes(&text) == Some(true) => {
                        order
                            .unknown
                            .push(Problem::new(format!("unknown option `{header}`")));
                    }
                    _ => {}
                }
            }
        }
        order
    }
}

fn is_total(order: &Order) -> bool {
    let says_nothing = order.stated().next().is_none() && order.unknown.is_empty();
    says_nothing && TOTAL_WORDS.contains(&folded(&order.name).as_str())
}

/// Adds what a cell says about its family to the order.
fn read_value(text: &str, header: &str, reader: &FamilyColumn, names: &Names, order: &mut Order) {
    // A number may lie in a range.
    let in_range = || {
        let is_variable = matches!(reader.family.entry, EntryId::Variable(_));
        let option = names
            .suggesting(0)
            .resolve_ordered(&format!("{header}={text}"));
        option.ok().filter(|_| is_variable).map(Some)
    };
    match reader.value(text).or_else(in_range) {
        Some(Some(option)) => order.options.push(option),
        Some(None) => order.refused.extend(&reader.family.options),
        None if reader.cell(text).is_ok_and(|cell| cell == TableCell::Any) => {}
        None => order.unknown.push(reader.unknown(text)),
    }
}

/// Adds the options that one cell names to the order.
fn read_options(text: &str, names: &Names, order: &mut Order) {
    for piece in text.split([',', ';', '\n', '\t']).map(str::trim) {
        // An id may contain blanks or `+`, so these separate options only where the whole is no id.
        if let Ok(option) = names.suggesting(0).resolve_ordered(piece) {
            order.options.push(option);
            continue;
        }
        for word in piece.split([' ', '+']).filter(|word| !word.is_empty()) {
            match names.resolve_ordered(word) {
                Ok(option) => order.options.push(option),
                Err(problem) => order.unknown.push(problem),
            }
        }
    }
}

/// Returns the sheet of a workbook, or the text read with the separator, that has the most known
/// headers. Of equally good ones it takes the first, and since `max_by_key` takes the last, the
/// candidates are reversed.
fn sheet_of_orders(bytes: &[u8], project: &Project) -> Result<Sheet, Problem> {
    let known_columns = |sheet: &Sheet| OrderLayout::of(sheet, project).1;
    let best = if sheets::is_workbook(bytes) {
        let all = sheets::read_workbook(bytes)?;
        all.into_iter().rev().max_by_key(known_columns)
    } else {
        sheets::check_signature(bytes)?;
        let (text, _) =
            TextEncoding::decode(bytes).map_err(|error| Problem::new(error.to_string()))?;
        sheets::check_is_plain_text(&text)?;
        sheets::check_text_size(&text)?;
        let previews = sheets::read_with_each_separator(&text, MAX_ROWS_TO_HEADER);
        let best = previews.into_iter().rev().max_by_key(known_columns);
        best.and_then(|preview| preview.separator)
            .map(|separator| sheets::read_delimited(&text, separator, usize::MAX))
    };
    let Some(sheet) = best.filter(|sheet| !sheet.rows.is_empty()) else {
        return Err(Problem::new("the file is empty"));
    };
    let is_stray_quote = |(_, mark): &(usize, CellMark)| {
        matches!(
            mark,
            CellMark::Quote(QuoteTrouble::Unclosed | QuoteTrouble::SwallowsRows)
        )
    };
    if let Some(row) = sheet
        .rows
        .iter()
        .find(|row| row.marks.iter().any(is_stray_quote))
    {
        return Err(Problem::new(format!(
            "a quote is never closed in row {}",
            row.number
        )));
    }
    Ok(sheet)
}

/// Returns a table that reads back as one order for each of these vehicles, given by their names,
/// types and options.
pub fn table<'a>(
    project: &Project,
    vehicles: impl Iterator<Item = (String, TypeId, &'a [OptionId])>,
) -> OutputTable {
    // A code with a separator in it cannot stand in a list, and gets a column of crosses.
    let mut apart = project.options.ids().to_vec();
    apart.retain(|&id| project.code(id).contains([',', ';', '\n', '\t']));
    let headers = apart.iter().map(|&id| project.code(id));
    let mut table = OutputTable::new(
        "Orders",
        ["order", "type", "options"].into_iter().chain(headers),
    );
    for (name, product_type, options) in vehicles {
        let in_list = options.iter().filter(|id| !apart.contains(id));
        let list = in_list
            .map(|&id| project.code(id))
            .collect::<Vec<_>>()
            .join(", ");
        let crosses = apart
            .iter()
            .map(|id| if options.contains(id) { "x" } else { "" });
        table.push_texts(
            [&name, project.code(product_type), &list]
                .into_iter()
                .chain(crosses),
        );
    }
    if project.types.is_empty() {
        table.header.remove(1);
        for row in &mut table.rows {
            row.remove(1);
        }
    }
    table
}
