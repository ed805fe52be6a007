//! Tells which parts of the assembly tree mean the same before and after some edits, or on another
//! date.
//!
//! A node depends on the assemblies above it, and a parts list on every variant that uses it. So a
//! change is followed from the top down, once for each node and each list.

use rustc_hash::FxHashSet;

use crate::check::rules::valid_vehicles::ValidVehicles;
use crate::model::{EntryId, ListId, MaterialId, NodeId, OptionId};

/// The comparison of two states of a project. Its methods answer false wherever they cannot be
/// sure.
pub struct Unchanged<'a> {
    before: &'a ValidVehicles,
    after: &'a ValidVehicles,
    /// The options that a change of the rules affects. An entry that names one counts as changed.
    affected: &'a FxHashSet<OptionId>,
    /// For each node, by its slot: the answer of [`Self::node`].
    nodes: Vec<bool>,
    /// For each parts list of the later project: whether the same vehicles have its assembly, and
    /// as many of it.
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

    /// Works out the answers for these nodes, among which each parent must come before its
    /// children.
    fn compare_nodes(&mut self, nodes: &[NodeId]) {
        let (old, new) = (
            self.before.project.structure(),
            self.after.project.structure(),
        );
        for &id in nodes {
            self.nodes[id.slot()] = self.entry(id.into())
                && self.is_same_above(id)
                && old.materials(id) == new.materials(id)
                && new
                    .materials(id)
                    .iter()
                    .all(|&material| self.entry(material.into()));
        }
    }

    /// Returns whether the same variants use the list, and all of them are unchanged where they
    /// stand.
    fn has_same_uses(&self, list: ListId) -> bool {
        let (old, new) = (&self.before.project, &self.after.project);
        let later = &new.lists()[list];
        let is_same_use = |&id: &MaterialId| {
            let node = new[id].node;
            self.entry(id.into())
                && old[node].parent == new[node].parent
                && self.is_same_above(node)
        };
        old.lists()
            .of_part(&later.part)
            .is_some_and(|earlier| old.lists()[earlier].uses == later.uses)
            && later.uses.iter().all(is_same_use)
    }

    /// Returns whether all that stands above the node is unchanged: its parent, or else its parts
    /// list.
    fn is_same_above(&self, node: NodeId) -> bool {
        match self.after.project[node].parent {
            Some(parent) => self.node(parent),
            None => self.is_in_same_list(node),
        }
    }

    /// Returns whether the node stands in the same, unchanged parts list as before, or in none both
    /// times.
    fn is_in_same_list(&self, node: NodeId) -> bool {
        let (old, new) = (self.before.project.lists(), self.after.project.lists());
        match (old.owner(node), new.owner(node)) {
            (None, None) => true,
            (Some(earlier), Some(list)) => {
                self.lists[list.index()] && old[earlier].part == new[list].part
            }
            _ => false,
        }
    }

    /// Returns whether the entry's own keys mean the same.
    pub fn entry(&self, id: EntryId) -> bool {
        self.after.shares(self.before, id)
            && (self.affected.is_empty()
                || !self
                    .after
                    .project
                    .depends_on(id, &|option| self.affected.contains(&option)))
    }

    /// Returns whether the node, its materials and all that stands above it are unchanged.
    pub fn node(&self, id: NodeId) -> bool {
        self.nodes.get(id.slot()) == Some(&true)
    }

    /// Returns whether the material is unchanged, and the same vehicles select it.
    pub fn selection(&self, id: MaterialId) -> bool {
        self.entry(id.into()) && self.is_in_same_list(self.after.project[id].node)
    }
}
