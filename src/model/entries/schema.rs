//! The one table of which kind of entry has which keys. Reading, saving and the forms all go
//! through it, and so can treat entries of any kind as lists of keys.
//!
//! The table is the call of `entries!` below. From it, the macro generates the enums [`EntryKind`],
//! [`EntryId`] and [`Entry`], the [`Record`] implementations, and the methods of [`Project`] that
//! pick a table by kind.

use std::sync::Arc;

use super::entry_table::Id;
use super::field::Field;
use super::key::Key;
use super::records::*;
use super::task::Task;
use super::value::Value;
use crate::model::names::Names;
use crate::model::problem::Problem;
use crate::model::project::Project;

/// Keys with the values that they are to get. `None` gives a key its default.
pub type KeyValues<'a> = [(Key, Option<Value<'a>>)];

/// An entry of any kind, seen as a list of keys.
pub trait Record {
    fn kind(&self) -> EntryKind;
    fn label(&self) -> &Label;
    fn label_mut(&mut self) -> &mut Label;
    /// Returns the field behind a key, or `None` if this kind has no such key.
    fn field(&self, key: Key) -> Option<&dyn Field>;
    fn field_mut(&mut self, key: Key) -> Option<&mut dyn Field>;

    /// Returns the value of a key, or `None` if it is not set.
    fn get<'a>(&'a self, key: Key, project: &'a Project) -> Option<Value<'a>> {
        self.field(key)?.read(project)
    }

    /// Sets a key, or fails with all that is wrong with the value. `None` gives the key its
    /// default.
    fn set(&mut self, key: Key, value: Option<Value>, names: &Names) -> Result<(), Vec<Problem>> {
        let kind = self.kind();
        let Some(field) = self.field_mut(key) else {
            let message = format!("{} has no `{}`", kind.a_noun(), key.name());
            return Err(vec![Problem::new(message).at(key)]);
        };
        let value = value.or_else(|| kind.default_value(key));
        field.write(value, names).map_err(|problems| {
            problems
                .into_iter()
                .map(|problem| problem.at(key))
                .collect()
        })
    }

    /// Returns the formula under [`EntryKind::formula_key`], if that is set.
    fn constraint(&self) -> Option<&Constraint> {
        self.field(self.kind().formula_key()?)?.constraint()
    }

    /// Returns all its formulas, including the statements of a selection.
    fn constraints(&self) -> Vec<&Constraint> {
        self.kind()
            .keys()
            .iter()
            .filter_map(|&key| self.field(key))
            .flat_map(Field::constraints)
            .collect()
    }

    /// Returns the entries that its keys name outside of formulas.
    fn references(&self) -> Vec<EntryId> {
        let fields = self.kind().keys().iter().filter_map(|&key| self.field(key));
        fields.flat_map(Field::references).collect()
    }

    /// Returns the keys under which this entry names `other`.
    fn keys_naming(&self, other: EntryId) -> Vec<Key> {
        let names = |key: &Key| self.field(*key).is_some_and(|field| field.names(other));
        self.kind().keys().iter().copied().filter(names).collect()
    }
}

