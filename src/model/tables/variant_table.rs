//! The table that a rule can have in place of a formula, and the field of the rule that holds it.

use std::sync::Arc;

use super::reading::read;
use super::value_table::{TableCell, ValueTable};
use crate::formula::Formula;
use crate::model::entries::field::{Field, WriteResult};
use crate::model::entries::key::Key;
use crate::model::entries::schema::EntryId;
use crate::model::entries::shape::Shape;
use crate::model::entries::value::Value;
use crate::model::names::Names;
use crate::model::problem::Problem;
use crate::model::project::Project;

/// What the rows of a variant table are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Listing {
    /// A vehicle must match some row.
    Allowed,
    /// A vehicle must match no row.
    Forbidden,
}

impl Listing {
    pub const ALL: [Self; 2] = [Self::Allowed, Self::Forbidden];

    /// Returns the key under which a rule has such a table.
    pub fn key(self) -> Key {
        match self {
            Self::Allowed => Key::Allowed,
            Self::Forbidden => Key::Forbidden,
        }
    }
}

/// A table of allowed or forbidden combinations, beside the text in which it is written.
#[derive(Debug)]
pub struct VariantTable {
    listing: Listing,
    /// Its lines end in `\n`, whatever the file has.
    text: String,
    rows: ValueTable,
    /// The same combinations in fewer rows.
    merged: ValueTable,
    /// What a vehicle must meet. It is right for those that obey the groups among the columns.
    formula: Formula,
    /// The entries that it cannot do without, sorted.
    named: Vec<EntryId>,
}

impl VariantTable {
    /// Reads a table, or fails with its problems and their places in the text.
    pub fn read(listing: Listing, text: &str, names: &Names) -> Result<Self, Vec<Problem>> {
        let rows = read(text, names)?;
        let merged = rows.merged();
        Ok(Self {
            listing,
            text: text.replace("\r\n", "\n"),
            formula: match listing {
                Listing::Allowed => merged.formula(),
                Listing::Forbidden => !merged.formula(),
            },
            named: named_entries(&rows),
            rows,
            merged,
        })
    }

    pub fn listing(&self) -> Listing {
        self.listing
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Returns the rows as they are written.
    pub fn rows(&self) -> &ValueTable {
        &self.rows
    }

    pub fn merged(&self) -> &ValueTable {
        &self.merged
    }

    pub fn formula(&self) -> &Formula {
        &self.formula
    }
}

/// Returns the columns, all values of those that are variables, and the options in the cells.
fn named_entries(rows: &ValueTable) -> Vec<EntryId> {
    let mut named = Vec::new();
    for family in rows.columns() {
        named.push(family.entry);
        if let EntryId::Variable(_) = family.entry {
            named.extend(family.options.iter().map(|&id| EntryId::from(id)));
        }
    }
    for cell in rows.distinct_cells() {
        if let TableCell::OneOf(values) = cell {
            named.extend(values.iter().flatten().map(|&id| EntryId::from(id)));
        }
    }
    named.sort_unstable();
    named.dedup();
    named
}

/// The field behind a rule's key `allowed`, or else behind `forbidden`.
#[derive(Clone, Debug, Default)]
pub struct TableField<const IS_ALLOWED: bool>(pub Option<Arc<VariantTable>>);

impl<const IS_ALLOWED: bool> Field for TableField<IS_ALLOWED> {
    fn shape(&self) -> Shape {
        Shape::Table
    }

    fn read<'a>(&'a self, _: &'a Project) -> Option<Value<'a>> {
        Some(self.0.as_ref()?.text().into())
    }

    fn write(&mut self, value: Option<Value>, names: &Names) -> WriteResult {
        let listing = if IS_ALLOWED {
            Listing::Allowed
        } else {
            Listing::Forbidden
        };
        self.0 = match value {
            Some(Value::Text(text)) => Some(VariantTable::read(listing, &text, names)?.into()),
            None => None,
            Some(_) => return Err(Shape::Table.mismatch()),
        };
        Ok(())
    }

    fn references(&self) -> Vec<EntryId> {
        self.0
            .iter()
            .flat_map(|table| table.named.clone())
            .collect()
    }

    fn names(&self, other: EntryId) -> bool {
        let mut table = self.0.iter();
        table.any(|table| table.named.binary_search(&other).is_ok())
    }

    fn with_renamed(&self, project: &Project, id: EntryId, code: &str) -> Option<Value<'static>> {
        let text = self.0.as_ref()?.text_with_renamed(project, id, code);
        Some(Value::Text(text.into()))
    }
}
