//! The assembly tree, derived from the entries' `parent`, `part_of` and `node` keys.
//!
//! A node without materials is a mere folder. The *assembly* of a node is its nearest ancestor that
//! has materials. Besides the tree below the roots, each parts list has trees of its own.

use rustc_hash::FxHashMap;

use super::parts_list::PartsLists;
use crate::model::entries::records::{MaterialId, NodeId, StepId};
use crate::model::entries::schema::{EntryId, PositionId};
use crate::model::project::Project;

/// The links between a project's nodes, materials and steps, in the directions that their keys do
/// not give.
#[derive(Debug)]
pub struct Structure {
    roots: Vec<NodeId>,
    pub(in crate::model) lists: PartsLists,
    preorder: Vec<NodeId>,
    /// The links of each node, indexed by its slot.
    links: Vec<NodeLinks>,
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
        let mut links = vec![NodeLinks::default(); project.nodes.slots()];
        let mut roots = Vec::new();
        for (id, node) in project.nodes.iter() {
            match node.parent {
                Some(parent) => links[parent.slot()].children.push(id),
                None if node.part_of.is_none() => roots.push(id),
                None => {}
            }
        }
        for (id, material) in project.materials.iter() {
            links[material.node.slot()].materials.push(id);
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
            links,
            steps,
        };
        structure.lists = PartsLists::of(project, |tops| structure.subtrees(tops));
        structure.preorder = structure.subtrees(&structure.roots);
        for &list in structure.lists.top_down() {
            structure.preorder.extend(&structure.lists[list].nodes);
        }
        structure.find_assemblies_and_depths(project);
        structure
    }

    fn find_assemblies_and_depths(&mut self, project: &Project) {
        // In preorder, a node's parent is done before the node.
        for &id in &self.preorder {
            let Some(parent) = project[id].parent else {
                continue;
            };
            let above = &self.links[parent.slot()];
            let assembly = if above.materials.is_empty() {
                above.assembly
            } else {
                Some(parent)
            };
            let depth = above.depth + 1;
            self.links[id.slot()].assembly = assembly;
            self.links[id.slot()].depth = depth;
        }
    }

    /// Returns the nodes that stand neither below another nor in a parts list.
    pub fn roots(&self) -> &[NodeId] {
        &self.roots
    }

    /// Returns the nodes, each before those below it, and every use of a parts list before that
    /// list. Nodes on or below a cycle of parents are missing.
    pub fn preorder(&self) -> &[NodeId] {
        &self.preorder
    }

    /// Returns these nodes and all below them by `parent`, in preorder.
    pub fn subtrees(&self, tops: &[NodeId]) -> Vec<NodeId> {
        let mut order = Vec::new();
        let mut waiting: Vec<_> = tops.iter().rev().copied().collect();
        while let Some(id) = waiting.pop() {
            order.push(id);
            waiting.extend(self.links[id.slot()].children.iter().rev());
        }
        order
    }

    /// Visits the entries in the order of an indented BOM: a node, then each of its materials with
    /// the list that this carries, then the nodes below the node.
    ///
    /// `visit` gets the state that the entry above has passed down, and returns the state for what
    /// is below, or `None` to skip that. It must skip lists that it has seen, or bound them
    /// otherwise, since shared lists can have exponentially many paths.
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

    /// Returns the nodes that name this one as their parent.
    pub fn children(&self, node: NodeId) -> &[NodeId] {
        &self.links[node.slot()].children
    }

    /// Returns how many nodes stand above this one by `parent`.
    pub fn depth(&self, node: NodeId) -> usize {
        self.links[node.slot()].depth
    }

    pub fn materials(&self, node: NodeId) -> &[MaterialId] {
        &self.links[node.slot()].materials
    }

    /// Returns the nearest ancestor that has materials.
    pub fn assembly(&self, node: NodeId) -> Option<NodeId> {
        self.links[node.slot()].assembly
    }

    /// Returns all ancestors that have materials, nearest first.
    pub fn assemblies(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(self.assembly(node), |&above| self.assembly(above))
    }

    /// Returns the steps that mount this position.
    pub fn steps(&self, position: PositionId) -> &[StepId] {
        self.steps.get(&position).map_or(&[], Vec::as_slice)
    }
}
