//! Tells which parts of the structure mean the same before and after some edits.
//!
//! A node depends on the assemblies above it, and a parts list on every variant that uses it. So a
//! change is followed from the top down, once for each node and each list.

use rustc_hash::FxHashSet;

use crate::check::rules::valid_vehicles::ValidVehicles;
use crate::model::{EntryId, ListId, MaterialId, NodeId, OptionId};

pub struct Unchanged<'a> {
    before: &'a ValidVehicles,
    after: &'a ValidVehicles,
    /// The options that a change of the rules has reached. An entry that names one counts as changed.
    affected: &'a FxHashSet<OptionId>,
    /// By slot.
    nodes: Vec<bool>,
    /// For each list of the later project: whether the same vehicles have its assembly, as often.
    lists: Vec<bool>,
}

impl<'a> Unchanged<'a> {
    pub fn between(
        before: &'a ValidVehicles,
        after: &'a ValidVehicles,
        affected: &'a FxHashSet<OptionId>,
    ) -> Self {
        let (project, lists) = (&after.project, after.project.lists());
        let mut unchanged = Self {
            before,
            after,
            affected,
            nodes: vec![false; project.nodes.slots()],
            lists: vec![false; lists.len()],
        };
        unchanged.compare_nodes(&project.structure().subtrees(project.structure().roots()));
        for &list in lists.top_down() {
            unchanged.lists[list.index()] = unchanged.has_same_uses(list);
            unchanged.compare_nodes(&lists[list].nodes);
        }
        unchanged
    }

    /// The nodes must be in preorder.
    fn compare_nodes(&mut self, nodes: &[NodeId]) {
        let (old, new) = (
            self.before.project.structure(),
            self.after.project.structure(),
        );
        for &id in nodes {
            self.nodes[id.slot()] = self.entry(id.into())
                && self.surroundings(id)
                && old.materials(id) == new.materials(id)
                && new
                    .materials(id)
                    .iter()
                    .all(|&material| self.entry(material.into()));
        }
    }

    fn has_same_uses(&self, list: ListId) -> bool {
        let (old, new) = (&self.before.project, &self.after.project);
        let own = &new.lists()[list];
        let is_same_use = |&id: &MaterialId| {
            let node = new[id].node;
            self.entry(id.into()) && old[node].parent == new[node].parent && self.surroundings(node)
        };
        old.lists()
            .of_part(&own.part)
            .is_some_and(|earlier| old.lists()[earlier].uses == own.uses)
            && own.uses.iter().all(is_same_use)
    }

    /// Whether all that stands above the node is the same: its parent, or else its parts list.
    fn surroundings(&self, node: NodeId) -> bool {
        match self.after.project[node].parent {
            Some(parent) => self.node(parent),
            None => self.list_around(node),
        }
    }

    fn list_around(&self, node: NodeId) -> bool {
        let (old, new) = (self.before.project.lists(), self.after.project.lists());
        match (old.owner(node), new.owner(node)) {
            (None, None) => true,
            (Some(earlier), Some(list)) => {
                self.lists[list.index()] && old[earlier].part == new[list].part
            }
            _ => false,
        }
    }

    /// Whether the entry's own keys mean the same.
    pub fn entry(&self, id: EntryId) -> bool {
        self.after.shares(self.before, id)
            && (self.affected.is_empty()
                || !self
                    .after
                    .project
                    .depends_on(id, &|option| self.affected.contains(&option)))
    }

    /// Whether the node, its materials and all above it are the same.
    pub fn node(&self, id: NodeId) -> bool {
        self.nodes.get(id.slot()) == Some(&true)
    }

    /// Whether the material is the same, and the same vehicles select it.
    pub fn selection(&self, id: MaterialId) -> bool {
        self.entry(id.into()) && self.list_around(self.after.project[id].node)
    }
}
