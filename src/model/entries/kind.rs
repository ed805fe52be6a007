//! The facts about each kind of entry that are not generated from the table in `schema.rs`: its
//! names, its namespace, and which of its keys have defaults or are required.

use super::field::Field;
use super::key::Key;
use super::schema::EntryKind;
use super::shape::Shape;
use super::task::TaskKind;
use super::value::Value;
use crate::model::names::Namespace;

impl EntryKind {
    /// Returns the kinds that stand at the top level of a file. These are all but materials, which
    /// stand inside their nodes.
    pub fn top_level() -> impl Iterator<Item = Self> {
        Self::ALL
            .iter()
            .copied()
            .filter(|&kind| kind != Self::Material)
    }

    /// Returns the line that opens such an entry in a file, such as `[[node.material]]`.
    pub fn header(self) -> String {
        let parent = if self == Self::Material { "node." } else { "" };
        format!("[[{parent}{}]]", self.table())
    }

    /// Returns the name of its array of tables in a file.
    pub fn table(self) -> &'static str {
        match self {
            Self::VirtualNode => "virtual_node",
            Self::CheckLevel => "check",
            _ => self.noun(),
        }
    }

    /// Returns what messages call such an entry.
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
            Self::Task => "task",
        }
    }

    /// Returns the noun with its indefinite article.
    pub fn a_noun(self) -> String {
        let article = if self == Self::Option { "an" } else { "a" };
        format!("{article} {}", self.noun())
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
            Self::Task => Namespace::Tasks,
        }
    }

    /// Returns the key of the one formula that such an entry can have.
    pub fn formula_key(self) -> Option<Key> {
        match self {
            Self::Rule | Self::Limit => Some(Key::Formula),
            Self::Node | Self::VirtualNode => Some(Key::CompleteWhen),
            Self::Material | Self::Step => Some(Key::When),
            _ => None,
        }
    }

    /// Returns the sort of value that a key takes. For a key that this kind lacks, that is text.
    pub fn shape(self, key: Key) -> Shape {
        self.blank().field(key).map_or(Shape::Text, Field::shape)
    }

    /// Whether this key of such an entry can name an entry of the `other` kind.
    pub(in crate::model) fn can_name(self, key: Key, other: Self) -> bool {
        match self.shape(key) {
            Shape::Reference(kinds) | Shape::References(kinds) => kinds.contains(&other),
            Shape::Formula => other == Self::Option || (self, other) == (Self::Limit, Self::Node),
            Shape::Table => matches!(other, Self::Option | Self::Group),
            Shape::Statements => matches!(other, Self::Option | Self::Selection),
            _ => false,
        }
    }

    /// Returns the value of a key that the file leaves out, where that is more than "not set".
    pub fn default_value(self, key: Key) -> Option<Value<'static>> {
        match (self, key) {
            (Self::Group, Key::Select) => Some("one".into()),
            (Self::Rule, Key::Kind) => Some("constraint".into()),
            (Self::Task, Key::Kind) => Some(TaskKind::ALL_SUBTASKS.into()),
            (Self::Node, Key::Exclusive) => Some(Value::Flag(true)),
            (Self::Material, Key::Placeholder | Key::Phantom) => Some(Value::Flag(false)),
            (Self::Material, Key::Quantity) => Some(Value::Number(1.into())),
            _ => None,
        }
    }

    /// Whether a file must give this key, which must be one of the kind's keys.
    pub fn requires(self, key: Key) -> bool {
        match key {
            Key::Id
            | Key::Ids
            | Key::Reason
            | Key::Level
            | Key::Values
            | Key::Statements
            | Key::Text => true,
            Key::Formula => self == Self::Limit,
            Key::Options => self == Self::Group,
            Key::Materials => self == Self::VirtualNode,
            Key::Kind => self == Self::Waiver,
            _ => false,
        }
    }
}
