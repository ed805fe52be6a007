//! An entry in plain words: its keys, and where it is used.

use super::{Para, Role, cut};
use crate::model::{
    EntryId, EntryKind, Key, OptionId, PositionId, Project, RuleKind, Select, Shape,
};
use crate::text::{counted, listed, thousands};

const KEY_WIDTH: usize = 15;
const NAME_WIDTH: usize = 30;

/// What the entry says, for one line of a list.
pub fn gist(project: &Project, id: EntryId) -> Para {
    let codes = |options: &[OptionId]| {
        Para::of(Role::Option, listed(options.iter().map(|&id| project.code(id)), 40))
    };
    let value = |key| {
        project.record(id).get(key, project).map(|value| value.to_string()).unwrap_or_default()
    };
    let constraint = project.record(id).constraint();
    match id {
        EntryId::Option(_) => Para::new(),
        EntryId::Group(id) => {
            let words =
                if project[id].select == Select::One { "one of " } else { "at most one of " };
            Para::of(Role::Dim, words).then(codes(&project[id].options))
        }
        EntryId::Type(id) => match project[id].excludes.as_slice() {
            [] => codes(&project[id].options),
            excluded => codes(&project[id].options).dim(" without ").then(codes(excluded)),
        },
        EntryId::Rule(id) => match (project[id].kind, project[id].option) {
            (RuleKind::Constructibility, Some(option)) => codes(&[option]).dim(" allowed if "),
            (RuleKind::Supplementing, Some(option)) => codes(&[option]).dim(" added if "),
            _ => Para::new(),
        }
        .usage(constraint),
        EntryId::Node(_) | EntryId::VirtualNode(_) if constraint.is_none() => Para::new(),
        EntryId::Node(_) | EntryId::VirtualNode(_) => {
            Para::of(Role::Dim, "needed if ").usage(constraint)
        }
        EntryId::Material(_) | EntryId::Step(_) => Para::new().usage(constraint),
        EntryId::Waiver(_) => {
            Para::of(Role::Plain, format!("{} {}  ", value(Key::Kind), value(Key::Ids)))
                .dim(value(Key::Reason))
        }
        EntryId::CheckLevel(_) => Para::of(Role::Plain, value(Key::Level)),
    }
}

/// Up to `most` entries, each with its gist, in two columns.
pub fn with_formulas(project: &Project, ids: &[EntryId], most: usize) -> Vec<Para> {
    let names: Vec<_> =
        ids.iter().take(most).map(|&id| cut(Para::new().entry(project, id), NAME_WIDTH)).collect();
    let width = names.iter().map(Para::width).max().unwrap_or(0) + 2;
    let line = |(name, &id): (Para, &EntryId)| {
        name.padded(width).hanging().then(gist(project, id)).linked(id)
    };
    let mut lines: Vec<_> = names.into_iter().zip(ids).map(line).collect();
    lines.extend(
        (ids.len() > most)
            .then(|| Para::of(Role::Dim, format!("and {} more", thousands(ids.len() - most)))),
    );
    lines.into_iter().map(|line| line.indented(2)).collect()
}

/// The entry's formula, if it can have one.
pub fn formula(project: &Project, id: EntryId) -> Option<Para> {
    let key = id.kind().formula_key()?;
    let start = Para::of(Role::Dim, format!("{}  ", key.name())).hanging();
    match (project.record(id).constraint(), PositionId::try_from(id)) {
        (None, Ok(position)) if project.materials_of(position).is_empty() => None,
        (None, Ok(_)) => Some(start.push(Role::Warning, "none, so gaps are not checked here")),
        (constraint, _) => Some(start.usage(constraint)),
    }
}

/// The names of the options in the entry's formula.
pub fn legend(project: &Project, id: EntryId) -> Vec<Para> {
    let atoms = project.record(id).constraint().map(|constraint| constraint.formula.atoms());
    let named = atoms.into_iter().flatten().map(OptionId::of).filter_map(|option| {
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
    let shown = kind.keys().iter().filter(|&&key| !matches!(key, Key::Id | Key::Name));
    let line = |&key: &Key| {
        let value = project.record(id).get(key, project)?;
        let telling =
            kind.shape(key) != Shape::Formula && Some(&value) != kind.default_value(key).as_ref();
        telling.then(|| labelled(key.name()).plain(value.to_string()))
    };
    let container = project.container(id).filter(|_| kind == EntryKind::Material);
    let container = container.map(|node| labelled("in").entry(project, node).linked(node));
    container.into_iter().chain(shown.filter_map(line)).collect()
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
    std::iter::once(title).chain(with_formulas(project, &users, most)).collect()
}

/// The materials whose formulas name an option of this rule or group.
pub fn reach(project: &Project, id: EntryId, most: usize) -> Vec<Para> {
    let options: rustc_hash::FxHashSet<_> = match id {
        EntryId::Group(id) => project[id].options.iter().map(|id| id.atom()).collect(),
        EntryId::Rule(id) => {
            let rule = &project[id];
            let own = rule.option.map(OptionId::atom);
            crate::model::formula_or_true(&rule.formula).atoms().into_iter().chain(own).collect()
        }
        _ => return Vec::new(),
    };
    let users = project.materials.iter().filter(|(_, material)| {
        material
            .when
            .as_ref()
            .is_some_and(|when| when.formula.mentions(&|atom| options.contains(&atom)))
    });
    let users: Vec<EntryId> = users.map(|(id, _)| id.into()).collect();
    let title =
        Para::of(Role::Strong, "Its options are used by ").plain(counted(users.len(), "material"));
    std::iter::once(title).chain(with_formulas(project, &users, most)).collect()
}
