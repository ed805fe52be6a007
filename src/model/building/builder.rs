//! Builds a project from entries that name each other in text, in any order.
//!
//! Since an entry may name one that comes later, all ids are declared before any key is read. A
//! caller goes through these steps, each for all entries before the next:
//!
//! 1. Give each entry a typed id, and [`ProjectBuilder::declare`] its code.
//! 2. [`ProjectBuilder::declare_values`] for each variable.
//! 3. Read each entry's keys with the [`EntryReader`], which threads can share. Validate the entry,
//!    and [`ProjectBuilder::add`] it. The groups go first, and the rest then needs a new reader,
//!    since a variant table depends on the options of its groups.
//! 4. [`ProjectBuilder::finish`], which looks for cycles.
//!
//! Each step returns its problems, since only the caller knows where an entry was written.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::cycles::find_cycles;
use crate::formula::Scalar;
use crate::model::entries::key::Key;
use crate::model::entries::records::{FileId, Label, NodeId, OptionCode, OptionId, VariableId};
use crate::model::entries::schema::{Entry, EntryId, EntryKind};
use crate::model::entries::value::Value;
use crate::model::names::{Names, Namespace};
use crate::model::problem::Problem;
use crate::model::project::Project;

/// The most unknown names that get a "did you mean". Each one is compared with all ids.
const MAX_SUGGESTIONS: usize = 50;

pub struct ProjectBuilder<'a> {
    /// The project that the new one is a version of.
    base: &'a Project,
    /// The names and entries so far.
    project: Project,
    /// The slot that the next new entry of each kind gets.
    next_slots: FxHashMap<EntryKind, usize>,
    /// The options that stand for values of variables. They go behind all declared options.
    value_options: Vec<(OptionId, OptionCode)>,
}

impl<'a> ProjectBuilder<'a> {
    /// Begins a project with the name and the files of `base`, but none of its entries. The typed
    /// ids of `base` are not given to other entries.
    pub fn new(base: &'a Project) -> Self {
        Self {
            base,
            project: base.emptied(),
            next_slots: FxHashMap::default(),
            value_options: Vec::new(),
        }
    }

    /// Returns a typed id that no entry has had.
    pub fn new_id(&mut self, kind: EntryKind) -> EntryId {
        let first_free = self.base.next_id(kind).slot();
        let slot = self.next_slots.entry(kind).or_insert(first_free);
        let id = kind.id_at(*slot);
        *slot += 1;
        id
    }

    /// Returns the typed id that the base has for this code, or else a new one. A code that is
    /// declared already gets a new one, so that declaring it again fails.
    pub(super) fn kept_or_new_id(&mut self, kind: EntryKind, code: &str) -> EntryId {
        match self.base.entry_named(kind, code) {
            Some(id) if !self.project.names.is_declared(kind.namespace(), code) => id,
            _ => self.new_id(kind),
        }
    }

    /// Lets other entries name `id` by this code. Fails with the entry that has the code already.
    pub fn declare(&mut self, code: &str, id: EntryId) -> Result<(), EntryId> {
        self.project.names.declare(code.into(), id)
    }

    /// Makes an option of each value of a variable, such as `Disp=1835`. All that works on options
    /// then works on values too. A value that the base has keeps its typed id.
    pub fn declare_values(
        &mut self,
        variable: VariableId,
        code: &str,
        values: &[Scalar],
    ) -> Result<(), Problem> {
        let mut domain = Vec::new();
        let mut options = Vec::new();
        for value in values {
            let id = self.id_of_value(variable, value);
            let code = format!("{code}={value}");
            let is_taken = self.project.names.is_declared(Namespace::Options, &code);
            if is_taken || self.declare(&code, id.into()).is_err() {
                return Err(Problem::new(format!("`{code}` is there twice")).at(Key::Values));
            }
            domain.push((value.clone(), id.atom()));
            let label = Label {
                id: code.into(),
                ..Label::default()
            };
            let value_of = Some((variable, value.clone()));
            options.push((id, OptionCode { label, value_of }));
        }
        self.project.names.set_domain(variable, domain);
        self.value_options.extend(options);
        Ok(())
    }

    fn id_of_value(&mut self, variable: VariableId, value: &Scalar) -> OptionId {
        let old_domain = self.base.names.domain(variable);
        match old_domain.iter().find(|(old, _)| old == value) {
            Some(&(_, atom)) => OptionId::of(atom),
            None => OptionId::at(self.new_id(EntryKind::Option).slot()),
        }
    }

    /// Returns a reader that knows the names which have been declared so far.
    pub fn entry_reader(&self) -> EntryReader {
        let names = self.project.names.suggesting(MAX_SUGGESTIONS);
        let notations = self.project.notations.iter();
        EntryReader {
            names_by_file: notations.map(|&notation| names.reading(notation)).collect(),
            names,
        }
    }

    /// Adds an entry behind all others of its kind.
    pub fn add(&mut self, id: EntryId, entry: Entry) {
        let rank = self.project.count(id.kind());
        self.project.put(id, entry, None, Some(rank));
    }

    /// Returns the project, and one entry of each cycle in it with the problem. A project that has
    /// cycles must be refused. Every node that an added entry names must have been added.
    pub fn finish(mut self) -> (Project, Vec<(EntryId, Problem)>) {
        for (id, option) in std::mem::take(&mut self.value_options) {
            let id = EntryId::from(id);
            // An entry that is shared with the base is known to be unchanged.
            if self.base.contains(id) && self.base.code(id) == &*option.label.id {
                self.add(id, self.base.entry(id));
            } else {
                self.add(id, option.into());
            }
        }
        let cycles = find_cycles(&self.project);
        (self.project, cycles)
    }
}

/// Turns plain values into entries, by resolving names and parsing formulas.
pub struct EntryReader {
    /// The names, set to read formulas in each file's notation.
    names_by_file: Vec<Names>,
    /// The names for an entry whose file the project does not have.
    names: Names,
}

impl EntryReader {
    /// Returns the entry with all keys that could be read, and the problems of the others. The
    /// entry is not validated yet.
    ///
    /// A material needs its node, either as `node` or among the keys under [`Key::Node`].
    pub fn read<'v>(
        &self,
        kind: EntryKind,
        file: FileId,
        mut node: Option<NodeId>,
        keys: impl Iterator<Item = (Key, Value<'v>)>,
    ) -> (Entry, Vec<Problem>) {
        let names = self.names_by_file.get(file.0).unwrap_or(&self.names);
        let mut problems = Vec::new();
        let mut lacks_node = kind == EntryKind::Material && node.is_none();

        let mut entry = kind.blank();
        let record = &mut *entry;
        record.label_mut().file = file;
        for (key, value) in keys {
            if kind == EntryKind::Material && key == Key::Node {
                lacks_node = false;
                match names.resolve(&value.to_string()) {
                    Ok(id) => node = Some(id),
                    Err(problem) => problems.push(problem.at(Key::Node)),
                }
            } else if let Err(of_key) = record.set(key, Some(value), names) {
                problems.extend(of_key);
            }
        }

        if let (Entry::Material(material), Some(node)) = (&mut entry, node) {
            Arc::make_mut(material).node = node;
        }
        if lacks_node {
            problems.push(Problem::missing(kind, Key::Node));
        }
        (entry, problems)
    }
}
