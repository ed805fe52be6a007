//! Takes one row for a header, and derives the layout of the table below it. `search.rs` tries this
//! on many rows, and keeps the best.
//!
//! [`layout_of`] has four steps. It looks up what each header means by itself, corrects the
//! meanings that depend on the other headers, tells the kind of table from them, and gives each
//! column its role in a table of that kind.

use super::columns::{ColumnRole, Layout, TableColumn, TableKind};
use super::headers::{HeaderMeaning, folded, is_fallback};
use super::mapping::Mapping;
use crate::import::sheets::SheetRow;
use crate::model::{EntryKind, Key};

/// One cell of the row that is taken for a header.
struct HeaderCell {
    column: usize,
    text: String,
    meaning: Option<HeaderMeaning>,
    /// Whether the user has given the meaning with a mapping.
    is_mapped: bool,
}

/// How strong a column's claim to its role is, from the strongest to the weakest. Of two columns
/// with one role, the one with the weaker claim is not read. [`is_vague`] and [`is_fallback`] say
/// which headers are weak.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum HeaderRank {
    Mapped,
    Plain,
    Vague,
    Fallback,
    VagueFallback,
}

/// The role that a column would have if no other column wanted the same.
#[derive(PartialEq)]
struct RoleClaim {
    role: ColumnRole,
    precedence: HeaderRank,
}

/// Returns the layout that a table has if this row, at index `header_row` of its sheet, is the
/// header. Returns `None` if the row's words fit no kind of table.
pub fn layout_of(header_row: usize, row: &SheetRow, mappings: &[Mapping]) -> Option<Layout> {
    let mut headers: Vec<HeaderCell> = row
        .cells
        .iter()
        .map(|(column, cell)| HeaderCell::new(*column, cell.to_string(), mappings))
        .collect();
    ignore_text_outside_doubts(&mut headers);
    read_material_as_part_number(&mut headers);
    read_rule_as_formula(&mut headers);
    read_codes_as_options_of_types(&mut headers);
    let kind = table_kind(&headers)?;
    Some(assign_roles(kind, header_row, &headers))
}

impl HeaderCell {
    fn new(column: usize, text: String, mappings: &[Mapping]) -> Self {
        let mapping = mappings.iter().find(|mapping| mapping.applies_to(&text));
        let meaning = match mapping {
            Some(mapping) => Some(mapping.meaning.clone()),
            None => HeaderMeaning::of(&text),
        };
        Self {
            column,
            text,
            meaning,
            is_mapped: mapping.is_some(),
        }
    }

    fn means(&self, meaning: &HeaderMeaning) -> bool {
        self.meaning.as_ref() == Some(meaning)
    }

    fn claim(&self, kind: TableKind) -> Option<RoleClaim> {
        let meaning = self.meaning.as_ref()?;
        let role = match kind {
            TableKind::Settings => role_in_settings(meaning)?,
            TableKind::Entries(kind) => role_in_entries(meaning, kind)?,
        };
        let precedence = if self.is_mapped {
            HeaderRank::Mapped
        } else {
            match (is_fallback(&self.text), is_vague(meaning, kind)) {
                (false, false) => HeaderRank::Plain,
                (false, true) => HeaderRank::Vague,
                (true, false) => HeaderRank::Fallback,
                (true, true) => HeaderRank::VagueFallback,
            }
        };
        Some(RoleClaim { role, precedence })
    }
}

fn has(headers: &[HeaderCell], meaning: HeaderMeaning) -> bool {
    headers.iter().any(|header| header.means(&meaning))
}

fn has_key(headers: &[HeaderCell], key: Key) -> bool {
    has(headers, HeaderMeaning::Key(key))
}

fn has_entry(headers: &[HeaderCell], kind: EntryKind) -> bool {
    has(headers, HeaderMeaning::Entry(kind))
}

fn has_formula(headers: &[HeaderCell]) -> bool {
    has_key(headers, Key::Formula) || has_key(headers, Key::When)
}

/// Any table may have a column "Text", and only in a table of doubts does it mean something.
fn ignore_text_outside_doubts(headers: &mut [HeaderCell]) {
    if has_entry(headers, EntryKind::Doubt) {
        return;
    }
    for header in headers {
        if header.means(&HeaderMeaning::Key(Key::Text)) {
            header.meaning = None;
        }
    }
}

