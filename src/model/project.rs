//! A whole project: one table for each kind of entry, and direct access to what is in them.
//!
//! Copies share their tables and entries, so handing one to another thread is cheap. A project is
//! not changed in place; [`Project::after`] returns the next version. The methods that exist for
//! every kind of entry, such as `entry`, `contains` and `project[id]`, are generated in
//! `entries/schema.rs`.

use std::sync::{Arc, OnceLock};

use super::edits::edit::Edit;
use super::entries::entry_table::EntryTable;
use super::entries::key::Key;
use super::entries::records::*;
use super::entries::schema::{EntryId, EntryKind, PositionId};
use super::entries::task::Task;
use super::entries::type_set::TypeSet;
use super::entries::value::Value;
use super::finding_kind::{FindingKind, Level};
use super::names::{Names, Namespace};
use super::structure::parts_list::{ListId, PartsLists};
use super::structure::tree::Structure;
use super::tables::VariantTable;
use crate::formula::{Formula, Notation};

#[derive(Clone, Debug)]
pub struct Project {
    pub name: Option<Arc<str>>,
    /// The file that was opened. It takes new entries that have no neighbour to follow.
    pub main_file: FileId,
    /// The notation of each file's formulas, indexed by [`FileId`].
    pub notations: Arc<[Notation]>,
    /// The files of orders that the main file names, as it spells their paths.
    pub order_files: Arc<[String]>,
    /// The declared options, followed by one option for each value of a variable.
    pub options: Arc<EntryTable<OptionCode>>,
    pub variables: Arc<EntryTable<Variable>>,
    pub selections: Arc<EntryTable<Selection>>,
    pub limits: Arc<EntryTable<Limit>>,
    pub groups: Arc<EntryTable<Group>>,
    pub types: Arc<EntryTable<ProductType>>,
    pub rules: Arc<EntryTable<Rule>>,
    pub nodes: Arc<EntryTable<Node>>,
    pub materials: Arc<EntryTable<Material>>,
    pub virtual_nodes: Arc<EntryTable<VirtualNode>>,
    pub steps: Arc<EntryTable<Step>>,
    pub waivers: Arc<EntryTable<Waiver>>,
    pub check_levels: Arc<EntryTable<CheckLevel>>,
    pub doubts: Arc<EntryTable<Doubt>>,
    pub tasks: Arc<EntryTable<Task>>,
    pub(super) names: Names,
    /// The tree is derived when it is first needed, and dropped by edits that can change it.
    pub(super) structure: OnceLock<Arc<Structure>>,
}

// The project as a whole.
impl Project {
    /// The one type of a project that declares none. It can be looked up, but stands in no file.
    pub const DEFAULT_TYPE: TypeId = TypeId::at(0);

    /// Returns a project without entries. There is one notation for each file, and the last file is
    /// the main one.
    pub fn new(name: Option<Arc<str>>, notations: Arc<[Notation]>) -> Self {
        let mut types = EntryTable::default();
        let label = Label {
            id: "default".into(),
            ..Label::default()
        };
        types.store(
            Self::DEFAULT_TYPE,
            Arc::new(ProductType {
                label,
                ..ProductType::default()
            }),
        );
        Self {
            name,
            main_file: FileId(notations.len().saturating_sub(1)),
            notations,
            order_files: Arc::default(),
            options: Arc::default(),
            variables: Arc::default(),
            selections: Arc::default(),
            limits: Arc::default(),
            groups: Arc::default(),
            types: Arc::new(types),
            rules: Arc::default(),
            nodes: Arc::default(),
            materials: Arc::default(),
            virtual_nodes: Arc::default(),
            steps: Arc::default(),
            waivers: Arc::default(),
            check_levels: Arc::default(),
            doubts: Arc::default(),
            tasks: Arc::default(),
            names: Names::default(),
            structure: OnceLock::new(),
        }
    }

    /// Returns the project after an edit, which must have been drafted on this very version.
    pub fn after(&self, edit: &Edit) -> Self {
        edit.apply_to(self)
    }

    /// Whether both projects hold the very same entries in the same order. Entries are compared by
    /// pointer, so two readings of one file differ.
    pub fn is_same_as(&self, other: &Self) -> bool {
        EntryKind::ALL
            .iter()
            .all(|&kind| self.shares_all(other, kind))
    }

