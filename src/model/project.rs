//! A whole project. Copies share their entries, so handing one to another thread is cheap.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::{Arc, OnceLock};

use jiff::civil::Date;

use super::entries::entry_table::EntryTable;
use super::entries::field::Value;
use super::entries::key::Key;
use super::entries::records::*;
use super::entries::schema::{Entry, EntryId, EntryKind, PositionId};
use super::entries::type_set::TypeSet;
use super::finding_kind::{FindingKind, Level};
use super::names::{Names, Namespace};
use super::structure::parts_list::{ListId, PartsLists};
use super::structure::tree::Structure;
use crate::formula::{Atom, Formula, Notation};

#[derive(Clone, Debug)]
pub struct Project {
    pub name: Option<Arc<str>>,
    /// The file that was opened; it takes new entries that have no neighbour to follow.
    pub main_file: FileId,
    /// By file.
    pub notations: Arc<[Notation]>,
    /// The values of variables come last.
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
    pub(super) names: Names,
    pub(super) structure: OnceLock<Arc<Structure>>,
}

impl Project {
    /// The one type of a project that declares none. It has a slot but no place in the file.
    pub const DEFAULT_TYPE: TypeId = TypeId::at(0);

    /// There is one notation for each file, and the last file is the main one.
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
            names: Names::default(),
            structure: OnceLock::new(),
        }
    }

    /// Fills a new project with entries that were read against `names`, whose ids must count
    /// up from [`Self::next_id`] in this order.
    pub fn filled(mut self, names: Names, entries: impl IntoIterator<Item = Entry>) -> Self {
        for entry in entries {
            self.append(self.next_id(entry.kind()), entry);
        }
        Self { names, ..self }
    }

    pub(super) fn append(&mut self, id: EntryId, entry: Entry) {
        self.put(id, entry, None, Some(self.count(id.kind())));
    }

    pub fn names(&self) -> &Names {
        &self.names
    }

    pub fn structure(&self) -> &Structure {
        self.structure.get_or_init(|| Arc::new(Structure::of(self)))
    }

    pub fn lists(&self) -> &PartsLists {
        &self.structure().lists
    }

    /// The parts list that a node or material stands in, if it stands in one.
    pub fn list_of(&self, id: impl Into<EntryId>) -> Option<ListId> {
        match id.into() {
            EntryId::Node(id) => self.lists().owner(id),
            EntryId::Material(id) => self.lists().owner(self[id].node),
            _ => None,
        }
    }

    /// The roots, and then the tops of the lists that nothing uses. Every node is below one of these.
    pub fn tops_with_unused_lists(&self) -> Vec<NodeId> {
        let lists = self.lists();
        let unused = lists
            .top_down()
            .iter()
            .map(|&id| &lists[id])
            .filter(|list| list.uses.is_empty());
        self.structure()
            .roots()
            .iter()
            .chain(unused.flat_map(|list| &list.tops))
            .copied()
            .collect()
    }

    /// The name of the first variant that uses the list and has one.
    pub fn list_name(&self, list: ListId) -> Option<&str> {
        self.lists()[list]
            .uses
            .iter()
            .find_map(|&id| self[id].label.name.as_deref())
    }

    /// The variants that carry a parts list and stand in none, in file order.
    pub fn top_products(&self) -> impl Iterator<Item = MaterialId> {
        let is_top = |&id: &MaterialId| {
            self.lists().carried_by(id).is_some()
                && self.list_of(id).is_none()
                && self.structure().assembly(self[id].node).is_none()
        };
        self.materials.ids().iter().copied().filter(is_top)
    }

    pub fn label(&self, id: impl Into<EntryId>) -> &Label {
        self.record(id).label()
    }

    /// The id that the user gave the entry.
    pub fn code(&self, id: impl Into<EntryId>) -> &str {
        &self.label(id).id
    }

    /// The entries with this id, the likeliest first.
    pub fn find(&self, code: &str) -> impl Iterator<Item = EntryId> {
        Namespace::ALL
            .into_iter()
            .filter_map(move |namespace| self.names.get(namespace, code))
    }

    pub fn all_ids(&self) -> impl Iterator<Item = EntryId> {
        EntryKind::ALL.iter().flat_map(|&kind| self.ids(kind))
    }

    pub fn is_same_as(&self, other: &Self) -> bool {
        EntryKind::ALL
            .iter()
            .all(|&kind| self.shares_all(other, kind))
    }

    /// The entries as the files list them: each node is followed by its materials.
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

    pub fn with_materials(&self, node: NodeId) -> impl Iterator<Item = EntryId> {
        let materials = self.structure().materials(node).iter().map(|&id| id.into());
        std::iter::once(node.into()).chain(materials)
    }

    /// The first entry in which two separately read projects differ, if any.
    pub fn first_difference(&self, other: &Self) -> Option<String> {
        EntryKind::top_level().find_map(|kind| {
            let (ours, theirs) = (self.file_order(kind), other.file_order(kind));
            let differs = |&(&a, &b): &(&EntryId, &EntryId)| {
                let (a, b) = (self.record(a), other.record(b));
                a.kind() != b.kind()
                    || a.kind()
                        .keys()
                        .iter()
                        .any(|&key| a.get(key, self) != b.get(key, other))
            };
            match ours.iter().zip(&theirs).find(differs) {
                Some((&id, _)) => Some(format!("{} {}", id.kind().noun(), self.code(id))),
                None => (ours.len() != theirs.len()).then(|| format!("the last {}", kind.noun())),
            }
        })
    }

    /// The product types in file order; never none.
    pub fn product_types(&self) -> &[TypeId] {
        if self.types.is_empty() {
            &[Self::DEFAULT_TYPE]
        } else {
            self.types.ids()
        }
    }

    pub fn types_in_order(&self, types: &TypeSet) -> impl Iterator<Item = TypeId> {
        self.product_types()
            .iter()
            .copied()
            .filter(|&id| types.contains(id))
    }

    /// The type-determining options, sorted.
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

    pub fn level(&self, kind: FindingKind) -> Level {
        match self.names.get(Namespace::CheckLevels, kind.name()) {
            Some(EntryId::CheckLevel(id)) => self[id].level.unwrap_or(kind.default_level()),
            _ => kind.default_level(),
        }
    }

    /// The part number that a material was given.
    pub fn part_number(&self, id: EntryId) -> Option<&str> {
        self[MaterialId::try_from(id).ok()?].part.as_deref()
    }

    /// Each date on which entries start or end, with those that do each.
    pub fn dates_of_change(&self) -> BTreeMap<Date, [Vec<EntryId>; 2]> {
        let mut dates: BTreeMap<_, [Vec<_>; 2]> = BTreeMap::new();
        for id in self.all_ids() {
            for (side, key) in [Key::ValidFrom, Key::ValidUntil].into_iter().enumerate() {
                if let Some(Value::Date(date)) = self.record(id).get(key, self) {
                    dates.entry(date).or_default()[side].push(id);
                }
            }
        }
        dates
    }

    /// Whether the entry's own dates make it count differently on these two days.
    pub fn starts_or_ends(&self, id: EntryId, dates: [Date; 2]) -> bool {
        let phase = |scope: &Scope, date| (scope.is_current(date), scope.is_expired(date));
        dates[0] != dates[1]
            && self
                .entry(id)
                .scope()
                .is_some_and(|scope| phase(scope, dates[0]) != phase(scope, dates[1]))
    }

    /// The entry's formula. A material or step without one is for every vehicle.
    pub fn formula_of(&self, id: EntryId) -> Option<&Formula> {
        match id {
            EntryId::Material(id) => Some(formula_or_true(&self[id].when)),
            EntryId::Step(id) => Some(formula_or_true(&self[id].when)),
            // Its formula is not about options alone.
            EntryId::Limit(_) => None,
            _ => self
                .record(id)
                .constraint()
                .map(|constraint| &constraint.formula),
        }
    }

    /// The materials with this part number, or else the one with this id.
    pub fn materials_named(&self, part: &str) -> Vec<MaterialId> {
        let with_number = self
            .materials
            .iter()
            .filter(|(_, material)| material.part_number() == Some(part));
        match with_number.map(|(id, _)| id).collect::<Vec<_>>() {
            none if none.is_empty() => Vec::from_iter(self.names.suggesting(0).resolve(part).ok()),
            some => some,
        }
    }

    /// The materials whose formulas name an option of this rule or group.
    pub fn materials_affected_by(&self, id: EntryId) -> Vec<MaterialId> {
        let options: rustc_hash::FxHashSet<_> = match id {
            EntryId::Group(id) => self[id].options.iter().map(|id| id.atom()).collect(),
            EntryId::Rule(id) => {
                let own = self[id].option.map(OptionId::atom);
                formula_or_true(&self[id].formula)
                    .atoms()
                    .into_iter()
                    .chain(own)
                    .collect()
            }
            _ => return Vec::new(),
        };
        let affected = |material: &Material| {
            formula_or_true(&material.when).mentions(&|atom| options.contains(&atom))
        };
        self.materials
            .iter()
            .filter(|(_, material)| affected(material))
            .map(|(id, _)| id)
            .collect()
    }

    /// Whether a vehicle meets the scope and the constraint of a material or step. Without a type,
    /// `types` is not looked at. Nor is the parts list that a material stands in.
    pub fn applies(
        &self,
        id: EntryId,
        date: Date,
        product_type: Option<TypeId>,
        has: &impl Fn(Atom) -> bool,
    ) -> bool {
        let entry = self.entry(id);
        let in_force = |scope: &Scope| {
            product_type.is_none_or(|id| scope.covers(id)) && scope.in_force(date).holds(has)
        };
        entry.scope().is_none_or(in_force)
            && entry
                .constraint()
                .is_none_or(|when| when.formula.holds(has))
    }

    /// Whether the entry's formula or control codes name one of the options.
    pub fn depends_on(&self, id: EntryId, is_wanted: &impl Fn(OptionId) -> bool) -> bool {
        let entry = self.entry(id);
        entry.scope().is_some_and(|scope| {
            [scope.start_code, scope.stop_code]
                .into_iter()
                .flatten()
                .any(is_wanted)
        }) || entry.constraint().is_some_and(|constraint| {
            constraint
                .formula
                .mentions(&|atom| is_wanted(OptionId::of(atom)))
        })
    }

    /// The entries that name `id`, with the key under which they do.
    pub fn uses(&self, id: EntryId) -> Vec<(EntryId, Key)> {
        let named: Vec<_> = match id {
            EntryId::Variable(id) => self.values_of(id).map(EntryId::from).collect(),
            _ => vec![id],
        };
        let mut uses = Vec::new();
        for &kind in EntryKind::ALL {
            let can_name = |&key: &Key| named.iter().any(|id| kind.can_name(key, id.kind()));
            let keys: Vec<_> = kind.keys().iter().copied().filter(can_name).collect();
            if keys.is_empty() {
                continue;
            }
            for user in self.ids(kind) {
                let names = |&&key: &&Key| {
                    self.record(user)
                        .field(key)
                        .is_some_and(|field| named.iter().any(|&id| field.names(id)))
                };
                uses.extend(keys.iter().filter(names).map(|&key| (user, key)));
            }
        }
        uses
    }

    /// The nodes from the top down, then the virtual nodes.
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

    /// The position itself, or a material's node.
    pub fn position_of(&self, id: EntryId) -> Option<PositionId> {
        match id {
            _ if !self.contains(id) => None,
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

    pub fn variants_of(&self, position: PositionId) -> impl Iterator<Item = MaterialId> {
        self.materials_of(position)
            .iter()
            .copied()
            .filter(|&id| !self[id].placeholder)
    }

    pub fn complete_when(&self, position: PositionId) -> Option<&Constraint> {
        self.record(position).constraint()
    }

    pub fn is_exclusive(&self, position: PositionId) -> bool {
        match position {
            PositionId::Node(id) => self[id].exclusive,
            PositionId::Virtual(_) => true,
        }
    }

    /// The categories whose materials could be a virtual node and are not one, nor all of one node.
    pub fn suggested_virtual_nodes(&self) -> Vec<VirtualNode> {
        let mut categories: BTreeMap<&str, Vec<MaterialId>> = BTreeMap::new();
        for (id, material) in self.materials.iter() {
            if let Some(category) = material.category.as_deref() {
                categories.entry(category).or_default().push(id);
            }
        }
        let sorted = |ids: &[MaterialId]| ids.iter().copied().collect::<BTreeSet<_>>();
        let exclusive = self.positions().filter(|&id| self.is_exclusive(id));
        let known: BTreeSet<_> = exclusive.map(|id| sorted(self.materials_of(id))).collect();
        categories
            .retain(|_, materials| materials.len() > 1 && !known.contains(&sorted(materials)));
        let node = |(category, materials): (&str, _)| {
            let id = self
                .free_id(
                    EntryKind::VirtualNode,
                    &category.replace(char::is_whitespace, "-"),
                )
                .into();
            let label = Label {
                id,
                name: Some(category.into()),
                ..Label::default()
            };
            VirtualNode {
                label,
                materials,
                complete_when: None,
            }
        };
        categories.into_iter().map(node).collect()
    }

    /// The positions that have materials but no completeness constraint, and so cannot be
    /// checked for gaps.
    pub fn unchecked_positions(&self) -> impl Iterator<Item = PositionId> {
        self.positions()
            .filter(|&id| self.complete_when(id).is_none() && !self.materials_of(id).is_empty())
    }

    /// The node that a node or material stands directly below.
    pub fn container(&self, id: EntryId) -> Option<NodeId> {
        match id {
            EntryId::Node(id) => self[id].parent,
            EntryId::Material(id) => Some(self[id].node),
            _ => None,
        }
    }

    /// The entry, and for a node all nodes and materials below it, containers first.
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

    /// An id like `model` that no such entry has: `503` gives `504`, `door` gives `door-2`.
    pub fn free_id(&self, kind: EntryKind, model: &str) -> String {
        let is_free = |code: &String| self.names().get(kind.namespace(), code).is_none();
        let stem = model.trim_end_matches(|c: char| c.is_ascii_digit());
        let digits = &model[stem.len()..];
        let numbered = |n: u64| match digits.parse::<u32>() {
            _ if n == 0 => model.to_owned(),
            Ok(number) => format!("{stem}{:01$}", u64::from(number) + n, digits.len()),
            Err(_) => {
                format!(
                    "{model}{}{}",
                    if kind.namespace() == Namespace::Options {
                        '_'
                    } else {
                        '-'
                    },
                    n + 1
                )
            }
        };
        (0..).map(numbered).find(is_free).unwrap_or_default()
    }

    /// The value of one of [`Item::keys`].
    pub fn value(&self, id: EntryId, key: Key) -> Option<Value<'_>> {
        match (id, key) {
            (EntryId::Material(id), Key::Node) => Some(self.code(self[id].node).into()),
            _ => self.record(id).get(key, self),
        }
    }

    pub fn entry_named(&self, kind: EntryKind, code: &str) -> Option<EntryId> {
        self.names
            .get(kind.namespace(), code)
            .filter(|&id| id.kind() == kind && self.contains(id) && self.is_written(id))
    }
}
