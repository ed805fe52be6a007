//! Entries of any kind, seen as lists of keys. Reading, saving and the forms all go through
//! this one table of which kind has which keys.

use std::sync::Arc;

use super::entry_table::Id;
use super::field::{Field, Shape, Value};
use super::key::Key;
use super::records::*;
use crate::model::names::{Names, Namespace};
use crate::model::problem::Problem;
use crate::model::project::Project;

pub trait Record {
    fn kind(&self) -> EntryKind;
    fn label(&self) -> &Label;
    fn label_mut(&mut self) -> &mut Label;
    fn field(&self, key: Key) -> Option<&dyn Field>;
    fn field_mut(&mut self, key: Key) -> Option<&mut dyn Field>;

    /// `None` when the key is not set.
    fn get<'a>(&'a self, key: Key, project: &'a Project) -> Option<Value<'a>> {
        self.field(key)?.read(project)
    }

    /// `None` gives the key its default.
    fn set(&mut self, key: Key, value: Option<Value>, names: &Names) -> Result<(), Vec<Problem>> {
        let kind = self.kind();
        let written = match self.field_mut(key) {
            Some(field) => field.write(value.or_else(|| kind.default_value(key)), names),
            None => Err(vec![Problem::new(format!(
                "{} has no `{}`",
                kind.a_noun(),
                key.name()
            ))]),
        };
        written.map_err(|problems| {
            problems
                .into_iter()
                .map(|problem| problem.at(key))
                .collect()
        })
    }

    fn constraint(&self) -> Option<&Constraint> {
        self.field(self.kind().formula_key()?)?.constraint()
    }

    /// All its formulas.
    fn constraints(&self) -> Vec<&Constraint> {
        self.kind()
            .keys()
            .iter()
            .filter_map(|&key| self.field(key))
            .flat_map(Field::constraints)
            .collect()
    }

    /// The entries that its keys name outside of formulas.
    fn references(&self) -> Vec<EntryId> {
        let fields = self.kind().keys().iter().filter_map(|&key| self.field(key));
        fields.flat_map(Field::references).collect()
    }

    /// The keys under which this entry names `other`.
    fn keys_naming(&self, other: EntryId) -> Vec<Key> {
        let names = |key: &Key| self.field(*key).is_some_and(|field| field.names(other));
        self.kind().keys().iter().copied().filter(names).collect()
    }
}

