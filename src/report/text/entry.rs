//! Describes one entry of a project in words: its formula, its keys, and where it is used.
//!
//! An entry is anything with an id, such as an option, a rule, a node or a material. The workbench
//! builds its rows and its detail pane from these pieces, and so do most other files in `report`.

use jiff::civil::Date;

use super::value_table;
use crate::advice::explain::{Evidence, Explanation, Impossibility};
use crate::formula::Formula;
use crate::model::{
    EntryId, EntryKind, Key, OptionId, PositionId, Project, RuleId, RuleKind, Select, Shape, TypeId,
};
use crate::report::prose::{Para, Role, cut};
use crate::util::text::{counted, listed, thousands};

/// The width of the left column in a list of keys and values.
const KEY_WIDTH: usize = 15;
/// In a list of entries, an id and its name are cut to this width.
const MAX_NAME_WIDTH: usize = 30;
/// The most options that are named for one entry.
const MAX_OPTIONS: usize = 40;

/// Returns what the entry says in one line, without its id and name. Mostly that is its formula.
pub fn one_line(project: &Project, id: EntryId) -> Para {
    let codes = |options: &[OptionId]| {
        let codes = options.iter().map(|&id| project.code(id));
        Para::of(Role::Option, listed(codes, MAX_OPTIONS))
    };
    let value = |key| {
        let value = project.record(id).get(key, project);
        value.map(|value| value.to_string()).unwrap_or_default()
    };
    let constraint = project.record(id).constraint();
    match id {
        EntryId::Option(_) => Para::new(),
        EntryId::Variable(_) => Para::of(Role::Option, value(Key::Values)),
        EntryId::Selection(_) => Para::of(Role::Plain, value(Key::Statements)),
        EntryId::Group(id) => {
            let words = if project[id].select == Select::One {
                "one of "
            } else {
                "at most one of "
            };
            Para::of(Role::Dim, words).then(codes(&project[id].options))
        }
        EntryId::Type(id) => match project[id].excludes.as_slice() {
            [] => codes(&project[id].options),
            excluded => codes(&project[id].options)
                .dim(" without ")
                .then(codes(excluded)),
        },
        EntryId::Rule(id) => rule_in_one_line(project, id),
        EntryId::Node(_) | EntryId::VirtualNode(_) => {
            match constraint.map(|constraint| &constraint.formula) {
                None => Para::new(),
                Some(Formula::Const(true)) => Para::of(Role::Dim, "always needed"),
                Some(_) => Para::of(Role::Dim, "needed if ").usage(constraint),
            }
        }
        EntryId::Limit(_) | EntryId::Material(_) | EntryId::Step(_) => {
            Para::new().usage(constraint)
        }
        EntryId::Waiver(_) => {
            let finding = format!("{} {}  ", value(Key::Kind), value(Key::Ids));
            Para::of(Role::Plain, finding).dim(value(Key::Reason))
        }
        EntryId::CheckLevel(_) => Para::of(Role::Plain, value(Key::Level)),
        EntryId::Doubt(_) => Para::of(Role::Plain, value(Key::Text)),
        EntryId::Task(id) => super::release::definition(project, &project[id]),
    }
}

/// Returns a line such as "MEM allowed if SEAT", or "MEM always allowed" if the formula is `true`.
fn rule_in_one_line(project: &Project, id: RuleId) -> Para {
    if let Some(table) = project[id].table() {
        return rule_head(project, id).then(value_table::one_line(project, table));
    }
    let constraint = project.record(EntryId::Rule(id)).constraint();
    let always_holds = constraint.is_some_and(|constraint| constraint.formula == Formula::TRUE);
    match project[id].option {
        Some(option) if always_holds => Para::of(Role::Option, project.code(option))
            .dim(format!(" always {}", rule_verb(project, id))),
        _ => rule_head(project, id).usage(constraint),
    }
}

/// Returns the words before a rule's formula, such as "MEM allowed if ". They are empty for a rule
/// that is not about one option.
pub fn rule_head(project: &Project, id: RuleId) -> Para {
    match project[id].option {
        Some(option) => Para::of(Role::Option, project.code(option))
            .dim(format!(" {} if ", rule_verb(project, id))),
        None => Para::new(),
    }
}

fn rule_verb(project: &Project, id: RuleId) -> &'static str {
    if project[id].kind == RuleKind::Supplementing {
        "added"
    } else {
        "allowed"
    }
}

