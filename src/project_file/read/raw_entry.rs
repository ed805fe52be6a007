//! Finds the entries in a parsed file, and reads their keys.
//!
//! A *raw* entry is the TOML table of an entry, with the typed id that it is going to have. It
//! knows its place in the file, and so can give each problem the place that it is about.

use std::ops::Range;

use toml::de::DeTable;

use super::layout::{self, TomlItem};
use super::problem_log::{PlacedProblem, ProblemLog};
use super::values::{plain_value, unusable_value};
use crate::model::{
    Entry, EntryId, EntryKind, EntryReader, FileId, Key, NodeId, Problem, ProjectBuilder, Value,
};
use crate::util::text::did_you_mean;

/// An entry as its file has it.
pub struct RawEntry<'t> {
    pub id: EntryId,
    pub file: FileId,
    /// The whole text of its file.
    pub text: &'t str,
    /// The place of its `[[header]]`, or of its whole table if that is inline.
    pub header: Range<usize>,
    pub table: &'t DeTable<'t>,
    /// The node that it stands in, if it is a material.
    node: Option<NodeId>,
}

/// Appends the entries of a file's top-level table to `found`, kind by kind, each node followed by
/// its materials. Each gets a new id from the builder.
pub fn find_entries<'t>(
    top: &'t DeTable<'t>,
    file: FileId,
    text: &'t str,
    builder: &mut ProjectBuilder,
    log: &mut ProblemLog,
    found: &mut Vec<RawEntry<'t>>,
) {
    for kind in EntryKind::top_level() {
        for (header, table) in tables_of_kind(top, kind, file, log) {
            let id = builder.new_id(kind);
            found.push(RawEntry {
                id,
                file,
                text,
                header,
                table,
                node: None,
            });
            let EntryId::Node(node) = id else {
                continue;
            };
            for (header, table) in tables_of_kind(table, EntryKind::Material, file, log) {
                let id = builder.new_id(EntryKind::Material);
                found.push(RawEntry {
                    id,
                    file,
                    text,
                    header,
                    table,
                    node: Some(node),
                });
            }
        }
    }
}

/// Returns the tables of one kind of entry within a file or a node, each with its place. Logs an
/// error if the kind's key holds anything but an array of tables.
fn tables_of_kind<'t>(
    within: &'t DeTable<'t>,
    kind: EntryKind,
    file: FileId,
    log: &mut ProblemLog,
) -> Vec<(Range<usize>, &'t DeTable<'t>)> {
    let Some(list) = within.get(kind.table()) else {
        return Vec::new();
    };
    let as_table = |item: &'t TomlItem<'t>| Some((item.span(), item.get_ref().as_table()?));
    if let Some(items) = list.get_ref().as_array()
        && let Some(tables) = items.iter().map(as_table).collect()
    {
        return tables;
    }
    let message = format!(
        "each {} needs a line `{}` above it",
        kind.noun(),
        kind.header()
    );
    log.error(file, list.span(), Problem::new(message));
    Vec::new()
}

/// Reads the keys of these entries. Returns an entry for each, even for a faulty one, so that the
/// project can still be searched for cycles.
pub fn read_entries(raw_entries: &[&RawEntry], reader: &EntryReader) -> (Vec<Entry>, ProblemLog) {
    let mut log = ProblemLog::default();
    let mut entries = Vec::with_capacity(raw_entries.len());
    // One buffer serves all entries.
    let mut keys = Vec::new();
    for raw in raw_entries {
        let errors_before = log.errors.len();
        raw.collect_keys(&mut keys, &mut log);
        let (mut entry, problems) = reader.read(raw.id.kind(), raw.file, raw.node, keys.drain(..));
        for problem in problems {
            log.errors.push(raw.placed(problem));
        }
        if log.errors.len() == errors_before {
            raw.validate(&entry, &mut log);
        } else {
            // The message about a cycle needs the id, even if that is the key at fault.
            entry.label_mut().id = raw.code().into();
        }
        entries.push(entry);
    }
    (entries, log)
}

impl<'t> RawEntry<'t> {
    pub fn get(&self, key: Key) -> Option<&'t TomlItem<'t>> {
        self.table.get(key.name())
    }

    /// Returns its id as text, which is empty if it has none. `id = 40` is refused when the keys
    /// are read, but taking it as "40" here spares all that name it an error.
    pub fn code(&self) -> &'t str {
        match self.get(Key::Id) {
            Some(item) => item.get_ref().as_str().unwrap_or(&self.text[item.span()]),
            None => "",
        }
    }

    /// Places a problem at the value of its key, or else at the entry's header.
    pub fn placed(&self, problem: Problem) -> PlacedProblem {
        let span = match problem.key.and_then(|key| self.get(key)) {
            Some(item) => layout::locate(self.text, item, &problem.part),
            None => self.header.clone(),
        };
        PlacedProblem {
            file: self.file,
            span,
            problem,
        }
    }

    /// Appends its keys to `keys` as plain values. Logs the keys that its kind does not have, and
    /// the values that no key takes.
    fn collect_keys(&self, keys: &mut Vec<(Key, Value<'t>)>, log: &mut ProblemLog) {
        let kind = self.id.kind();
        for (name, item) in self.table {
            let Some(key) = Key::named(name.get_ref()).filter(|key| kind.keys().contains(key))
            else {
                let holds_materials =
                    kind == EntryKind::Node && name.get_ref() == EntryKind::Material.table();
                if !holds_materials {
                    log.error(self.file, name.span(), unknown_key(name.get_ref(), kind));
                }
                continue;
            };
            match plain_value(item.get_ref(), || kind.shape(key)) {
                Some(value) => keys.push((key, value)),
                None => {
                    let problem = unusable_value(item.get_ref(), &kind.shape(key));
                    log.errors.push(self.placed(problem.at(key)));
                }
            }
        }
    }

    /// Checks the entry that was read from it, once each single key has been found sound.
    fn validate(&self, entry: &Entry, log: &mut ProblemLog) {
        let kind = self.id.kind();
        let is_missing = |&key: &Key| kind.requires(key) && self.get(key).is_none();
        if let Some(key) = kind.keys().iter().copied().find(is_missing) {
            log.errors.push(self.placed(Problem::missing(kind, key)));
        } else if let Err(problem) = entry.validate() {
            log.errors.push(self.placed(problem));
        }
        if let Some(problem) = entry.scope_warning() {
            log.warnings.push(self.placed(problem));
        }
    }
}

fn unknown_key(name: &str, kind: EntryKind) -> Problem {
    let nested = (kind == EntryKind::Node).then_some(EntryKind::Material.table());
    let known = || kind.keys().iter().map(|key| key.name());
    let help = did_you_mean(name, known().chain(nested)).unwrap_or_else(|| match name {
        "format" | "include" | "notation" | "orders" => {
            "it belongs above the file's first `[[...]]`".into()
        }
        _ => format!("its keys are {}", known().collect::<Vec<_>>().join(", ")),
    });
    Problem::new(format!("unknown key `{name}` in {}", kind.a_noun())).help(help)
}
