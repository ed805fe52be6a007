//! An entry in plain words: its keys, and where it is used.

use jiff::civil::Date;

use crate::advice::explain::{Evidence, Explanation};
use crate::formula::Formula;
use crate::model::{
    EntryId, EntryKind, Key, OptionId, PositionId, Project, RuleId, RuleKind, Select, Shape, TypeId,
};
use crate::report::prose::{Para, Role, cut};
use crate::util::text::{counted, listed, thousands};

const KEY_WIDTH: usize = 15;
const NAME_WIDTH: usize = 30;

/// What the entry says, for one line of a list.
pub fn gist(project: &Project, id: EntryId) -> Para {
    let codes = |options: &[OptionId]| {
        Para::of(
            Role::Option,
            listed(options.iter().map(|&id| project.code(id)), 40),
        )
    };
    let value = |key| {
        project
            .record(id)
            .get(key, project)
            .map(|value| value.to_string())
            .unwrap_or_default()
    };
    let constraint = project.record(id).constraint();
    match id {
        EntryId::Option(_) => Para::new(),
        EntryId::Variable(_) => Para::of(Role::Option, value(Key::Values)),
        EntryId::Selection(_) => Para::of(Role::Plain, value(Key::Statements)),
        EntryId::Limit(_) => Para::new().usage(constraint),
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
        EntryId::Rule(id)
            if let Some(option) = project[id].option
                && constraint.is_some_and(|own| own.formula == Formula::TRUE) =>
        {
            let verb = if project[id].kind == RuleKind::Supplementing {
                "added"
            } else {
                "allowed"
            };
            Para::of(Role::Option, project.code(option)).dim(format!(" always {verb}"))
        }
        EntryId::Rule(id) => rule_head(project, id).usage(constraint),
        EntryId::Node(_) | EntryId::VirtualNode(_) => {
            match constraint.map(|constraint| &constraint.formula) {
                None => Para::new(),
                Some(Formula::Const(true)) => Para::of(Role::Dim, "always needed"),
                Some(_) => Para::of(Role::Dim, "needed if ").usage(constraint),
            }
        }
        EntryId::Material(_) | EntryId::Step(_) => Para::new().usage(constraint),
        EntryId::Waiver(_) => Para::of(
            Role::Plain,
            format!("{} {}  ", value(Key::Kind), value(Key::Ids)),
        )
        .dim(value(Key::Reason)),
        EntryId::CheckLevel(_) => Para::of(Role::Plain, value(Key::Level)),
        EntryId::Doubt(_) => Para::of(Role::Plain, value(Key::Text)),
    }
}

/// What stands before a rule's formula to say which kind it is.
pub fn rule_head(project: &Project, id: RuleId) -> Para {
    let words = if project[id].kind == RuleKind::Supplementing {
        " added if "
    } else {
        " allowed if "
    };
    project[id].option.map_or_else(Para::new, |option| {
        Para::of(Role::Option, project.code(option)).dim(words)
    })
}

/// The types, dates and control codes that an entry is limited to.
pub fn limits(project: &Project, id: EntryId) -> impl Iterator<Item = String> {
    let keys = [
        (Key::Types, "only in"),
        (Key::ValidFrom, "from"),
        (Key::ValidUntil, "until"),
        (Key::StartCode, "early with"),
        (Key::StopCode, "not with"),
    ];
    keys.into_iter().filter_map(move |(key, words)| {
        Some(format!("{words} {}", project.record(id).get(key, project)?))
    })
}

/// Up to `most` entries, each with its gist, in two columns.
pub fn with_formulas(project: &Project, ids: &[EntryId], most: usize) -> Vec<Para> {
    let names: Vec<_> = ids
        .iter()
        .take(most)
        .map(|&id| cut(Para::new().entry(project, id), NAME_WIDTH))
        .collect();
    let width = names.iter().map(Para::width).max().unwrap_or(0) + 2;
    let line = |(name, &id): (Para, &EntryId)| {
        name.padded(width)
            .hanging()
            .then(gist(project, id))
            .linked(id)
    };
    let mut lines: Vec<_> = names.into_iter().zip(ids).map(line).collect();
    lines.extend((ids.len() > most).then(|| {
        Para::of(
            Role::Dim,
            format!("and {} more", thousands(ids.len() - most)),
        )
    }));
    lines.into_iter().map(|line| line.indented(2)).collect()
}

