//! The layout of a table: what kind of entry it holds, and what each of its columns is.
//! `header_row.rs` derives it from a header, and the later steps of an import ask it questions.

use super::headers::{folded, id_header};
use super::mapping::Mapping;
use crate::model::{EntryKind, Item, Key};

/// What the rows of a table are. Tables are read in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum TableKind {
    /// The table has the project's name and notation, as `export` writes them.
    Settings,
    /// Each row is an entry of this kind. A row of materials also describes the material's node.
    Entries(EntryKind),
}

/// What a column holds in its table.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ColumnRole {
    /// A key of the row's own entry.
    Key(Key),
    /// A key of the row's node, in a table of parts or nodes.
    OfNode(Key),
    /// The depth of the row in an indented BOM.
    Level,
    /// A material's property with this name, such as its weight.
    Property(String),
    /// The unit in which the row gives the property with this name.
    UnitOfProperty(String),
    /// The family that the row's option belongs to, in a table of options.
    Family,
    /// The notation of all formulas, in the table of settings.
    Notation,
}

/// A column that has a header.
#[derive(Debug)]
pub struct TableColumn {
    /// The index among all columns of the sheet, from 0.
    pub index: usize,
    pub header: String,
    /// A column without a role is not read.
    pub role: Option<ColumnRole>,
}

/// What a header row says about its table.
#[derive(Debug)]
pub struct Layout {
    pub kind: TableKind,
    /// The index of the header among the sheet's rows.
    pub header_row: usize,
    /// The columns that have a header, from left to right.
    pub columns: Vec<TableColumn>,
    /// The first two headers that mean the same. Reading such a table is an error.
    pub conflicting_headers: Option<(String, String)>,
}

impl Layout {
    /// Counts the columns that have a role.
    pub fn known_columns(&self) -> usize {
        self.columns
            .iter()
            .filter(|column| column.role.is_some())
            .count()
    }

    /// Returns the column at this index of the sheet, if it has a header.
    pub fn column(&self, index: usize) -> Option<&TableColumn> {
        self.columns.iter().find(|column| column.index == index)
    }

    /// Returns the role of the column at this index of the sheet.
    pub fn role(&self, index: usize) -> Option<&ColumnRole> {
        self.column(index)?.role.as_ref()
    }

    /// Tells whether some column has this role.
    pub fn has(&self, role: &ColumnRole) -> bool {
        self.columns
            .iter()
            .any(|column| column.role.as_ref() == Some(role))
    }

    /// Tells whether a table of parts has a column of positions.
    pub fn has_positions(&self) -> bool {
        self.has(&ColumnRole::OfNode(Key::Id))
    }

    /// Tells whether a table of parts has a column of variants or one of part numbers.
    pub fn names_parts(&self) -> bool {
        self.has(&ColumnRole::Key(Key::Id)) || self.has(&ColumnRole::Key(Key::Part))
    }

    /// Tells whether a column "Material" is all that names the parts. It is read as the id, but to
    /// SAP it is the part number.
    pub fn has_only_material_numbers(&self) -> bool {
        let is_material = |column: &TableColumn| {
            column.role == Some(ColumnRole::Key(Key::Id)) && folded(&column.header) == "material"
        };
        !self.has(&ColumnRole::Key(Key::Part)) && self.columns.iter().any(is_material)
    }

    /// Tells whether every column that is read has the header that `export` would give it.
    pub fn has_export_headers(&self) -> bool {
        let TableKind::Entries(kind) = self.kind else {
            return false;
        };
        let is_export_header = |header: &str| {
            header == id_header(kind)
                || header.starts_with("property:")
                || Item::keys(kind).any(|key| key.name() == header)
        };
        self.columns
            .iter()
            .filter(|column| column.role.is_some())
            .all(|column| is_export_header(&column.header))
    }

    /// Returns the columns that have no role and that no mapping mentions.
    pub fn unknown_columns(&self, mappings: &[Mapping]) -> Vec<&TableColumn> {
        let is_mapped = |header: &str| mappings.iter().any(|mapping| mapping.applies_to(header));
        self.columns
            .iter()
            .filter(|column| column.role.is_none() && !is_mapped(&column.header))
            .collect()
    }

    /// Tells whether the table has the header that the mapping is about.
    pub fn uses(&self, mapping: &Mapping) -> bool {
        self.columns
            .iter()
            .any(|column| mapping.applies_to(&column.header))
    }
}

impl ColumnRole {
    /// Returns what the import's summary calls this role in a table of such entries.
    pub fn name(&self, kind: EntryKind) -> String {
        match self {
            Self::Key(Key::Id) => id_header(kind).into(),
            Self::OfNode(Key::Id) => "node".into(),
            Self::OfNode(Key::Name) if kind == EntryKind::Material => "node name".into(),
            Self::Key(key) | Self::OfNode(key) => key.name().into(),
            Self::Level => "level".into(),
            Self::Property(name) => format!("property:{name}"),
            Self::UnitOfProperty(name) => format!("unit of {name}"),
            Self::Family => "group".into(),
            Self::Notation => "notation".into(),
        }
    }
}
