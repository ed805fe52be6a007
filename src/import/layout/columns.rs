//! The layout of a table: what kind of entry it holds, and what each of its columns is.
//! `roles.rs` derives it from a draft, and the later steps of an import ask it questions.

use super::headers::{folded, id_header};
use crate::import::builder::Note;
use crate::model::{EntryKind, Item, Key, Listing, Problem};

/// What the rows of a table are. Tables are read in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum TableKind {
    /// The table has the project's name and notation, as `export` writes them.
    Settings,
    /// Each row is an entry of this kind. A row of materials also describes the material's node.
    Entries(EntryKind),
    /// Each row is a combination of the values of some families.
    Variants(Listing),
    /// The table is not read, since its kind is not known or the user has said so.
    Unread,
}

impl TableKind {
    pub const PARTS: Self = Self::Entries(EntryKind::Material);
    pub const OPTIONS: Self = Self::Entries(EntryKind::Option);

    /// Says what the rows are, in the plural.
    pub fn rows_noun(self) -> String {
        match self {
            Self::PARTS => "parts".into(),
            Self::Entries(kind) => format!("{}s", kind.noun()),
            Self::Variants(listing) => format!("{} combinations", listing.key().name()),
            Self::Settings | Self::Unread => "not read".into(),
        }
    }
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
    /// The family that the row's option belongs to, in a table of options. In a variant table, the
    /// family that the header names.
    Family,
    /// The notation of all formulas, in the table of settings.
    Notation,
    Derived(DerivedRole),
}

/// A column whose cells are not the values of one key. Keys are derived from it, often together with
/// other columns or rows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DerivedRole {
    /// Numbers such as 1, 1.1 and 1.2 give both the level and the position.
    Chapter,
    /// One of several columns, of which each stands for a level of the tree.
    AtLevel,
    /// A number by which other rows name this one as their parent.
    RowId,
    /// The [`Self::RowId`] of the row's parent.
    ParentRow,
    /// The quantity for the whole product, and not for one of the assembly above. In a layout, the
    /// column has the role of a quantity, and [`Layout::has_total_quantities`] is set.
    TotalQuantity,
    /// The kind of item, such as "Purchased" or "Phantom".
    ItemType,
    /// One column of a matrix. Its header names a type or an option, and a cross or a quantity says
    /// that such vehicles get the row's part or may have the row's option.
    Cross,
    /// A list of options. A vehicle gets the part if it has one of those of each family.
    OptionList,
    /// The options that a rule is about.
    If,
    /// What the vehicles that a rule is about must have.
    Requires,
    /// The vehicles that a rule is about have none of these.
    IfNot,
    /// The vehicles that a rule is about must have at least one of these.
    RequiresAny,
    /// The vehicles with any of these must have the row's option.
    RequiredBy,
    /// What the vehicles that a rule is about must not have.
    Excludes,
    /// A word that says whether [`Self::Requires`] is required or, after all, excluded.
    Relation,
    /// A word that says whether a family is mandatory, optional or multiple.
    FamilyRule,
    /// Sentences such as "Not with Scout" about the row's option.
    Restrictions,
    /// Parts with the same text here are alternatives. Unlike with a position, an empty cell says
    /// that the part has none.
    Alternatives,
    /// The number of assemblies that the quantity is for. It holds for the rows below it too.
    BaseQuantity,
}

/// A tree that shows only in how the rows are formatted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outline {
    /// Excel's row groups are the assemblies.
    RowGroups,
    /// The texts in the column with this index are set in by their level.
    Indents(usize),
    /// Each row with a single cell is the heading of the rows below it.
    Headings,
}

/// The rows of a table from one heading to the next.
#[derive(Debug)]
pub struct Block {
    /// The number of the heading's row. It is 0 for the name of the sheet.
    pub heading: usize,
    pub contents: BlockContents,
}

#[derive(Debug, PartialEq)]
pub enum BlockContents {
    /// The parts list of the assembly with this part number.
    ListOf(String),
    /// The parts of a product that is not named among the parts.
    Top,
    /// The parts of all blocks above, added up.
    Summary,
}

/// Something about a table that only the user can settle. The import is refused until then.
#[derive(Debug)]
pub struct Question {
    /// The index of the column that it is about.
    pub column: Option<usize>,
    /// The number of a row that shows the matter. Without one, the header is named.
    pub row: Option<usize>,
    /// Its help names the flags that answer it.
    pub problem: Problem,
    /// A table that holds rules is never left out for having open questions, as a side table is.
    pub is_about_rules: bool,
}

impl Question {
    pub fn about_column(index: usize, problem: Problem) -> Self {
        Self {
            column: Some(index),
            row: None,
            problem,
            is_about_rules: false,
        }
    }
}

/// A column that has a header or a role.
#[derive(Debug)]
pub struct TableColumn {
    /// The index among all columns of the sheet, from 0.
    pub index: usize,
    pub header: String,
    /// In a header of two rows, the upper text. It may span several columns.
    pub group: Option<String>,
    /// A column without a role is not read.
    pub role: Option<ColumnRole>,
    /// Whether the user has said what the column is.
    pub is_answered: bool,
}

/// What a table is.
#[derive(Debug)]
pub struct Layout {
    pub kind: TableKind,
    /// The columns from left to right.
    pub columns: Vec<TableColumn>,
    pub outline: Option<Outline>,
    /// The blocks of rows from the top, if headings name the assemblies.
    pub blocks: Vec<Block>,
    /// Whether the column of quantities has those for the whole product.
    pub has_total_quantities: bool,
    pub questions: Vec<Question>,
    /// What the user should know about how this was decided. The texts do not name the table.
    pub notes: Vec<Note>,
}