macro_rules! entries {
    ($($kind:ident($data:ty) in $table:ident { $($key:ident: $($path:ident).+,)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum EntryKind { $($kind),* }

        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum EntryId { $($kind(Id<$data>)),* }

        #[derive(Clone, Debug)]
        pub enum Entry { $($kind(Arc<$data>)),* }

        impl EntryKind {
            pub const ALL: &[Self] = &[$(Self::$kind),*];

            /// In the order in which they are written and shown.
            pub fn keys(self) -> &'static [Key] {
                match self { $(Self::$kind => &[Key::Id, $(Key::$key,)* Key::Note]),* }
            }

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
            pub fn record(&self, id: impl Into<EntryId>) -> &dyn Record {
                match id.into() { $(EntryId::$kind(id) => &self.$table[id]),* }
            }

            pub fn entry(&self, id: EntryId) -> Entry {
                match id { $(EntryId::$kind(id) => Entry::$kind(self.$table.shared(id).clone())),* }
            }

            pub fn contains(&self, id: EntryId) -> bool {
                match id { $(EntryId::$kind(id) => self.$table.contains(id)),* }
            }

            /// Whether both projects hold the very same entry under `id`.
            pub fn shares(&self, other: &Self, id: EntryId) -> bool {
                match id { $(EntryId::$kind(id) => self.$table.shares(&other.$table, id)),* }
            }

            pub fn shares_all(&self, other: &Self, kind: EntryKind) -> bool {
                match kind { $(EntryKind::$kind => self.$table.shares_all(&other.$table)),* }
            }

            /// The entries of one kind that stand in the files, in their order.
            pub fn ids(&self, kind: EntryKind) -> Vec<EntryId> {
                let mut ids: Vec<_> = match kind { $(EntryKind::$kind => self.$table.ids().iter().map(|&id| id.into()).collect()),* };
                ids.retain(|&id| self.is_written(id));
                ids
            }

            pub fn count(&self, kind: EntryKind) -> usize {
                match kind { $(EntryKind::$kind => self.$table.len()),* }
            }

            /// The id that the next entry of this kind will get.
            pub fn next_id(&self, kind: EntryKind) -> EntryId {
                kind.id_at(match kind { $(EntryKind::$kind => self.$table.slots()),* })
            }

            pub(in crate::model) fn rank(&self, id: EntryId) -> Option<usize> {
                match id { $(EntryId::$kind(id) => self.$table.rank(id)),* }
            }

            /// Without entries, but with their slots, so that new ones get other ids.
            pub(in crate::model) fn emptied(&self, names: Names) -> Self {
                let mut project = self.clone();
                $(Arc::make_mut(&mut project.$table).clear();)*
                Self { names, structure: Default::default(), ..project }
            }

            /// Able to look up every id that the other project can.
            pub fn padded_like(&self, other: &Self) -> Self {
                let mut project = self.clone();
                $(Arc::make_mut(&mut project.$table).pad(&other.$table);)*
                Self { structure: Default::default(), ..project }
            }

            /// Stores the entry and moves it between two ranks, where `None` is "absent".
            pub(in crate::model) fn put(&mut self, id: EntryId, entry: Entry, from: Option<usize>, to: Option<usize>) {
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
        Name: label.name, Kind: kind, Ids: ids, Reason: reason, Types: types, ValidUntil: valid_until,
    }
    CheckLevel(CheckLevel) in check_levels {
        Level: level,
    }
    Doubt(Doubt) in doubts { Text: text, }
}

impl EntryKind {
    /// All but materials, which stand inside their nodes.
    pub fn top_level() -> impl Iterator<Item = Self> {
        Self::ALL
            .iter()
            .copied()
            .filter(|&kind| kind != Self::Material)
    }

    pub fn header(self) -> String {
        format!(
            "[[{}{}]]",
            if self == Self::Material { "node." } else { "" },
            self.table()
        )
    }

    /// The name of its array of tables in the file.
    pub fn table(self) -> &'static str {
        match self {
            Self::VirtualNode => "virtual_node",
            Self::CheckLevel => "check",
            _ => self.noun(),
        }
    }

    pub fn noun(self) -> &'static str {
        match self {
            Self::Option => "option",
            Self::Group => "group",
            Self::Type => "type",
            Self::Rule => "rule",
            Self::Node => "node",
            Self::Material => "material",
            Self::VirtualNode => "virtual node",
            Self::Step => "step",
            Self::Variable => "variable",
            Self::Selection => "selection",
            Self::Limit => "limit",
            Self::Waiver => "waiver",
            Self::CheckLevel => "check level",
            Self::Doubt => "doubt",
        }
    }

    pub fn a_noun(self) -> String {
        format!(
            "{} {}",
            if self == Self::Option { "an" } else { "a" },
            self.noun()
        )
    }

    pub fn namespace(self) -> Namespace {
        match self {
            Self::Option | Self::Variable => Namespace::Options,
            Self::Selection => Namespace::Selections,
            Self::Limit => Namespace::Limits,
            Self::Type => Namespace::Types,
            Self::Group | Self::Rule => Namespace::Rules,
            Self::Node | Self::Material | Self::VirtualNode | Self::Step => Namespace::Structure,
            Self::Waiver => Namespace::Waivers,
            Self::CheckLevel => Namespace::CheckLevels,
            Self::Doubt => Namespace::Doubts,
        }
    }

    /// The key of the one formula that such an entry can have.
    pub fn formula_key(self) -> Option<Key> {
        match self {
            Self::Rule | Self::Limit => Some(Key::Formula),
            Self::Node | Self::VirtualNode => Some(Key::CompleteWhen),
            Self::Material | Self::Step => Some(Key::When),
            _ => None,
        }
    }

    pub fn shape(self, key: Key) -> Shape {
        self.blank().field(key).map_or(Shape::Text, Field::shape)
    }

    /// Whether that key of such an entry can name one of the other kind.
    pub(in crate::model) fn can_name(self, key: Key, other: Self) -> bool {
        match self.shape(key) {
            Shape::Reference(kinds) | Shape::References(kinds) => kinds.contains(&other),
            Shape::Formula => other == Self::Option || (self, other) == (Self::Limit, Self::Node),
            Shape::Statements => matches!(other, Self::Option | Self::Selection),
            _ => false,
        }
    }

    /// The value of a key that the file leaves out, where that is more than "not set".
    pub fn default_value(self, key: Key) -> Option<Value<'static>> {
        match (self, key) {
            (Self::Group, Key::Select) => Some("one".into()),
            (Self::Rule, Key::Kind) => Some("constraint".into()),
            (Self::Node, Key::Exclusive) => Some(Value::Flag(true)),
            (Self::Material, Key::Placeholder | Key::Phantom) => Some(Value::Flag(false)),
            (Self::Material, Key::Quantity) => Some(Value::Number(1.into())),
            _ => None,
        }
    }

    pub fn requires(self, key: Key) -> bool {
        matches!(
            (self, key),
            (
                _,
                Key::Id
                    | Key::Formula
                    | Key::Ids
                    | Key::Reason
                    | Key::Level
                    | Key::Values
                    | Key::Statements
                    | Key::Text
            ) | (Self::Group, Key::Options)
                | (Self::VirtualNode, Key::Materials)
                | (Self::Waiver, Key::Kind)
        )
    }
}

/// A typed id that an entry holds of another.
pub trait Reference: Copy + Into<EntryId> + TryFrom<EntryId> {
    const KINDS: &[EntryKind];
}

/// A structure node or a virtual node: a place for which vehicles get one of some materials.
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