/// Returns a phrase, such as "from 2027-01-01", for each key that restricts the entry to certain
/// types, dates or control codes.
pub fn scope_phrases(project: &Project, id: EntryId) -> impl Iterator<Item = String> {
    let keys = [
        (Key::Types, "only in"),
        (Key::ValidFrom, "from"),
        (Key::ValidUntil, "until"),
        (Key::StartCode, "early with"),
        (Key::StopCode, "not with"),
    ];
    keys.into_iter().filter_map(move |(key, words)| {
        let value = project.record(id).get(key, project)?;
        Some(format!("{words} {value}"))
    })
}

/// Returns an indented table with a line for each entry: its id and name, and then what it says.
/// After `max_entries` lines, a last one says how many more there are.
pub fn with_formulas(project: &Project, ids: &[EntryId], max_entries: usize) -> Vec<Para> {
    let names: Vec<_> = ids
        .iter()
        .take(max_entries)
        .map(|&id| cut(Para::new().entry(project, id), MAX_NAME_WIDTH))
        .collect();
    let width = names.iter().map(Para::width).max().unwrap_or(0) + 2;
    let mut lines = Vec::new();
    for (name, &id) in names.into_iter().zip(ids) {
        let line = name.padded(width).hanging().then(one_line(project, id));
        lines.push(line.linked(id).indented(2));
    }
    if ids.len() > max_entries {
        let more = thousands(ids.len() - max_entries);
        lines.push(Para::of(Role::Dim, format!("and {more} more")).indented(2));
    }
    lines
}

/// Returns a line with the entry's kind, id and name, and what it says. The line links to the
/// entry.
pub fn with_kind(project: &Project, id: EntryId) -> Para {
    heading(project, id)
        .plain("  ")
        .then(one_line(project, id))
        .linked(id)
}

/// Returns the entry's kind, id and name, such as "material 503 Memory switch".
pub fn heading(project: &Project, id: EntryId) -> Para {
    Para::of(Role::Dim, format!("{} ", id.kind().noun())).entry(project, id)
}

/// Returns the entry's formula behind the name of its key, with the names marked that `why` blames.
///
/// It returns `None` if the entry cannot have a formula, or is a position that needs none because
/// it has no materials.
pub fn formula(project: &Project, id: EntryId, why: Option<&Explanation>) -> Option<Para> {
    if project.table_of(id).is_some() {
        return Some(one_line(project, id));
    }
    let key = id.kind().formula_key()?;
    let start = Para::of(Role::Dim, format!("{}  ", key.name())).hanging();
    let constraint = project.record(id).constraint();
    if constraint.is_none()
        && let Ok(position) = PositionId::try_from(id)
    {
        if project.materials_of(position).is_empty() {
            return None;
        }
        return Some(start.push(Role::Warning, "none, so gaps are not checked here"));
    }
    if let Some(Evidence::Impossible(why)) = why.map(|why| &why.evidence)
        && let Some(marked) = marked_formula(project, id, why)
    {
        return Some(start.then(marked));
    }
    Some(start.usage(constraint))
}

/// Returns a line with the id and the name of each option in the entry's formula that has a name.
pub fn legend(project: &Project, id: EntryId) -> Vec<Para> {
    let Some(constraint) = project.record(id).constraint() else {
        return Vec::new();
    };
    let line = |option: OptionId| {
        let name = project[option].label.name.as_ref()?;
        let code = Para::of(Role::Option, project.code(option)).padded(KEY_WIDTH - 1);
        Some(code.plain(" ").hanging().plain(name).linked(option))
    };
    let atoms = constraint.formula.atoms().into_iter();
    let options = atoms
        .filter(|atom| atom.equation().is_none())
        .map(OptionId::of);
    options.filter_map(line).take(MAX_OPTIONS).collect()
}

/// Returns a line for each key that differs from its default, except the id, the name and the
/// formula. For a material, a first line names its node.
pub fn keys(project: &Project, id: EntryId) -> Vec<Para> {
    let kind = id.kind();
    let mut lines = Vec::new();
    if kind == EntryKind::Material
        && let Some(node) = project.container(id)
    {
        lines.push(labelled("in").entry(project, node).linked(node));
    }
    for &key in kind.keys() {
        if matches!(key, Key::Id | Key::Name)
            || matches!(kind.shape(key), Shape::Formula | Shape::Table)
        {
            continue;
        }
        if let Some(value) = project.record(id).get(key, project)
            && Some(&value) != kind.default_value(key).as_ref()
        {
            lines.push(labelled(key.name()).plain(value.to_string()));
        }
    }
    lines
}

