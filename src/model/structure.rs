//! The assembly tree, derived from the entries' `parent` and `node` keys.

use rustc_hash::FxHashMap;

use super::{MaterialId, NodeId, PositionId, Project, StepId};

#[derive(Debug)]
pub struct Structure {
    preorder: Vec<NodeId>,
    places: Vec<Place>,
    steps: FxHashMap<PositionId, Vec<StepId>>,
}

#[derive(Clone, Debug, Default)]
struct Place {
    children: Vec<NodeId>,
    materials: Vec<MaterialId>,
    assembly: Option<NodeId>,
    depth: usize,
}

impl Structure {
    pub(super) fn of(project: &Project) -> Self {
        let mut places = vec![Place::default(); project.nodes.slots()];
        let mut roots = Vec::new();
        for (id, node) in project.nodes.iter() {
            node.parent.map_or(&mut roots, |parent| &mut places[parent.slot()].children).push(id);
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
        let mut structure = Self { preorder: Vec::new(), places, steps };
        structure.preorder = structure.subtrees(&roots);
        for &id in &structure.preorder {
            if let Some(parent) = project[id].parent {
                let above = &structure.places[parent.slot()];
                let assembly =
                    if above.materials.is_empty() { above.assembly } else { Some(parent) };
                let depth = above.depth + 1;
                let own = &mut structure.places[id.slot()];
                (own.assembly, own.depth) = (assembly, depth);
            }
        }
        structure
    }

    /// Every node before the nodes below it. Nodes on a cycle of parents are missing.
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

    /// How many nodes stand above it.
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
