//! Brings all values of a property into one unit, since a project stores plain numbers and adds
//! them up.
//!
//! A value's unit stands in its cell or the cell's format, in a column of units, or else in the
//! header. The first unit that the tables name for a property is the one that the project gets.

use rust_decimal::Decimal;

use crate::import::builder::{ImportBuilder, Topic};
use crate::import::layout::{ColumnRole, RecognisedTable, folded};
use crate::import::sheets::cells::{self, Amount, DecimalSign, Dimension, Unit};
use crate::import::sheets::{Cell, CellMark, SheetRow};
use crate::model::Problem;
use crate::util::text::listed;

/// No more units than this are remembered for one property.
const MAX_UNITS: usize = 10;

/// The units that the tables of an import use for each property.
#[derive(Default)]
pub struct PropertyUnits(Vec<UsedUnits>);

struct UsedUnits {
    property: String,
    /// The units in the order in which they first appear.
    units: Vec<Unit>,
    /// The first cell with a value but no unit, as messages name it.
    bare_cell: Option<String>,
    /// The first header that has something other than a unit in brackets, such as "Weight (net)".
    qualified_header: Option<String>,
}

/// A column that holds a property.
pub struct PropertyColumn<'a> {
    index: usize,
    property: &'a str,
    header_unit: Option<Unit>,
    unit_column: Option<usize>,
}

impl<'a> PropertyColumn<'a> {
    pub fn new(table: &RecognisedTable, index: usize, property: &'a str) -> Self {
        let layout = &table.layout;
        let units_of = |is_wanted: &dyn Fn(&str, &str) -> bool| {
            layout.columns.iter().find(
                |column| matches!(&column.role, Some(ColumnRole::UnitOfProperty(name)) if is_wanted(name, &column.header)),
            )
        };
        // A column that says just "Currency" serves both the cost and the price.
        let is_money = |name: &str| Dimension::of_property(name) == Some(Dimension::Money);
        let is_shared = |name: &str, header: &str| {
            is_money(property) && is_money(name) && !folded(header).contains(name)
        };
        let unit_column = units_of(&|name, _| name == property).or_else(|| units_of(&is_shared));
        Self {
            index,
            property,
            header_unit: layout
                .column(index)
                .and_then(|column| Unit::in_header(&column.header, property)),
            unit_column: unit_column.map(|column| column.index),
        }
    }

    /// Reads the row's cell in this column, with the unit that holds for it.
    fn amount(
        &self,
        row: &SheetRow,
        cell: &Cell,
        sign: Option<DecimalSign>,
    ) -> Result<Amount, Problem> {
        let Amount { number, unit } = match formatted_amount(row, self.index) {
            Some(amount) => amount,
            None => cells::amount(cell, sign)?,
        };
        let beside = self.unit_column.and_then(|index| row.cell(index));
        let beside = beside.map(|cell| Unit::named(&cell.to_string()));
        if let (Some(own), Some(beside)) = (&unit, &beside)
            && own != beside
        {
            let message = format!("this is in {own}, but the column of units says {beside}");
            return Err(Problem::new(message));
        }
        Ok(Amount {
            number,
            unit: unit.or(beside).or_else(|| self.header_unit.clone()),
        })
    }
}

/// Returns the number and the unit of a cell whose format shows more than the number.
pub fn formatted_amount(row: &SheetRow, column: usize) -> Option<Amount> {
    row.marks_of(column).find_map(|mark| match mark {
        CellMark::Formatted(shown) => Some(Amount {
            number: shown.value,
            unit: Unit::plausible(&shown.suffix).or_else(|| {
                Unit::plausible(&shown.prefix).filter(|unit| unit.dimension().is_some())
            }),
        }),
        _ => None,
    })
}

impl PropertyUnits {
    /// Finds the units of all properties, and notes what is converted and what is not certain.
    pub fn settle(tables: &[RecognisedTable], builder: &mut ImportBuilder) -> Self {
        let mut all = Self::default();
        for table in tables {
            for column in &table.layout.columns {
                if let Some(ColumnRole::Property(property)) = &column.role {
                    let values = PropertyColumn::new(table, column.index, property);
                    let used = all.entry(property);
                    if values.header_unit.is_none() {
                        used.compare_header(&column.header, builder);
                    }
                    used.add_column(table, &values);
                }
            }
        }
        for used in &all.0 {
            used.note(builder);
        }
        all
    }

