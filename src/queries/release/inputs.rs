//! Says which entries a sign-off has read, and which of them have changed since.
//!
//! A sign-off of a node reads what is below it, the assemblies above it, and the rules that bear on
//! their options. A rule bears on an option if it names it, or shares an option with a rule that
//! does, however long that chain is. A type settles its type-determining options by itself, so no
//! chain leads through those.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::scope::TaskScope;
use crate::check::type_options;
use crate::document::Fingerprints;
use crate::formula::Term;
use crate::model::{
    Entry, EntryId, EntryKind, Item, Key, Namespace, NodeId, OptionId, Project, RuleKind, Task,
    TaskId, TypeId,
};
use crate::project_file::fingerprint;
use crate::queries::change::ChangeKind;

/// An entry that is not as a task has read it.
#[derive(Clone, Debug)]
pub struct InputChange {
    pub of_kind: EntryKind,
    pub code: String,
    /// The changed keys are not known, and so are left empty.
    pub kind: ChangeKind,
    /// The entry, if the project still has it.
    pub entry: Option<EntryId>,
}

/// Returns a hash of each entry that a sign-off of this task reads, the task itself included.
pub fn fingerprints(project: &Project, id: TaskId) -> Fingerprints {
    let mut entries = entries_read(project, &project[id]);
    let types = entries
        .iter()
        .filter_map(|&entry| TypeId::try_from(entry).ok());
    let tdos = project.tdos();
    // What a type settles also depends on the other types, so it is noted with each option that is
    // read.
    let mut settled = FxHashMap::<OptionId, BTreeSet<String>>::default();
    for product_type in types {
        for (option, has) in type_options(project, &tdos, product_type) {
            let line = format!("{}={has}\n", project.code(product_type));
            settled.entry(option).or_default().insert(line);
        }
    }
    let others = entries
        .iter()
        .filter(|entry| entry.kind() != EntryKind::Type);
    let options: BTreeSet<_> = others
        .flat_map(|&entry| options_of(project, entry))
        .collect();
    entries.extend(options.into_iter().map(EntryId::from).chain([id.into()]));

    let mut all = Fingerprints::new();
    for entry in entries {
        let text = match entry {
            EntryId::Option(id) => settled.get(&id).into_iter().flatten().cloned().collect(),
            EntryId::Type(_) => String::new(),
            _ => meaning(project, entry),
        };
        let of_kind = all.entry(entry.kind().table().into()).or_default();
        of_kind.insert(project.code(entry).into(), fingerprint(text.as_bytes()));
    }
    all
}

/// Lists the entries in which two readings differ.
pub fn changes(project: &Project, then: &Fingerprints, now: &Fingerprints) -> Vec<InputChange> {
    let mut changes = Vec::new();
    for &kind in EntryKind::ALL {
        let [then, now] = [then, now].map(|all| all.get(kind.table()).cloned().unwrap_or_default());
        let gone = then.keys().filter(|code| !now.contains_key(*code));
        for code in now.keys().chain(gone) {
            let change = match (then.get(code), now.get(code)) {
                (None, _) => ChangeKind::Added,
                (_, None) => ChangeKind::Removed,
                (old, new) if old != new => ChangeKind::Changed(Vec::new()),
                _ => continue,
            };
            changes.push(InputChange {
                of_kind: kind,
                code: code.clone(),
                kind: change,
                entry: project.entry_named(kind, code),
            });
        }
    }
    // Options come and go with the formulas that name them, which says nothing beyond those.
    let is_telling = |change: &InputChange| {
        change.of_kind != EntryKind::Option || matches!(change.kind, ChangeKind::Changed(_))
    };
    if changes.iter().any(is_telling) {
        changes.retain(is_telling);
    }
    changes
}

/// Returns what an entry says, without its note and without how its formulas are spelled. The name
/// of a part or a task counts, since people go by it.
fn meaning(project: &Project, id: EntryId) -> String {
    let has_name = matches!(
        id.kind().namespace(),
        Namespace::Structure | Namespace::Tasks
    );
    let mut text = String::new();
    for key in Item::keys(id.kind()) {
        let value = project.value(id, key);
        if key == Key::Note || (key == Key::Name && !has_name) {
            continue;
        }
        // Keys at their defaults are left out, so that a key that is added to the format later
        // makes no sign-off stale.
        let Some(value) = value.filter(|it| Some(it) != id.kind().default_value(key).as_ref())
        else {
            continue;
        };
        let value = match (project.formula_of(id), project.table_of(id)) {
            (Some(formula), _) if Some(key) == id.kind().formula_key() => {
                project.print_standard(formula)
            }
            (_, Some(table)) if key == table.listing().key() => {
                project.print_standard(&table.rows().formula())
            }
            // A limit has arithmetic, which only its own text can spell.
            _ if key == Key::Formula => value.to_string().split_whitespace().collect(),
            _ => value.to_string().replace("\r\n", "\n"),
        };
        text += &format!("{}={}:{value}\n", key.name(), value.len());
    }
    // A folder becomes an assembly with its first material, whichever types and dates that has.
    if let EntryId::Node(node) = id
        && project.structure().materials(node).is_empty()
    {
        text += "folder";
    }
    text
}

