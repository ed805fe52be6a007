//! Makes the layout of a draft: tells the kind of table from the meanings of its columns, and gives
//! each column its role in a table of that kind.

use crate::import::layout::answers::SheetRole;
use crate::import::layout::columns::{
    ColumnRole, DerivedRole, Layout, Question, TableColumn, TableKind,
};
use crate::import::layout::draft::{Draft, DraftColumn};
use crate::import::layout::headers::{HeaderMeaning, folded, is_fallback};
use crate::model::{EntryKind, Key, Problem};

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

/// Returns the layout of the table. If its columns fit no kind of table, it is not read.
pub fn layout_of(mut draft: Draft) -> Layout {
    ignore_text_outside_doubts(&mut draft.columns);
    read_material_as_part_number(&mut draft.columns);
    read_rule_as_formula(&mut draft.columns);
    read_codes_as_options_of_types(&mut draft.columns);
    let kind = match draft.answers.role() {
        Some(SheetRole::Ignored) => TableKind::Unread,
        Some(SheetRole::Entries(kind)) => TableKind::Entries(kind),
        // `variant_tables.rs` lays such a table out, if it has a header.
        Some(SheetRole::Variants(_)) => TableKind::Unread,
        None => table_kind(&draft.columns).unwrap_or(TableKind::Unread),
    };
    assign_roles(kind, draft)
}

impl DraftColumn<'_> {
    fn claim(&self, kind: TableKind) -> Option<RoleClaim> {
        let meaning = self.meaning.as_ref()?;
        let role = match kind {
            TableKind::Settings => role_in_settings(meaning)?,
            TableKind::Entries(kind) => role_in_entries(meaning, kind)?,
            // The import screen shows the answers even while they make no table yet.
            TableKind::Unread if self.is_answered => role_in_entries(meaning, EntryKind::Material)?,
            TableKind::Unread | TableKind::Variants(_) => return None,
        };
        let precedence = if self.is_answered {
            HeaderRank::Mapped
        } else {
            match (is_fallback(&self.header), is_vague(meaning, kind)) {
                (false, false) => HeaderRank::Plain,
                (false, true) => HeaderRank::Vague,
                (true, false) => HeaderRank::Fallback,
                (true, true) => HeaderRank::VagueFallback,
            }
        };
        Some(RoleClaim { role, precedence })
    }
}

fn has(headers: &[DraftColumn], meaning: HeaderMeaning) -> bool {
    headers.iter().any(|header| header.means(&meaning))
}

fn has_key(headers: &[DraftColumn], key: Key) -> bool {
    has(headers, HeaderMeaning::Key(key))
}

fn has_entry(headers: &[DraftColumn], kind: EntryKind) -> bool {
    has(headers, HeaderMeaning::Entry(kind))
}

fn has_formula(headers: &[DraftColumn]) -> bool {
    has_key(headers, Key::Formula) || has_key(headers, Key::When)
}