    pub fn names(&self) -> &Names {
        &self.names
    }

    /// Returns the level that the project sets for a kind of finding, or else the default.
    pub fn level(&self, kind: FindingKind) -> Level {
        match self.names.get(Namespace::CheckLevels, kind.name()) {
            Some(EntryId::CheckLevel(id)) => self[id].level.unwrap_or(kind.default_level()),
            _ => kind.default_level(),
        }
    }

    // Entries of any kind.

    /// Returns all entries that stand in the files, kind by kind in file order.
    pub fn all_ids(&self) -> impl Iterator<Item = EntryId> {
        EntryKind::ALL.iter().flat_map(|&kind| self.ids(kind))
    }

    /// Returns the entries of one kind as the files list them: each node is followed by its
    /// materials.
    pub fn file_order(&self, kind: EntryKind) -> Vec<EntryId> {
        match kind {
            EntryKind::Node => self
                .nodes
                .ids()
                .iter()
                .flat_map(|&id| self.with_materials(id))
                .collect(),
            _ => self.ids(kind),
        }
    }

    pub fn label(&self, id: impl Into<EntryId>) -> &Label {
        self.record(id).label()
    }

    /// Returns the id that the user gave the entry.
    pub fn code(&self, id: impl Into<EntryId>) -> &str {
        &self.label(id).id
    }

    /// Finds the entries with this code. There can be one in each namespace, and the one that is
    /// most likely meant comes first.
    pub fn find(&self, code: &str) -> impl Iterator<Item = EntryId> {
        Namespace::ALL
            .into_iter()
            .filter_map(move |namespace| self.names.get(namespace, code))
    }

    /// Finds the entry of this kind and code, if it stands in a file.
    pub fn entry_named(&self, kind: EntryKind, code: &str) -> Option<EntryId> {
        self.names
            .get(kind.namespace(), code)
            .filter(|&id| id.kind() == kind && self.contains(id) && self.is_written(id))
    }