    fn entry(&mut self, property: &str) -> &mut UsedUnits {
        let known = self.0.iter().position(|used| used.property == property);
        let index = known.unwrap_or_else(|| {
            self.0.push(UsedUnits {
                property: property.into(),
                units: Vec::new(),
                bare_cell: None,
                qualified_header: None,
            });
            self.0.len() - 1
        });
        &mut self.0[index]
    }

    /// Reads the row's cell in this column as a number in the property's first unit.
    pub fn value(
        &self,
        column: &PropertyColumn,
        row: &SheetRow,
        cell: &Cell,
        sign: Option<DecimalSign>,
    ) -> Result<Decimal, Problem> {
        let Amount { number, unit } = column.amount(row, cell, sign)?;
        let property = column.property;
        let used = self.0.iter().find(|used| used.property == property);
        let message = match (unit, used.map_or(&[][..], |used| &used.units)) {
            _ if number.is_zero() => return Ok(number),
            (None, [first, second, ..]) => {
                format!(
                    "`{cell}` has no unit, and other values of `{property}` are in {first} and in {second}"
                )
            }
            (Some(unit), [first, ..]) => match unit.convert(number, first) {
                Some(converted) => return Ok(converted),
                None => format!(
                    "this is in {unit}, which cannot be converted to {first}, the first unit of `{property}`"
                ),
            },
            _ => return Ok(number),
        };
        let help =
            "give all values one unit, or leave the column out with --column 'HEADER=ignore'";
        Err(Problem::new(message).help(help.to_owned()))
    }
}

impl UsedUnits {
    fn add_unit(&mut self, unit: Unit) {
        if self.units.len() < MAX_UNITS && !self.units.contains(&unit) {
            self.units.push(unit);
        }
    }

    fn add_column(&mut self, table: &RecognisedTable, column: &PropertyColumn) {
        if let Some(unit) = &column.header_unit {
            self.add_unit(unit.clone());
        }
        for row in table.body() {
            // Only the unit matters here, so either decimal sign will do.
            let read = |cell| column.amount(row, cell, Some(DecimalSign::Point)).ok();
            match row.cell(column.index).and_then(read) {
                Some(Amount {
                    unit: Some(unit), ..
                }) => self.add_unit(unit),
                Some(Amount { number, .. }) if !number.is_zero() && self.bare_cell.is_none() => {
                    self.bare_cell = Some(format!(
                        "{}, cell {}",
                        table.label,
                        row.cell_name(column.index)
                    ));
                }
                _ => {}
            }
        }
    }

    /// Doubts headers such as "Weight (net)" and "Weight (gross)", whose brackets may be units too.
    fn compare_header(&mut self, header: &str, builder: &mut ImportBuilder) {
        let bracket = |header: &str| header.split_once(['(', '[']).map(|(_, rest)| folded(rest));
        if bracket(header).is_none() {
            return;
        }
        let first = self.qualified_header.get_or_insert_with(|| header.into());
        if bracket(first) != bracket(header) {
            let text = format!("`{first}` and `{header}` are one property, and were not converted");
            builder.note(Topic::Doubt, text);
        }
    }

    fn note(&self, builder: &mut ImportBuilder) {
        let property = &self.property;
        match (self.units.as_slice(), &self.bare_cell) {
            // People leave out the sign of their own currency all the time.
            ([only], Some(cell)) if only.dimension() != Some(Dimension::Money) => {
                let text = format!(
                    "{cell} has no unit, and was taken to be in {only} like other values of `{property}`"
                );
                builder.note(Topic::Doubt, text);
            }
            ([first, others @ ..], _) if !others.is_empty() => {
                let others = listed(others.iter().map(Unit::to_string), MAX_UNITS);
                let text = format!(
                    "`{property}` is in {first}, to which the values in {others} were converted"
                );
                builder.note(Topic::Read, text);
            }
            _ => {}
        }
    }
}