/// Takes rows of the form `Kind(Struct) in project_field { Key: path.to.field, ... }`. Every kind
/// also has the keys `id` and `note`.
macro_rules! entries {
    ($($kind:ident($data:ty) in $table:ident { $($key:ident: $($path:ident).+,)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum EntryKind { $($kind),* }

        /// The typed id of an entry of any kind.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum EntryId { $($kind(Id<$data>)),* }

        /// An entry of any kind. It dereferences to [`Record`], and is copied on the first write.
        #[derive(Clone, Debug)]
        pub enum Entry { $($kind(Arc<$data>)),* }

        impl EntryKind {
            pub const ALL: &[Self] = &[$(Self::$kind),*];

            /// Returns its keys in the order in which they are written and shown.
            pub fn keys(self) -> &'static [Key] {
                match self { $(Self::$kind => &[Key::Id, $(Key::$key,)* Key::Note]),* }
            }

            /// Returns an entry of this kind in which no key is set.
            pub fn blank(self) -> Entry {
                match self { $(Self::$kind => Entry::$kind(Arc::default())),* }
            }

            pub fn id_at(self, slot: usize) -> EntryId {
                match self { $(Self::$kind => EntryId::$kind(Id::at(slot))),* }
            }
        }

        impl EntryId {
            pub fn kind(self) -> EntryKind {
                match self { $(Self::$kind(_) => EntryKind::$kind),* }
            }

            pub fn slot(self) -> usize {
                match self { $(Self::$kind(id) => id.slot()),* }
            }
        }

        impl std::ops::Deref for Entry {
            type Target = dyn Record;

            fn deref(&self) -> &Self::Target {
                match self { $(Self::$kind(data) => &**data),* }
            }
        }

        impl std::ops::DerefMut for Entry {
            fn deref_mut(&mut self) -> &mut Self::Target {
                match self { $(Self::$kind(data) => Arc::<$data>::make_mut(data)),* }
            }
        }

        impl Project {
            /// Borrows an entry of any kind. A removed one can still be looked up.
            pub fn record(&self, id: impl Into<EntryId>) -> &dyn Record {
                match id.into() { $(EntryId::$kind(id) => &self.$table[id]),* }
            }

            /// Returns a shared copy of an entry, which can be changed without changing the
            /// project.
            pub fn entry(&self, id: EntryId) -> Entry {
                match id { $(EntryId::$kind(id) => Entry::$kind(self.$table.shared(id).clone())),* }
            }

            /// Whether the entry is in the project, and not removed.
            pub fn contains(&self, id: EntryId) -> bool {
                match id { $(EntryId::$kind(id) => self.$table.contains(id)),* }
            }

            /// Whether both projects hold the very same entry under `id`.
            pub fn shares(&self, other: &Self, id: EntryId) -> bool {
                match id { $(EntryId::$kind(id) => self.$table.shares(&other.$table, id)),* }
            }

            /// Whether both projects hold the very same entries of this kind, in the same order.
            pub fn shares_all(&self, other: &Self, kind: EntryKind) -> bool {
                match kind { $(EntryKind::$kind => self.$table.shares_all(&other.$table)),* }
            }

            /// Returns the entries of one kind that stand in the files, in their order.
            pub fn ids(&self, kind: EntryKind) -> Vec<EntryId> {
                let mut ids: Vec<_> = match kind {
                    $(EntryKind::$kind => self.$table.ids().iter().map(|&id| id.into()).collect()),*
                };
                ids.retain(|&id| self.is_written(id));
                ids
            }

            /// Counts the entries of one kind. Values of variables count as options.
            pub fn count(&self, kind: EntryKind) -> usize {
                match kind { $(EntryKind::$kind => self.$table.len()),* }
            }

            /// Returns the id that the next entry of this kind will get.
            pub fn next_id(&self, kind: EntryKind) -> EntryId {
                kind.id_at(match kind { $(EntryKind::$kind => self.$table.slots()),* })
            }

            /// Returns the entry's index in the order of its table.
            pub(in crate::model) fn rank(&self, id: EntryId) -> Option<usize> {
                match id { $(EntryId::$kind(id) => self.$table.rank(id)),* }
            }

            /// Returns the project without entries or names. The slots stay taken, so that new
            /// entries get other ids.
            pub(in crate::model) fn emptied(&self) -> Self {
                let mut project = self.clone();
                $(Arc::make_mut(&mut project.$table).clear();)*
                Self { names: Names::default(), structure: Default::default(), ..project }
            }

            /// Returns the same project, but able to look up every id that the other project can.
            pub fn padded_like(&self, other: &Self) -> Self {
                let mut project = self.clone();
                $(Arc::make_mut(&mut project.$table).pad(&other.$table);)*
                Self { structure: Default::default(), ..project }
            }

            /// Stores the entry and moves it between two ranks, where `None` is "absent". The
            /// caller must keep the codes and the structure in step.
            pub(in crate::model) fn put(
                &mut self,
                id: EntryId,
                entry: Entry,
                from: Option<usize>,
                to: Option<usize>,
            ) {
                if let (EntryId::Group(id), Entry::Group(group)) = (id, &entry) {
                    self.names.set_group(id, group);
                }
                $(if let (EntryId::$kind(id), Entry::$kind(data)) = (id, &entry) {
                    let table = Arc::make_mut(&mut self.$table);
                    table.store(id, data.clone());
                    table.reorder(id, from, to);
                })*
            }
        }

        $(
            impl From<Id<$data>> for EntryId {
                fn from(id: Id<$data>) -> Self { Self::$kind(id) }
            }

            impl TryFrom<EntryId> for Id<$data> {
                type Error = ();

                fn try_from(id: EntryId) -> Result<Self, ()> {
                    if let EntryId::$kind(id) = id { Ok(id) } else { Err(()) }
                }
            }

            impl From<$data> for Entry {
                fn from(data: $data) -> Self { Self::$kind(Arc::new(data)) }
            }

            impl Reference for Id<$data> {
                const KINDS: &[EntryKind] = &[EntryKind::$kind];
            }

            impl std::ops::Index<Id<$data>> for Project {
                type Output = $data;

                fn index(&self, id: Id<$data>) -> &$data { &self.$table[id] }
            }

            impl Record for $data {
                fn kind(&self) -> EntryKind { EntryKind::$kind }
                fn label(&self) -> &Label { &self.label }
                fn label_mut(&mut self) -> &mut Label { &mut self.label }

                fn field(&self, key: Key) -> Option<&dyn Field> {
                    match key {
                        Key::Id => Some(&self.label.id),
                        Key::Note => Some(&self.label.note),
                        $(Key::$key => Some(&self.$($path).+),)*
                        _ => None,
                    }
                }

                fn field_mut(&mut self, key: Key) -> Option<&mut dyn Field> {
                    match key {
                        Key::Id => Some(&mut self.label.id),
                        Key::Note => Some(&mut self.label.note),
                        $(Key::$key => Some(&mut self.$($path).+),)*
                        _ => None,
                    }
                }
            }
        )*
    };
}

entries! {
    Option(OptionCode) in options {
        Name: label.name,
    }
    Variable(Variable) in variables { Name: label.name, Values: values, }
    Group(Group) in groups {
        Name: label.name, Options: options, Select: select,
    }
    Type(ProductType) in types {
        Name: label.name, Options: options, Excludes: excludes,
    }
    Rule(Rule) in rules {
        Name: label.name, Kind: kind, Option: option, Formula: formula,
        Types: scope.types, ValidFrom: scope.valid_from, ValidUntil: scope.valid_until,
        StartCode: scope.start_code, StopCode: scope.stop_code,
        Allowed: allowed, Forbidden: forbidden,
    }
    Node(Node) in nodes {
        Name: label.name, Parent: parent, PartOf: part_of, Exclusive: exclusive,
        CompleteWhen: complete_when,
    }
    Material(Material) in materials {
        Name: label.name, Part: part, When: when, Placeholder: placeholder, Phantom: phantom,
        Quantity: quantity, Unit: unit, Category: category, Properties: properties,
        Types: scope.types, ValidFrom: scope.valid_from, ValidUntil: scope.valid_until,
        StartCode: scope.start_code, StopCode: scope.stop_code,
    }
    VirtualNode(VirtualNode) in virtual_nodes {
        Name: label.name, Materials: materials, CompleteWhen: complete_when,
    }
    Step(Step) in steps {
        Name: label.name, When: when, Node: node, Materials: materials,
        Types: scope.types, ValidFrom: scope.valid_from, ValidUntil: scope.valid_until,
        StartCode: scope.start_code, StopCode: scope.stop_code,
    }
    Selection(Selection) in selections { Name: label.name, Statements: statements, }
    Limit(Limit) in limits { Name: label.name, Formula: formula, }
    Waiver(Waiver) in waivers {
        Name: label.name, Kind: kind, Ids: ids, Reason: reason,
        Types: types, ValidUntil: valid_until,
    }
    CheckLevel(CheckLevel) in check_levels {
        Level: level,
    }
    Doubt(Doubt) in doubts { Text: text, }
    Task(Task) in tasks {
        Name: label.name, Kind: kind, Node: node,
        Types: types, ValidFrom: valid_from, ValidUntil: valid_until,
        Subtasks: subtasks, WaitsFor: waits_for,
    }
}

impl Entry {
    /// Returns the entry with these keys set, or the first problem with their values.
    pub fn with(mut self, keys: &KeyValues, project: &Project) -> Result<Self, Problem> {
        let names = project.names_in(self.label().file);
        for (key, value) in keys {
            self.set(*key, value.clone(), &names)
                .map_err(|mut problems| problems.swap_remove(0))?;
        }
        Ok(self)
    }

    /// Returns the types and dates to which a rule, material or step applies.
    pub fn scope(&self) -> Option<&Scope> {
        match self {
            Self::Rule(rule) => Some(&rule.scope),
            Self::Material(material) => Some(&material.scope),
            Self::Step(step) => Some(&step.scope),
            _ => None,
        }
    }
}

/// A typed id that an entry holds of another.
pub trait Reference: Copy + Into<EntryId> + TryFrom<EntryId> {
    /// The kinds of entry that it can name. They all share one namespace.
    const KINDS: &[EntryKind];
}

/// A node or a virtual node: a place for which vehicles get one of some materials.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum PositionId {
    Node(NodeId),
    Virtual(VirtualNodeId),
}

impl Reference for PositionId {
    const KINDS: &[EntryKind] = &[EntryKind::Node, EntryKind::VirtualNode];
}

impl From<PositionId> for EntryId {
    fn from(id: PositionId) -> Self {
        match id {
            PositionId::Node(id) => id.into(),
            PositionId::Virtual(id) => id.into(),
        }
    }
}

impl TryFrom<EntryId> for PositionId {
    type Error = ();

    fn try_from(id: EntryId) -> Result<Self, ()> {
        match id {
            EntryId::Node(id) => Ok(Self::Node(id)),
            EntryId::VirtualNode(id) => Ok(Self::Virtual(id)),
            _ => Err(()),
        }
    }
}