    /// Returns the value of a key, or `None` if it is not set. As in an item, a material has its
    /// node under [`Key::Node`].
    pub fn value(&self, id: EntryId, key: Key) -> Option<Value<'_>> {
        match (id, key) {
            (EntryId::Material(id), Key::Node) => Some(self.code(self[id].node).into()),
            _ => self.record(id).get(key, self),
        }
    }

    /// Returns the entry's variant table, if it is a rule that has one.
    pub fn table_of(&self, id: EntryId) -> Option<&Arc<VariantTable>> {
        self[RuleId::try_from(id).ok()?].table()
    }

    /// Returns the entry's formula. For a material or step without one, that is `true`. A rule with
    /// a table has none.
    pub fn formula_of(&self, id: EntryId) -> Option<&Formula> {
        match id {
            EntryId::Material(id) => Some(formula_or_true(&self[id].when)),
            EntryId::Step(id) => Some(formula_or_true(&self[id].when)),
            // A limit's formula has equations among its atoms, and is not about options alone.
            EntryId::Limit(_) => None,
            _ => Some(&self.record(id).constraint()?.formula),
        }
    }

    /// Returns the `part` key of a material. Unlike [`Material::part_number`], this does not fall
    /// back on the id.
    pub fn part_number(&self, id: EntryId) -> Option<&str> {
        self[MaterialId::try_from(id).ok()?].part.as_deref()
    }

    // Types and variables.

    /// Returns the product types in file order. There is always at least one.
    pub fn product_types(&self) -> &[TypeId] {
        if self.types.is_empty() {
            &[Self::DEFAULT_TYPE]
        } else {
            self.types.ids()
        }
    }

    /// Returns the types of the set in file order.
    pub fn types_in_order(&self, types: &TypeSet) -> impl Iterator<Item = TypeId> {
        self.product_types()
            .iter()
            .copied()
            .filter(|&id| types.contains(id))
    }

    /// Returns the type-determining options of all types, sorted and each once.
    pub fn tdos(&self) -> Vec<OptionId> {
        let mut tdos: Vec<_> = self
            .types
            .iter()
            .flat_map(|(_, t)| t.options.clone())
            .collect();
        tdos.sort_unstable();
        tdos.dedup();
        tdos
    }

    /// Returns the options that stand for the variable's values.
    pub fn values_of(&self, id: VariableId) -> impl Iterator<Item = OptionId> {
        self.names
            .domain(id)
            .iter()
            .map(|&(_, atom)| OptionId::of(atom))
    }

    /// Whether the entry stands in a file, as all do but the options for the values of variables.
    pub(super) fn is_written(&self, id: EntryId) -> bool {
        !matches!(id, EntryId::Option(id) if self[id].value_of.is_some())
    }

    /// Returns the entry that stands for this one in a file: the variable for one of its values,
    /// and otherwise the entry itself.
    pub fn written_as(&self, id: EntryId) -> EntryId {
        match id {
            EntryId::Option(id) if let Some((variable, _)) = &self[id].value_of => {
                (*variable).into()
            }
            _ => id,
        }
    }

    // The assembly tree and the parts lists.

    pub fn structure(&self) -> &Structure {
        self.structure.get_or_init(|| Arc::new(Structure::of(self)))
    }

    pub fn lists(&self) -> &PartsLists {
        &self.structure().lists
    }

    /// Returns the parts list that a node or material stands in, if it stands in one.
    pub fn list_of(&self, id: impl Into<EntryId>) -> Option<ListId> {
        match id.into() {
            EntryId::Node(id) => self.lists().owner(id),
            EntryId::Material(id) => self.lists().owner(self[id].node),
            _ => None,
        }
    }

    /// Returns the node that a node or material stands directly below.
    pub fn container(&self, id: EntryId) -> Option<NodeId> {
        match id {
            EntryId::Node(id) => self[id].parent,
            EntryId::Material(id) => Some(self[id].node),
            _ => None,
        }
    }

    /// Returns the node, followed by its materials.
    pub fn with_materials(&self, node: NodeId) -> impl Iterator<Item = EntryId> {
        let materials = self.structure().materials(node).iter().map(|&id| id.into());
        std::iter::once(node.into()).chain(materials)
    }

    /// Returns the entry, and for a node all nodes and materials below it. Each node comes before
    /// what it contains.
    pub fn with_contents(&self, id: EntryId) -> Vec<EntryId> {
        let EntryId::Node(top) = id else {
            return vec![id];
        };
        self.structure()
            .subtrees(&[top])
            .into_iter()
            .flat_map(|id| self.with_materials(id))
            .collect()
    }

    // Positions, which are nodes and virtual nodes.

    /// Returns the nodes from the top down, and then the virtual nodes.
    pub fn positions(&self) -> impl Iterator<Item = PositionId> {
        let nodes = self
            .structure()
            .preorder()
            .iter()
            .map(|&id| PositionId::Node(id));
        nodes.chain(
            self.virtual_nodes
                .ids()
                .iter()
                .map(|&id| PositionId::Virtual(id)),
        )
    }

    /// Returns the entry itself if it is a position, or the node of a material. A removed entry has
    /// no position.
    pub fn position_of(&self, id: EntryId) -> Option<PositionId> {
        if !self.contains(id) {
            return None;
        }
        match id {
            EntryId::Material(id) => Some(PositionId::Node(self[id].node)),
            _ => id.try_into().ok(),
        }
    }

    pub fn materials_of(&self, position: PositionId) -> &[MaterialId] {
        match position {
            PositionId::Node(id) => self.structure().materials(id),
            PositionId::Virtual(id) => &self[id].materials,
        }
    }

    /// Returns the position's materials that are no placeholders.
    pub fn variants_of(&self, position: PositionId) -> impl Iterator<Item = MaterialId> {
        self.materials_of(position)
            .iter()
            .copied()
            .filter(|&id| !self[id].placeholder)
    }

    /// Returns the constraint that says which vehicles must get a material at the position.
    pub fn complete_when(&self, position: PositionId) -> Option<&Constraint> {
        self.record(position).constraint()
    }

    /// Whether the position's materials are alternatives, of which a vehicle may get only one.
    pub fn is_exclusive(&self, position: PositionId) -> bool {
        match position {
            PositionId::Node(id) => self[id].exclusive,
            PositionId::Virtual(_) => true,
        }
    }
}