/// Starts a line of a list of keys and values. What is appended stands in the right column.
pub fn labelled(label: &str) -> Para {
    Para::of(Role::Dim, label).padded(KEY_WIDTH).hanging()
}

/// Lists up to `max_entries` of the entries that name this one, below a title that counts them by
/// kind. It returns nothing if there are none.
pub fn uses(project: &Project, id: EntryId, max_entries: usize) -> Vec<Para> {
    let mut users: Vec<_> = project.uses(id).into_iter().map(|(user, _)| user).collect();
    users.dedup();
    if users.is_empty() {
        return Vec::new();
    }
    let by_kind = users.chunk_by(|a, b| a.kind() == b.kind());
    let counts = by_kind.map(|users| counted(users.len(), users[0].kind().noun()));
    let mut lines = vec![Para::of(Role::Strong, "Used by ").plain(listed(counts, 10))];
    lines.extend(with_formulas(project, &users, max_entries));
    lines
}

/// Lists up to `max_entries` of the materials that use the options of a rule or group, below a
/// title that counts them. It returns nothing if there are none.
pub fn affected_materials(project: &Project, id: EntryId, max_entries: usize) -> Vec<Para> {
    let materials = project.materials_affected_by(id).into_iter();
    let materials: Vec<_> = materials.map(EntryId::from).collect();
    if materials.is_empty() {
        return Vec::new();
    }
    let count = counted(materials.len(), "material");
    let mut lines = vec![Para::of(Role::Strong, "Its options are used by ").plain(count)];
    lines.extend(with_formulas(project, &materials, max_entries));
    lines
}

/// Says why a rule, material or step plays no part on this date or in this type, such as
/// "ended 2027-07-01". It returns `None` if the entry does play a part.
pub fn absence(
    project: &Project,
    id: EntryId,
    date: Date,
    product_type: Option<TypeId>,
) -> Option<String> {
    let entry = project.entry(id);
    let scope = entry.scope()?;
    if product_type.is_some_and(|product_type| !scope.covers(product_type)) {
        Some("other types only".into())
    } else if let Some(until) = scope.valid_until
        && scope.is_expired(date)
    {
        Some(format!("ended {until}"))
    } else if let Some(from) = scope.valid_from
        && from > date
    {
        Some(format!("starts {from}"))
    } else {
        None
    }
}

/// Says what entries of this kind are for. The keys that it names are those of the workbench.
pub fn about_kind(kind: EntryKind) -> &'static str {
    match kind {
        EntryKind::Option => "An option is a code that a vehicle has or lacks.",
        EntryKind::Group => {
            "A group is a family of options, of which a vehicle has one or at most one."
        }
        EntryKind::Type => {
            "A product type has exactly its own type-determining options. Each is checked."
        }
        EntryKind::Variable => {
            "A variable has numbers or texts as its values, and a vehicle has exactly one."
        }
        EntryKind::Selection => {
            "A selection narrows the vehicles, one statement after the other. s applies one."
        }
        EntryKind::Limit => {
            "A limit says what must hold of every vehicle's numbers, such as its weight."
        }
        EntryKind::Rule => "A rule says which options go together.",
        EntryKind::Node => "A node is a position in the structure.",
        EntryKind::Material => "A material is a part, or a variant of an assembly.",
        EntryKind::VirtualNode => {
            "A virtual node holds materials from anywhere that are meant as alternatives. To make \
             one, mark materials with Space and press v."
        }
        EntryKind::Step => "A manufacturing step mounts a node or some materials.",
        EntryKind::Waiver => "A waiver accepts one finding, for a reason.",
        EntryKind::Task => "A task must have passed before a release.",
        EntryKind::Doubt => {
            "The import was unsure of these, and each can hide a finding. x settles one."
        }
        EntryKind::CheckLevel => {
            "Each of these makes one kind of finding an error or a warning, or turns it off."
        }
    }
}

/// Returns the entry's formula with the names marked that the contradiction rests on, if that is
/// known.
pub fn marked_formula(project: &Project, id: EntryId, why: &Impossibility) -> Option<Para> {
    Some(Para::new().marked_formula(
        project,
        project.record(id).constraint()?,
        why.blamed.get(&id)?,
    ))
}