/// Any table may have a column "Text", and only in a table of doubts does it mean something.
fn ignore_text_outside_doubts(headers: &mut [DraftColumn]) {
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
fn read_material_as_part_number(headers: &mut [DraftColumn]) {
    let is_variant =
        |header: &DraftColumn| header.means(&HeaderMeaning::Entry(EntryKind::Material));
    if headers.iter().filter(|header| is_variant(header)).count() < 2 {
        return;
    }
    let has_part = has_key(headers, Key::Part);
    let material = headers
        .iter_mut()
        .find(|header| is_variant(header) && folded(&header.header) == "material");
    if let Some(header) = material {
        header.meaning = if has_part {
            None
        } else {
            Some(HeaderMeaning::Key(Key::Part))
        };
    }
}

/// Beside a running number and with no other formula, "Rule" is the rule itself and not its id.
fn read_rule_as_formula(headers: &mut [DraftColumn]) {
    let rule = HeaderMeaning::Entry(EntryKind::Rule);
    if has_key(headers, Key::Id)
        && !has_formula(headers)
        && let Some(header) = headers.iter_mut().find(|header| header.means(&rule))
    {
        header.meaning = Some(HeaderMeaning::Key(Key::Formula));
    }
}

/// In a table of types, "Codes" are each type's options.
fn read_codes_as_options_of_types(headers: &mut [DraftColumn]) {
    let fits_types = |header: &DraftColumn| {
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
            .find(|header| folded(&header.header) == "codes")
    {
        header.meaning = Some(HeaderMeaning::Key(Key::Options));
    }
}

/// Tells the kind of table from the meanings of its headers. Many headers fit several kinds, so the
/// more particular kinds are tried first.
fn table_kind(headers: &[DraftColumn]) -> Option<TableKind> {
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
    let derives = |role| has(headers, HeaderMeaning::Derived(role));
    let has_requirements = DerivedRole::CONSEQUENCES.into_iter().any(derives);
    let has_subject = derives(DerivedRole::If) || derives(DerivedRole::IfNot);
    let has_tree = key(Key::Level) || key(Key::Parent) || derives(DerivedRole::Chapter);
    let has_position = entry(Kind::Node) || has_tree || key(Key::PartOf);
    let has_part = entry(Kind::Material) || key(Key::Part) || derives(DerivedRole::AtLevel);
    let is_part_answered = headers
        .iter()
        .any(|header| header.is_answered && header.means(&HeaderMeaning::PART));

    let kind = if entry(Kind::Task) {
        Kind::Task
    } else if entry(Kind::Waiver) && key(Key::Reason) {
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
    } else if (has_part && has_several) || (has_position && has_formula) || is_part_answered {
        Kind::Material
    } else if has_formula || (has_requirements && has_subject && !entry(Kind::Option)) {
        Kind::Rule
    } else if entry(Kind::Node) && has_several {
        Kind::Node
    } else if entry(Kind::Group)
        && (key(Key::Options) || (derives(DerivedRole::FamilyRule) && !entry(Kind::Option)))
    {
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
    use EntryKind::{Group, Material, Node, Rule};
    use HeaderMeaning as Header;

    match (kind, meaning) {
        (Material, Header::Derived(DerivedRole::TotalQuantity)) => Some(Key::Quantity.into()),
        (_, Header::Derived(role)) => derived_role(*role, kind),
        (Rule | EntryKind::Option, Header::Key(Key::Excludes)) => {
            Some(DerivedRole::Excludes.into())
        }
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

/// Returns the role, if it means something in a table of such entries.
fn derived_role(role: DerivedRole, kind: EntryKind) -> Option<ColumnRole> {
    let kinds: &[EntryKind] = match role {
        DerivedRole::Chapter
        | DerivedRole::AtLevel
        | DerivedRole::RowId
        | DerivedRole::ParentRow
        | DerivedRole::TotalQuantity
        | DerivedRole::ItemType
        | DerivedRole::Alternatives
        | DerivedRole::BaseQuantity
        | DerivedRole::OptionList => &[EntryKind::Material],
        DerivedRole::Cross => &[EntryKind::Material, EntryKind::Option],
        DerivedRole::If
        | DerivedRole::IfNot
        | DerivedRole::RequiresAny
        | DerivedRole::RequiredBy
        | DerivedRole::Requires
        | DerivedRole::Excludes
        | DerivedRole::Relation => &[EntryKind::Rule, EntryKind::Option],
        DerivedRole::Restrictions => &[EntryKind::Option],
        DerivedRole::FamilyRule => &[EntryKind::Option, EntryKind::Group],
    };
    kinds.contains(&kind).then_some(role.into())
}

/// Returns the key of such an entry that a header with this meaning stands for, if there is one.
fn key_of(meaning: &HeaderMeaning, kind: EntryKind) -> Option<Key> {
    use EntryKind::{Group, Limit, Material, Node, Rule, Step, Task, Type};
    use HeaderMeaning as Header;

    let key = match (kind, meaning) {
        (_, Header::Entry(named)) if *named == kind => Key::Id,
        (_, Header::Entry(Type)) => Key::Types,
        (Rule, Header::Entry(EntryKind::Option)) => Key::Option,
        (Type | Group, Header::Entry(EntryKind::Option)) => Key::Options,
        (Step | Task, Header::Entry(Node)) => Key::Node,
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
fn assign_roles(kind: TableKind, draft: Draft) -> Layout {
    let has_total_quantities = draft.derives(DerivedRole::TotalQuantity);
    let mut questions = draft.questions;
    let claims: Vec<Option<RoleClaim>> = draft
        .columns
        .iter()
        .map(|column| column.claim(kind))
        .collect();
    let is_beaten = |claim: &RoleClaim| {
        let mut all = claims.iter().flatten();
        all.any(|other| other.role == claim.role && other.precedence < claim.precedence)
    };
    let mut columns = Vec::new();
    for (at, column) in draft.columns.iter().enumerate() {
        let mut role = None;
        if let Some(claim) = &claims[at] {
            let earlier = claims[..at]
                .iter()
                .position(|other| other.as_ref() == Some(claim));
            match (&claim.role, earlier) {
                (ColumnRole::Derived(derived), _) if derived.may_repeat() => {
                    role = Some(claim.role.clone())
                }
                _ if is_beaten(claim) => {}
                (_, None) => role = Some(claim.role.clone()),
                // Of two names, units or prices the first will do. Anything else decides findings.
                (
                    ColumnRole::Key(Key::Name | Key::Note | Key::Unit | Key::Category)
                    | ColumnRole::Property(_),
                    Some(_),
                ) => {}
                (_, Some(first))
                    if column.cells.is_empty() || column.cells == draft.columns[first].cells => {}
                (_, Some(first)) => questions.push(conflict(&draft.columns[first], column)),
            }
        }
        if role.is_some() || !column.header.is_empty() {
            columns.push(TableColumn {
                index: column.index,
                header: column.header.clone(),
                group: column.group.clone(),
                role,
                is_answered: column.is_answered,
            });
        }
    }
    Layout {
        kind,
        columns,
        outline: draft.outline,
        blocks: Vec::new(),
        has_total_quantities,
        questions,
        notes: draft.notes,
    }
}

fn conflict(first: &DraftColumn, second: &DraftColumn) -> Question {
    let message = format!(
        "the columns {} and {} mean the same",
        first.name(),
        second.name()
    );
    let flag = if folded(&first.header) == folded(&second.header) {
        second.flag_by_letter("ignore")
    } else {
        second.flag("ignore")
    };
    let problem = Problem::new(message).help(format!("leave one out with {flag}"));
    Question::about_column(second.index, problem)
}