/// To SAP, "Material" is the part number. It is read so if another column has the variant, and is
/// left out if yet another has the part number.
fn read_material_as_part_number(headers: &mut [HeaderCell]) {
    let is_variant = |header: &HeaderCell| header.means(&HeaderMeaning::Entry(EntryKind::Material));
    if headers.iter().filter(|header| is_variant(header)).count() < 2 {
        return;
    }
    let has_part = has_key(headers, Key::Part);
    let material = headers
        .iter_mut()
        .find(|header| is_variant(header) && folded(&header.text) == "material");
    if let Some(header) = material {
        header.meaning = if has_part {
            None
        } else {
            Some(HeaderMeaning::Key(Key::Part))
        };
    }
}

/// Beside a running number and with no other formula, "Rule" is the rule itself and not its id.
fn read_rule_as_formula(headers: &mut [HeaderCell]) {
    let rule = HeaderMeaning::Entry(EntryKind::Rule);
    if has_key(headers, Key::Id)
        && !has_formula(headers)
        && let Some(header) = headers.iter_mut().find(|header| header.means(&rule))
    {
        header.meaning = Some(HeaderMeaning::Key(Key::Formula));
    }
}

/// In a table of types, "Codes" are each type's options.
fn read_codes_as_options_of_types(headers: &mut [HeaderCell]) {
    let fits_types = |header: &HeaderCell| {
        matches!(
            header.meaning,
            None | Some(
                HeaderMeaning::Entry(EntryKind::Type | EntryKind::Option)
                    | HeaderMeaning::Key(Key::Name | Key::Note | Key::Excludes)
            )
        )
    };
    if has_entry(headers, EntryKind::Type)
        && headers.iter().all(fits_types)
        && let Some(header) = headers
            .iter_mut()
            .find(|header| folded(&header.text) == "codes")
    {
        header.meaning = Some(HeaderMeaning::Key(Key::Options));
    }
}

/// Tells the kind of table from the meanings of its headers. Many headers fit several kinds, so the
/// more particular kinds are tried first.
fn table_kind(headers: &[HeaderCell]) -> Option<TableKind> {
    use EntryKind as Kind;

    if has(headers, HeaderMeaning::Project) && has(headers, HeaderMeaning::Notation) {
        return Some(TableKind::Settings);
    }
    let entry = |kind| has_entry(headers, kind);
    let key = |key| has_key(headers, key);
    let has_several = headers
        .iter()
        .filter(|header| header.meaning.is_some())
        .count()
        > 1;
    let has_formula = has_formula(headers);
    let has_tree = key(Key::Level) || key(Key::Parent);
    let has_position = entry(Kind::Node) || has_tree || key(Key::PartOf);
    let has_part = entry(Kind::Material) || key(Key::Part);

    let kind = if entry(Kind::Waiver) && key(Key::Reason) {
        Kind::Waiver
    } else if entry(Kind::Doubt) && key(Key::Text) {
        Kind::Doubt
    } else if entry(Kind::CheckLevel) && key(Key::Level) && !has_part {
        Kind::CheckLevel
    } else if entry(Kind::Limit) && has_formula && !has_part {
        Kind::Limit
    } else if entry(Kind::Selection) && key(Key::Statements) {
        Kind::Selection
    } else if entry(Kind::Variable) && key(Key::Values) {
        Kind::Variable
    } else if entry(Kind::VirtualNode) && (key(Key::Materials) || entry(Kind::Material)) {
        Kind::VirtualNode
    } else if entry(Kind::Step) && has_several && !key(Key::Part) && !has_tree {
        Kind::Step
    } else if (has_part && has_several) || (has_position && has_formula) {
        Kind::Material
    } else if has_formula {
        Kind::Rule
    } else if entry(Kind::Node) && has_several {
        Kind::Node
    } else if entry(Kind::Group) && key(Key::Options) {
        Kind::Group
    } else if entry(Kind::Type) && (key(Key::Options) || key(Key::Excludes) || !entry(Kind::Option))
    {
        Kind::Type
    } else if entry(Kind::Option) {
        Kind::Option
    } else {
        return None;
    };
    Some(TableKind::Entries(kind))
}

fn role_in_settings(meaning: &HeaderMeaning) -> Option<ColumnRole> {
    match meaning {
        HeaderMeaning::Project => Some(ColumnRole::Key(Key::Name)),
        HeaderMeaning::Notation => Some(ColumnRole::Notation),
        _ => None,
    }
}

