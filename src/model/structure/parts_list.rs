//! The parts lists of assemblies, derived from the nodes' `part_of` and the materials' part
//! numbers.
//!
//! A list stands once and holds wherever its part is used. Lists and their uses therefore form a
//! directed acyclic graph, whose paths can be far too many to walk one by one.

use rustc_hash::FxHashMap;

use crate::model::entries::records::{MaterialId, NodeId};
use crate::model::project::Project;

/// Names a parts list within one state of a project. After an edit, look the list up again by its
/// part number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ListId(usize);

impl ListId {
    /// Returns an index for tables with one item for each list.
    pub fn index(self) -> usize {
        self.0
    }
}

/// The nodes that one assembly consists of, wherever it is used.
#[derive(Clone, Debug)]
pub struct PartsList {
    /// The part number of the assembly.
    pub part: String,
    /// The nodes that name the part under `part_of`, in file order. There is at least one.
    pub tops: Vec<NodeId>,
    /// The top nodes and all below them by `parent`, in preorder.
    pub nodes: Vec<NodeId>,
    /// The variants that have the part number, in file order.
    pub uses: Vec<MaterialId>,
    /// The list of each variant in this one that has a list.
    pub sublists: Vec<ListId>,
    /// The length of the longest chain of lists that ends with this one. It is `None` for a list
    /// on or below a cycle, which only a project that is about to be refused can have.
    pub nesting: Option<usize>,
}

/// All lists of a project.
#[derive(Debug, Default)]
pub struct PartsLists {
    lists: Vec<PartsList>,
    by_part: FxHashMap<String, ListId>,
    /// The list that each node stands in, indexed by the node's slot.
    owners: Vec<Option<ListId>>,
    /// The list of each material's part number, indexed by the material's slot.
    carried: Vec<Option<ListId>>,
    top_down: Vec<ListId>,
}

impl PartsLists {
    /// Derives the lists of a project. `subtrees` must return the given nodes and all below them by
    /// `parent`.
    pub(in crate::model) fn of(
        project: &Project,
        subtrees: impl Fn(&[NodeId]) -> Vec<NodeId>,
    ) -> Self {
        let mut all = Self::default();
        for (id, node) in project.nodes.iter() {
            if node.parent.is_none()
                && let Some(part) = &node.part_of
            {
                all.list_for(part).tops.push(id);
            }
        }
        if all.lists.is_empty() {
            return all;
        }
        all.owners = vec![None; project.nodes.slots()];
        for (index, list) in all.lists.iter_mut().enumerate() {
            list.nodes = subtrees(&list.tops);
            for node in &list.nodes {
                all.owners[node.slot()] = Some(ListId(index));
            }
        }
        all.carried = vec![None; project.materials.slots()];
        for (id, material) in project.materials.iter() {
            let Some(list) = material.part_number().and_then(|part| all.of_part(part)) else {
                continue;
            };
            all.carried[id.slot()] = Some(list);
            all.lists[list.0].uses.push(id);
            if let Some(owner) = all.owner(material.node) {
                all.lists[owner.0].sublists.push(list);
            }
        }
        all.sort_top_down();
        all
    }

    /// Returns the list of this part number, which is added if it is new.
    fn list_for(&mut self, part: &str) -> &mut PartsList {
        let id = self.of_part(part).unwrap_or_else(|| {
            let id = ListId(self.lists.len());
            self.by_part.insert(part.into(), id);
            self.lists.push(PartsList {
                part: part.into(),
                tops: Vec::new(),
                nodes: Vec::new(),
                uses: Vec::new(),
                sublists: Vec::new(),
                nesting: None,
            });
            id
        });
        &mut self.lists[id.0]
    }

    /// Fills in `top_down` and each list's `nesting`, by Kahn's topological sort. It takes the list
    /// that became ready last, which keeps an assembly and its sub-assemblies close together.
    fn sort_top_down(&mut self) {
        let mut uses_left = vec![0usize; self.lists.len()];
        for sublist in self.lists.iter().flat_map(|list| &list.sublists) {
            uses_left[sublist.0] += 1;
        }
        let mut nestings = vec![1; self.lists.len()];
        let mut ready: Vec<_> = (0..self.lists.len())
            .rev()
            .filter(|&at| uses_left[at] == 0)
            .collect();
        while let Some(index) = ready.pop() {
            self.top_down.push(ListId(index));
            self.lists[index].nesting = Some(nestings[index]);
            for &ListId(sublist) in self.lists[index].sublists.iter().rev() {
                nestings[sublist] = nestings[sublist].max(nestings[index] + 1);
                uses_left[sublist] -= 1;
                if uses_left[sublist] == 0 {
                    ready.push(sublist);
                }
            }
        }
        // What never became ready is on or below a cycle.
        let unsorted = (0..self.lists.len()).filter(|&index| uses_left[index] > 0);
        self.top_down.extend(unsorted.map(ListId));
    }

    pub fn len(&self) -> usize {
        self.lists.len()
    }

    pub fn is_empty(&self) -> bool {
        self.lists.is_empty()
    }

    /// Returns all lists, each before those that it uses.
    pub fn top_down(&self) -> &[ListId] {
        &self.top_down
    }

    /// Returns the list of this part number, if it has one.
    pub fn of_part(&self, part: &str) -> Option<ListId> {
        self.by_part.get(part).copied()
    }

    /// Returns the list that the node stands in, if it stands in one.
    pub fn owner(&self, node: NodeId) -> Option<ListId> {
        self.owners.get(node.slot()).copied().flatten()
    }

    /// Returns the list of the material's part number, if that has one.
    pub fn carried_by(&self, material: MaterialId) -> Option<ListId> {
        self.carried.get(material.slot()).copied().flatten()
    }

    /// Returns these lists and all that they use, however deep, each once.
    pub fn with_sublists(&self, start: impl IntoIterator<Item = ListId>) -> Vec<ListId> {
        let mut waiting: Vec<_> = start.into_iter().collect();
        if waiting.is_empty() {
            return Vec::new();
        }
        let mut is_seen = vec![false; self.lists.len()];
        let mut found = Vec::new();
        while let Some(id) = waiting.pop() {
            if !is_seen[id.0] {
                is_seen[id.0] = true;
                found.push(id);
                waiting.extend(&self[id].sublists);
            }
        }
        found
    }
}

/// Whether this part number has a parts list. Unlike [`Project::lists`], this does not derive the
/// whole structure, which an edit cannot afford after each of its steps.
pub fn has_list(project: &Project, part: &str) -> bool {
    project
        .nodes
        .iter()
        .any(|(_, node)| node.part_of.as_deref() == Some(part))
}

impl std::ops::Index<ListId> for PartsLists {
    type Output = PartsList;

    fn index(&self, id: ListId) -> &PartsList {
        &self.lists[id.0]
    }
}
