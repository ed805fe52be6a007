//! A set of product types, such as those in which a finding holds. `&`, `|` and `-` on references
//! give the intersection, the union and the difference.

use smallvec::SmallVec;

use super::records::TypeId;
use crate::util::bits::ones;

/// A bit set, indexed by the types' slots. Its last word is never zero, so equal sets compare
/// equal.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct TypeSet(SmallVec<[u64; 2]>);

impl TypeSet {
    /// Returns the set of just this type.
    pub fn only(id: TypeId) -> Self {
        Self::from_iter([id])
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    pub fn contains(&self, id: TypeId) -> bool {
        self.word(id.slot() / 64) >> (id.slot() % 64) & 1 == 1
    }

    pub fn insert(&mut self, id: TypeId) {
        if self.0.len() <= id.slot() / 64 {
            self.0.resize(id.slot() / 64 + 1, 0);
        }
        self.0[id.slot() / 64] |= 1 << (id.slot() % 64);
    }

    /// Returns the types in the order of their slots, which need not be that of the file.
    pub fn iter(&self) -> impl Iterator<Item = TypeId> {
        ones(&self.0).map(TypeId::at)
    }

    fn word(&self, index: usize) -> u64 {
        self.0.get(index).copied().unwrap_or(0)
    }

    /// Applies a bitwise operation to two sets, word by word.
    fn combine(&self, other: &Self, bits: impl Fn(u64, u64) -> u64) -> Self {
        let mut words = SmallVec::new();
        for index in 0..self.0.len().max(other.0.len()) {
            words.push(bits(self.word(index), other.word(index)));
        }
        while words.last() == Some(&0) {
            words.pop();
        }
        Self(words)
    }
}

impl FromIterator<TypeId> for TypeSet {
    fn from_iter<I: IntoIterator<Item = TypeId>>(ids: I) -> Self {
        let mut set = Self::default();
        for id in ids {
            set.insert(id);
        }
        set
    }
}

impl std::ops::BitAnd for &TypeSet {
    type Output = TypeSet;

    fn bitand(self, other: Self) -> TypeSet {
        self.combine(other, |a, b| a & b)
    }
}

impl std::ops::BitOr for &TypeSet {
    type Output = TypeSet;

    fn bitor(self, other: Self) -> TypeSet {
        self.combine(other, |a, b| a | b)
    }
}

impl std::ops::Sub for &TypeSet {
    type Output = TypeSet;

    fn sub(self, other: Self) -> TypeSet {
        self.combine(other, |a, b| a & !b)
    }
}