/// The entry's formula, if it can have one, with the part marked that `why` blames.
pub fn formula(project: &Project, id: EntryId, why: Option<&Explanation>) -> Option<Para> {
    let key = id.kind().formula_key()?;
    let start = Para::of(Role::Dim, format!("{}  ", key.name())).hanging();
    match (project.record(id).constraint(), PositionId::try_from(id)) {
        (None, Ok(position)) if project.materials_of(position).is_empty() => None,
        (None, Ok(_)) => Some(start.push(Role::Warning, "none, so gaps are not checked here")),
        (constraint, _) => Some(match why.map(|why| &why.evidence) {
            Some(Evidence::Impossible(why))
                if let Some(marked) = super::findings::explanation::marked(project, id, why) =>
            {
                start.then(marked)
            }
            _ => start.usage(constraint),
        }),
    }
}

/// The names of the options in the entry's formula.
pub fn legend(project: &Project, id: EntryId) -> Vec<Para> {
    let atoms = project
        .record(id)
        .constraint()
        .map(|constraint| constraint.formula.atoms());
    let named = atoms
        .into_iter()
        .flatten()
        .filter(|atom| atom.equation().is_none())
        .map(OptionId::of)
        .filter_map(|option| {
            let name = project[option].label.name.as_ref()?;
            Some(
                Para::of(Role::Option, project.code(option))
                    .padded(KEY_WIDTH - 1)
                    .plain(" ")
                    .hanging()
                    .plain(name)
                    .linked(option),
            )
        });
    named.take(40).collect()
}

/// The keys that are set, but for the id, the name and the formula.
pub fn keys(project: &Project, id: EntryId) -> Vec<Para> {
    let kind = id.kind();
    let shown = kind
        .keys()
        .iter()
        .filter(|&&key| !matches!(key, Key::Id | Key::Name));
    let line = |&key: &Key| {
        let value = project.record(id).get(key, project)?;
        let telling =
            kind.shape(key) != Shape::Formula && Some(&value) != kind.default_value(key).as_ref();
        telling.then(|| labelled(key.name()).plain(value.to_string()))
    };
    let container = project
        .container(id)
        .filter(|_| kind == EntryKind::Material);
    let container = container.map(|node| labelled("in").entry(project, node).linked(node));
    container
        .into_iter()
        .chain(shown.filter_map(line))
        .collect()
}

pub fn labelled(label: &str) -> Para {
    Para::of(Role::Dim, label).padded(KEY_WIDTH).hanging()
}

/// The entries that name this one.
pub fn uses(project: &Project, id: EntryId, most: usize) -> Vec<Para> {
    let mut users: Vec<_> = project.uses(id).into_iter().map(|(user, _)| user).collect();
    users.dedup();
    if users.is_empty() {
        return Vec::new();
    }
    let by_kind = users.chunk_by(|a, b| a.kind() == b.kind());
    let counts = by_kind.map(|users| counted(users.len(), users[0].kind().noun()));
    let title = Para::of(Role::Strong, "Used by ").plain(listed(counts, 10));
    std::iter::once(title)
        .chain(with_formulas(project, &users, most))
        .collect()
}

/// The materials that a rule or group bears on directly.
pub fn affected_materials(project: &Project, id: EntryId, most: usize) -> Vec<Para> {
    let users: Vec<_> = project
        .materials_affected_by(id)
        .into_iter()
        .map(EntryId::from)
        .collect();
    if users.is_empty() {
        return Vec::new();
    }
    let title =
        Para::of(Role::Strong, "Its options are used by ").plain(counted(users.len(), "material"));
    std::iter::once(title)
        .chain(with_formulas(project, &users, most))
        .collect()
}

/// Why a rule, material or step plays no part on this date or in this type, if it does not.
pub fn absence(
    project: &Project,
    id: EntryId,
    date: Date,
    product_type: Option<TypeId>,
) -> Option<String> {
    let entry = project.entry(id);
    let scope = entry.scope()?;
    match (product_type, scope.valid_from, scope.valid_until) {
        (Some(id), ..) if !scope.covers(id) => Some("other types only".into()),
        (.., Some(until)) if scope.is_expired(date) => Some(format!("ended {until}")),
        (_, Some(from), _) if from > date => Some(format!("starts {from}")),
        _ => None,
    }
}

/// What entries of this kind are for.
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
        EntryKind::Doubt => {
            "The import was unsure of these, and each can hide a finding. x settles one."
        }
        EntryKind::CheckLevel => {
            "Each of these makes one kind of finding an error or a warning, or turns it off."
        }
    }
}