/// Returns what a column with this meaning is in a table of such entries.
fn role_in_entries(meaning: &HeaderMeaning, kind: EntryKind) -> Option<ColumnRole> {
    use EntryKind::{Group, Material, Node};
    use HeaderMeaning as Header;

    match (kind, meaning) {
        (Material, Header::Entry(Node)) => Some(ColumnRole::OfNode(Key::Id)),
        (Material, Header::NodeName) => Some(ColumnRole::OfNode(Key::Name)),
        (
            Material,
            Header::Key(key @ (Key::Parent | Key::PartOf | Key::CompleteWhen | Key::Exclusive)),
        ) => Some(ColumnRole::OfNode(*key)),
        (Material | Node, Header::Key(Key::Level)) => Some(ColumnRole::Level),
        (Material, Header::Property(name)) => Some(ColumnRole::Property(name.clone())),
        (EntryKind::Option, Header::Entry(Group)) => Some(ColumnRole::Family),
        (Node, _) => key_of(meaning, kind).map(ColumnRole::OfNode),
        _ => key_of(meaning, kind).map(ColumnRole::Key),
    }
}

/// Returns the key of such an entry that a header with this meaning stands for, if there is one.
fn key_of(meaning: &HeaderMeaning, kind: EntryKind) -> Option<Key> {
    use EntryKind::{Group, Limit, Material, Node, Rule, Step, Type};
    use HeaderMeaning as Header;

    let key = match (kind, meaning) {
        (_, Header::Entry(named)) if *named == kind => Key::Id,
        (_, Header::Entry(Type)) => Key::Types,
        (Rule, Header::Entry(EntryKind::Option)) => Key::Option,
        (Type | Group, Header::Entry(EntryKind::Option)) => Key::Options,
        (Step, Header::Entry(Node)) => Key::Node,
        (_, Header::Entry(Material)) => Key::Materials,
        (Node, Header::NodeName) => Key::Name,
        (Rule | Limit, Header::Key(Key::When)) => Key::Formula,
        (Material | Step, Header::Key(Key::Formula) | Header::Entry(Rule | EntryKind::Option)) => {
            Key::When
        }
        (_, Header::Key(key)) => *key,
        _ => return None,
    };
    kind.keys().contains(&key).then_some(key)
}

/// Tells whether the header says so little that it gives way to another with the same role. Beside
/// `Variante` a running `Nr` is no id, and beside `Condition` a `Code` is no usage constraint.
fn is_vague(meaning: &HeaderMeaning, kind: TableKind) -> bool {
    match meaning {
        HeaderMeaning::Key(Key::Id) => true,
        HeaderMeaning::Entry(named @ (EntryKind::Rule | EntryKind::Option)) => {
            kind != TableKind::Entries(*named)
        }
        _ => false,
    }
}

/// Gives each role to the column with the strongest claim to it, and among equals to the first.
fn assign_roles(kind: TableKind, header_row: usize, headers: &[HeaderCell]) -> Layout {
    let claims: Vec<Option<RoleClaim>> = headers.iter().map(|header| header.claim(kind)).collect();
    let is_beaten = |claim: &RoleClaim| {
        let mut all = claims.iter().flatten();
        all.any(|other| other.role == claim.role && other.precedence < claim.precedence)
    };
    let mut columns = Vec::new();
    let mut conflicting_headers = None;
    for (at, header) in headers.iter().enumerate() {
        let mut role = None;
        if let Some(claim) = &claims[at]
            && !is_beaten(claim)
        {
            match claims[..at]
                .iter()
                .position(|other| other.as_ref() == Some(claim))
            {
                None => role = Some(claim.role.clone()),
                // Of two names or notes the first will do. Anything else decides findings.
                Some(_) if matches!(claim.role, ColumnRole::Key(Key::Name | Key::Note)) => {}
                Some(first) => {
                    conflicting_headers
                        .get_or_insert_with(|| (headers[first].text.clone(), header.text.clone()));
                }
            }
        }
        columns.push(TableColumn {
            index: header.column,
            header: header.text.clone(),
            role,
        });
    }
    Layout {
        kind,
        header_row,
        columns,
        conflicting_headers,
    }
}
