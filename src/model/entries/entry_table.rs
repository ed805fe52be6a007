//! Typed ids, and the ordered table that they index. A project has one table for each kind of
//! entry.
//!
//! An entry's *slot* is where it is stored. That is what its id holds, and it never changes. Its
//! *rank* is its index in file order, which changes as entries are added, moved and removed.

use std::marker::PhantomData;
use std::sync::Arc;

/// Names an entry for as long as a project is open, through renaming, moving and undo.
pub struct Id<T>(u32, PhantomData<fn() -> T>);

impl<T> Id<T> {
    pub const fn at(slot: usize) -> Self {
        Self(slot as u32, PhantomData)
    }

    pub fn slot(self) -> usize {
        self.0 as usize
    }
}

// Deriving these would demand them of `T` as well.
impl<T> Clone for Id<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Id<T> {}

impl<T> PartialEq for Id<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Eq for Id<T> {}

impl<T> PartialOrd for Id<T> {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> Ord for Id<T> {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.0.cmp(&other.0)
    }
}

impl<T> std::hash::Hash for Id<T> {
    fn hash<H: std::hash::Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl<T> std::fmt::Debug for Id<T> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "#{}", self.0)
    }
}

/// Entries of one kind, in file order.
///
/// A removed entry keeps its slot, so an id held by an old finding or a cursor can always be
/// looked up. Entries are shared between copies, which makes "is it unchanged" a pointer test.
#[derive(Clone, Debug, Default)]
pub struct EntryTable<T> {
    slots: Vec<Arc<T>>,
    /// Whether each slot's entry is in `order`.
    present: Vec<bool>,
    /// The entries that are in the project, in file order.
    order: Vec<Id<T>>,
}

impl<T> EntryTable<T> {
    pub fn ids(&self) -> &[Id<T>] {
        &self.order
    }

    pub fn iter(&self) -> impl Iterator<Item = (Id<T>, &T)> + Clone {
        self.order.iter().map(|&id| (id, &self[id]))
    }

    pub fn len(&self) -> usize {
        self.order.len()
    }

    pub fn is_empty(&self) -> bool {
        self.order.is_empty()
    }

    /// Returns one more than the highest slot ever used, which is the length for a vector that is
    /// indexed by slot.
    pub fn slots(&self) -> usize {
        self.slots.len()
    }

    /// Whether the entry is in the project. A removed one is not, but can still be looked up.
    pub fn contains(&self, id: Id<T>) -> bool {
        self.present.get(id.slot()) == Some(&true)
    }

    /// Whether both tables hold the very same entry under `id`.
    pub fn shares(&self, other: &Self, id: Id<T>) -> bool {
        self.contains(id) && other.contains(id) && Arc::ptr_eq(self.shared(id), other.shared(id))
    }

    /// Whether both tables hold the very same entries in the same order.
    pub fn shares_all(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
            || self.order == other.order && self.order.iter().all(|&id| self.shares(other, id))
    }

    pub(in crate::model) fn shared(&self, id: Id<T>) -> &Arc<T> {
        &self.slots[id.slot()]
    }

    /// Returns the entry's index in file order, or `None` if it is not in the project.
    pub(in crate::model) fn rank(&self, id: Id<T>) -> Option<usize> {
        // Until something is added or moved, an entry stands at its slot.
        let is_unmoved = self.order.get(id.slot()) == Some(&id);
        if is_unmoved {
            Some(id.slot())
        } else {
            self.order.iter().position(|&other| other == id)
        }
    }

    /// Puts `entry` into the slot of `id`, whether or not that has a place in the order.
    pub(in crate::model) fn store(&mut self, id: Id<T>, entry: Arc<T>) {
        if id.slot() >= self.slots.len() {
            // Slots that are skipped hold this entry as a filler, and are not present.
            self.slots.resize(id.slot() + 1, entry.clone());
            self.present.resize(id.slot() + 1, false);
        }
        self.slots[id.slot()] = entry;
    }

    /// Marks all entries as removed. They keep their slots.
    pub(in crate::model) fn clear(&mut self) {
        self.order.clear();
        self.present.fill(false);
    }

    /// Takes on the slots that only the other table has, as removed entries.
    pub(in crate::model) fn pad(&mut self, other: &Self) {
        self.slots
            .extend(other.slots.iter().skip(self.slots.len()).cloned());
        self.present.resize(self.slots.len(), false);
    }

    /// Moves an entry from one rank to another, where `None` means "not in the project".
    pub(in crate::model) fn reorder(&mut self, id: Id<T>, from: Option<usize>, to: Option<usize>) {
        if from != to {
            if let Some(rank) = from {
                self.order.remove(rank);
            }
            if let Some(rank) = to {
                self.order.insert(rank, id);
            }
            self.present[id.slot()] = to.is_some();
        }
    }
}

impl<T> std::ops::Index<Id<T>> for EntryTable<T> {
    type Output = T;

    fn index(&self, id: Id<T>) -> &T {
        self.shared(id)
    }
}
