//! Splits a set of formulas, or of anything that mentions atoms, into groups that have nothing to
//! do with each other. Each group can then be worked on alone.

use rustc_hash::FxHashMap;

use super::Atom;

/// Splits items into the smallest groups such that items with a common atom are in the same group.
/// Items keep their order, and groups are in the order of their first items.
pub fn connected<T>(items: Vec<T>, atoms: impl Fn(&T) -> Vec<Atom>) -> Vec<Vec<T>> {
    // This is a union-find forest, in which the root of each group is its first item.
    let mut parents: Vec<usize> = (0..items.len()).collect();
    let mut first_item_with = FxHashMap::default();
    for (index, item) in items.iter().enumerate() {
        for atom in atoms(item) {
            let first = *first_item_with.entry(atom).or_insert(index);
            let a = find_root(&mut parents, first);
            let b = find_root(&mut parents, index);
            parents[a.max(b)] = a.min(b);
        }
    }
    let mut groups: Vec<Vec<T>> = items.iter().map(|_| Vec::new()).collect();
    for (index, item) in items.into_iter().enumerate() {
        groups[find_root(&mut parents, index)].push(item);
    }
    groups.retain(|group| !group.is_empty());
    groups
}

/// Returns the root of the item's group, and halves the path to it for the next time.
fn find_root(parents: &mut [usize], mut item: usize) -> usize {
    while parents[item] != item {
        parents[item] = parents[parents[item]];
        item = parents[item];
    }
    item
}
