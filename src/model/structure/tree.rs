//! The assembly tree, derived from the entries' `parent`, `part_of` and `node` keys.

use rustc_hash::FxHashMap;

use super::parts_list::PartsLists;
use crate::model::entries::records::{MaterialId, NodeId, StepId};
use crate::model::entries::schema::{EntryId, PositionId};
use crate::model::project::Project;

#[derive(Debug)]
pub struct Structure {
    roots: Vec<NodeId>,
    pub(in crate::model) lists: PartsLists,
    preorder: Vec<NodeId>,
    places: Vec<NodeLinks>,
    steps: FxHashMap<PositionId, Vec<StepId>>,
}

#[derive(Clone, Debug, Default)]
struct NodeLinks {
    children: Vec<NodeId>,
    materials: Vec<MaterialId>,
    assembly: Option<NodeId>,
    depth: usize,
}

impl Structure {
    pub(in crate::model) fn of(project: &Project) -> Self {
        let mut places = vec![NodeLinks::default(); project.nodes.slots()];
        let mut roots = Vec::new();
        for (id, node) in project.nodes.iter() {
            match node.parent {
                Some(parent) => places[parent.slot()].children.push(id),
                None if node.part_of.is_none() => roots.push(id),
                None => {}
            }
        }
        for (id, material) in project.materials.iter() {
            places[material.node.slot()].materials.push(id);
        }
        let mut steps: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for (id, step) in project.steps.iter() {
            if let Some(position) = step.node {
                steps.entry(position).or_default().push(id);
            }
        }
        let mut structure = Self {
            roots,
            lists: PartsLists::default(),
            preorder: Vec::new(),
            places,
            steps,
        };
        structure.lists = PartsLists::of(project, |tops| structure.subtrees(tops));
        structure.preorder = structure.subtrees(&structure.roots);
        for &list in structure.lists.top_down() {
            structure.preorder.extend(&structure.lists[list].nodes);
        }
        for &id in &structure.preorder {
            if let Some(parent) = project[id].parent {
                let above = &structure.places[parent.slot()];
                let assembly = if above.materials.is_empty() {
                    above.assembly
                } else {
                    Some(parent)
                };
                let depth = above.depth + 1;
                let own = &mut structure.places[id.slot()];
                (own.assembly, own.depth) = (assembly, depth);
            }
        }
        structure
    }

    /// The nodes that stand neither below another nor in a parts list.
    pub fn roots(&self) -> &[NodeId] {
        &self.roots
    }

    /// Every node before the nodes below it, and every use of a parts list before that list. Nodes on
    /// a cycle of parents are missing.
    pub fn preorder(&self) -> &[NodeId] {
        &self.preorder
    }

    /// These nodes and all below them, in preorder.
    pub fn subtrees(&self, tops: &[NodeId]) -> Vec<NodeId> {
        let mut order = Vec::new();
        let mut waiting: Vec<_> = tops.iter().rev().copied().collect();
        while let Some(id) = waiting.pop() {
            order.push(id);
            waiting.extend(self.places[id.slot()].children.iter().rev());
        }
        order
    }

    /// Visits the entries in the order of an indented BOM: a node, then each of its materials with
    /// the list that this carries, then the nodes below the node.
    ///
    /// `visit` gets the state that the entry above has passed down, and returns the state for what is
    /// below, or `None` to skip that. It must skip lists that it has seen, or bound them otherwise,
    /// since shared lists can have exponentially many paths.
    pub fn walk<State: Copy>(
        &self,
        tops: &[NodeId],
        start: State,
        mut visit: impl FnMut(EntryId, State) -> Option<State>,
    ) {
        let mut waiting: Vec<_> = tops
            .iter()
            .rev()
            .map(|&id| (EntryId::from(id), start))
            .collect();
        while let Some((id, state)) = waiting.pop() {
            let Some(state) = visit(id, state) else {
                continue;
            };
            let (materials, nodes): (&[_], &[_]) = match id {
                EntryId::Node(node) => (self.materials(node), self.children(node)),
                EntryId::Material(material) if let Some(list) = self.lists.carried_by(material) => {
                    (&[], &self.lists[list].tops)
                }
                _ => continue,
            };
            waiting.extend(nodes.iter().rev().map(|&id| (id.into(), state)));
            waiting.extend(materials.iter().rev().map(|&id| (id.into(), state)));
        }
    }

    /// The nodes that name this one as their parent.
    pub fn children(&self, node: NodeId) -> &[NodeId] {
        &self.places[node.slot()].children
    }

    /// How many nodes stand above it by `parent`.
    pub fn depth(&self, node: NodeId) -> usize {
        self.places[node.slot()].depth
    }

    pub fn materials(&self, node: NodeId) -> &[MaterialId] {
        &self.places[node.slot()].materials
    }

    /// The nearest ancestor that is no folder.
    pub fn assembly(&self, node: NodeId) -> Option<NodeId> {
        self.places[node.slot()].assembly
    }

    /// All assemblies above the node, nearest first.
    pub fn assemblies(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(self.assembly(node), |&above| self.assembly(above))
    }

    pub fn steps(&self, position: PositionId) -> &[StepId] {
        self.steps.get(&position).map_or(&[], Vec::as_slice)
    }
}