fn entries_read(project: &Project, task: &Task) -> Vec<EntryId> {
    let scope = TaskScope::of(project, task);
    let mut entries: Vec<_> = project.all_ids().collect();
    entries.retain(|&id| {
        !matches!(
            id,
            EntryId::Task(_) | EntryId::Doubt(_) | EntryId::Selection(_)
        ) && is_in_types_and_dates(project, id, task, &scope)
    });
    let Some(contents) = &scope.contents else {
        return entries;
    };
    let mut read = contents.clone();
    read.extend(assemblies_above(project, contents, task));
    let structure = entries.iter().filter(|id| read.contains(id));
    let options = structure.flat_map(|&id| options_of(project, id)).collect();
    read.extend(rules_bearing_on(project, &entries, options));
    let is_of_contents = |code: &String| project.find(code).any(|id| contents.contains(&id));
    entries.retain(|&id| match id {
        EntryId::Type(_) | EntryId::CheckLevel(_) => true,
        EntryId::Waiver(id) => project[id].ids.iter().any(is_of_contents),
        _ => read.contains(&id),
    });
    entries
}

fn is_in_types_and_dates(project: &Project, id: EntryId, task: &Task, scope: &TaskScope) -> bool {
    let entry = project.entry(id);
    match (&entry, entry.scope()) {
        // Such a rule also forbids its option in all the types and on all the dates that it omits.
        (Entry::Rule(rule), _) if rule.kind == RuleKind::Constructibility => true,
        (_, Some(own)) => {
            let starts_later = own
                .valid_from
                .zip(task.valid_until)
                .is_some_and(|(from, until)| from >= until && own.start_code.is_none());
            scope.types.iter().any(|id| own.covers(id))
                && !starts_later
                && !task.valid_from.is_some_and(|from| own.is_expired(from))
        }
        _ => id.try_into().ok().is_none_or(|id| scope.types.contains(id)),
    }
}

/// Returns the nodes and materials that decide which vehicles get the task's node at all: those of
/// its ancestors, and the uses of the parts lists that it stands in.
fn assemblies_above(project: &Project, contents: &FxHashSet<EntryId>, task: &Task) -> Vec<EntryId> {
    let top = task.node.into_iter().flat_map(|position| {
        let nodes = project
            .materials_of(position)
            .iter()
            .map(|&id| project[id].node);
        nodes.chain(NodeId::try_from(EntryId::from(position)))
    });
    let mut waiting: Vec<_> = top.collect();
    let (mut above, mut seen) = (Vec::new(), FxHashSet::default());
    while let Some(node) = waiting.pop() {
        if !seen.insert(node) {
            continue;
        }
        above.push(node.into());
        if let Some(parent) = project[node].parent {
            above.extend(project.with_materials(parent));
            waiting.push(parent);
        } else if let Some(list) = project.list_of(node) {
            for &id in &project.lists()[list].uses {
                above.push(id.into());
                waiting.push(project[id].node);
            }
        }
    }
    above.retain(|id| !contents.contains(id));
    above
}

/// Returns the groups, variables and rules among the `entries` that bear on the options.
fn rules_bearing_on(
    project: &Project,
    entries: &[EntryId],
    options: Vec<OptionId>,
) -> Vec<EntryId> {
    let tdos: FxHashSet<_> = project.tdos().into_iter().collect();
    let own: FxHashSet<_> = options.iter().copied().collect();
    let mut bearing = Vec::new();
    let mut rules_by_option = FxHashMap::<OptionId, Vec<EntryId>>::default();
    for &id in entries {
        if matches!(
            id,
            EntryId::Rule(_) | EntryId::Group(_) | EntryId::Variable(_)
        ) {
            let (settled, free): (Vec<_>, Vec<_>) =
                (options_of(project, id).into_iter()).partition(|option| tdos.contains(option));
            // A rule without a free option can only rule out whole types, which concerns every
            // node.
            if free.is_empty() || settled.iter().any(|option| own.contains(option)) {
                bearing.push(id);
            }
            for option in free {
                rules_by_option.entry(option).or_default().push(id);
            }
        }
    }
    let (mut waiting, mut seen) = (options, FxHashSet::default());
    while let Some(option) = waiting.pop() {
        for id in rules_by_option.remove(&option).unwrap_or_default() {
            if seen.insert(id) {
                bearing.push(id);
                waiting.extend(options_of(project, id));
            }
        }
    }
    bearing
}

/// Returns the options that an entry names under any of its keys.
fn options_of(project: &Project, id: EntryId) -> Vec<OptionId> {
    let record = project.record(id);
    let mut atoms = Vec::new();
    for constraint in record.constraints() {
        atoms.extend(constraint.formula.atoms());
        for term in constraint.terms() {
            if let Term::Variable(values) = term {
                atoms.extend(values.iter().map(|&(_, atom)| atom));
            }
        }
    }
    atoms.extend(
        project
            .table_of(id)
            .into_iter()
            .flat_map(|it| it.formula().atoms()),
    );
    atoms.retain(|atom| atom.equation().is_none());
    let mut options: Vec<_> = atoms.into_iter().map(OptionId::of).collect();
    options.extend(
        record
            .references()
            .into_iter()
            .filter_map(|id| OptionId::try_from(id).ok()),
    );
    options.extend(
        id.try_into()
            .into_iter()
            .flat_map(|id| project.values_of(id)),
    );
    options
}