impl Layout {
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

    /// Returns what the import's summary calls the column's role.
    pub fn role_name(&self, column: &TableColumn) -> Option<String> {
        let kind = match self.kind {
            TableKind::Entries(kind) => kind,
            TableKind::Variants(_) => EntryKind::Rule,
            TableKind::Settings | TableKind::Unread => EntryKind::Material,
        };
        Some(match column.role.as_ref()? {
            ColumnRole::Key(Key::Quantity) if self.has_total_quantities => {
                DerivedRole::TotalQuantity.name().into()
            }
            role => role.name(kind),
        })
    }

    /// Returns the columns with this role, from left to right.
    pub fn columns_with(&self, role: ColumnRole) -> impl Iterator<Item = &TableColumn> {
        let columns = self.columns.iter();
        columns.filter(move |column| column.role.as_ref() == Some(&role))
    }

    /// Returns the index of the first column with this role.
    pub fn index_of(&self, role: impl Into<ColumnRole>) -> Option<usize> {
        Some(self.columns_with(role.into()).next()?.index)
    }

    /// Tells whether some column has any of these roles.
    pub fn derives(&self, roles: &[DerivedRole]) -> bool {
        roles.iter().any(|&role| self.has(&role.into()))
    }

    /// Tells whether a table of parts has a column of positions.
    pub fn has_positions(&self) -> bool {
        self.has(&ColumnRole::OfNode(Key::Id))
            || self.derives(&[DerivedRole::Chapter, DerivedRole::Alternatives])
    }

    /// Tells whether the rows have levels, in whatever form.
    pub fn has_levels(&self) -> bool {
        use DerivedRole::{AtLevel, Chapter, ParentRow};
        self.has(&ColumnRole::Level)
            || self.outline.is_some()
            || self.derives(&[Chapter, AtLevel, ParentRow])
    }

    /// Tells whether the rows have levels or parents.
    pub fn has_tree(&self) -> bool {
        let has_parents = [Key::Parent, Key::PartOf].map(|key| self.has(&ColumnRole::OfNode(key)));
        self.has_levels() || has_parents.contains(&true) || !self.blocks.is_empty()
    }

    /// Tells whether a table of parts says in any form which vehicles get each part.
    pub fn has_constraints(&self) -> bool {
        self.has(&ColumnRole::Key(Key::When))
            || self.derives(&[DerivedRole::Cross, DerivedRole::OptionList])
    }

    /// Tells whether a table of parts has a column of variants or one of part numbers.
    pub fn names_parts(&self) -> bool {
        self.has(&ColumnRole::Key(Key::Id))
            || self.has(&ColumnRole::Key(Key::Part))
            || self.derives(&[DerivedRole::AtLevel])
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
}

impl DerivedRole {
    /// The roles of the columns that say what follows from a rule.
    pub const CONSEQUENCES: [Self; 4] = [
        Self::Requires,
        Self::RequiresAny,
        Self::RequiredBy,
        Self::Excludes,
    ];

    pub const ALL: [Self; 18] = [
        Self::Chapter,
        Self::AtLevel,
        Self::RowId,
        Self::ParentRow,
        Self::TotalQuantity,
        Self::ItemType,
        Self::Cross,
        Self::OptionList,
        Self::If,
        Self::Requires,
        Self::IfNot,
        Self::RequiresAny,
        Self::RequiredBy,
        Self::Relation,
        Self::FamilyRule,
        Self::Restrictions,
        Self::Alternatives,
        Self::BaseQuantity,
    ];

    /// Returns the word for this role in `--column` and in the summary. [`Self::Excludes`] is not in
    /// [`Self::ALL`], since its word is a key of the file format too.
    pub fn name(self) -> &'static str {
        match self {
            Self::Chapter => "chapter",
            Self::AtLevel => "one-level",
            Self::RowId => "row-id",
            Self::ParentRow => "parent-row",
            Self::TotalQuantity => "total-quantity",
            Self::ItemType => "item-type",
            Self::Cross => "crosses",
            Self::OptionList => "option-list",
            Self::If => "if",
            Self::Requires => "requires",
            Self::IfNot => "if-not",
            Self::RequiresAny => "requires-any",
            Self::RequiredBy => "required-by",
            Self::Excludes => "excludes",
            Self::Relation => "relation",
            Self::FamilyRule => "family-rule",
            Self::Restrictions => "restrictions",
            Self::Alternatives => "alternatives",
            Self::BaseQuantity => "base-quantity",
        }
    }

    /// Tells whether a table may have several columns with this role.
    pub fn may_repeat(self) -> bool {
        use DerivedRole::*;
        matches!(
            self,
            AtLevel
                | ItemType
                | Cross
                | OptionList
                | If
                | IfNot
                | RequiresAny
                | RequiredBy
                | Requires
                | Excludes
                | FamilyRule
                | Restrictions
        )
    }
}

impl From<DerivedRole> for ColumnRole {
    fn from(role: DerivedRole) -> Self {
        Self::Derived(role)
    }
}

impl From<Key> for ColumnRole {
    fn from(key: Key) -> Self {
        Self::Key(key)
    }
}

impl ColumnRole {
    /// Returns what the import's summary calls this role in a table of such entries.
    fn name(&self, kind: EntryKind) -> String {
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
            Self::Derived(role) => role.name().into(),
        }
    }
}
