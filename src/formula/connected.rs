//! Finds the parts of a set of formulas that have nothing to do with each other.

use super::Atom;

/// Splits items into groups such that items with a common atom are in one. Groups are in the
/// order of their first items.
pub fn connected<T>(items: Vec<T>, atoms: impl Fn(&T) -> Vec<Atom>) -> Vec<Vec<T>> {
    let mut leader: Vec<usize> = (0..items.len()).collect();
    let find = |leader: &mut Vec<usize>, mut item: usize| {
        while leader[item] != item {
            leader[item] = leader[leader[item]];
            item = leader[item];
        }
        item
    };
    let mut first_with = rustc_hash::FxHashMap::default();
    for (index, item) in items.iter().enumerate() {
        for atom in atoms(item) {
            let a = find(&mut leader, *first_with.entry(atom).or_insert(index));
            let b = find(&mut leader, index);
            leader[a.max(b)] = a.min(b);
        }
    }
    let mut groups: Vec<Vec<T>> = items.iter().map(|_| Vec::new()).collect();
    for (index, item) in items.into_iter().enumerate() {
        groups[find(&mut leader, index)].push(item);
    }
    groups.retain(|group| !group.is_empty());
    groups
}
