//! Stores sets of literals as bits, so that the propagator can handle 64 of them at a time.
//!
//! The literal with code `c` is bit `c % 64` of word `c / 64`. The two literals of a variable are
//! therefore neighbouring bits of one word, with the positive literal at the even position.

use crate::sat::clauses::Lit;

/// The bits of a word that stand for positive literals.
const POSITIVE_BITS: u64 = 0x5555_5555_5555_5555;

/// Returns the negations of a word's literals, by swapping each pair of bits.
pub fn negations(word: u64) -> u64 {
    ((word >> 1) & POSITIVE_BITS) | ((word & POSITIVE_BITS) << 1)
}

/// A set of literals over a fixed number of variables.
#[derive(Clone, Default)]
pub struct LiteralSet {
    pub words: Vec<u64>,
}

impl LiteralSet {
    pub fn empty(variable_count: usize) -> Self {
        Self {
            words: vec![0; (2 * variable_count).div_ceil(64)],
        }
    }

    /// Makes the set long enough for this number of variables.
    pub fn reserve_variables(&mut self, count: usize) {
        let length = (2 * count).div_ceil(64).max(self.words.len());
        self.words.resize(length, 0);
    }

    pub fn contains(&self, lit: Lit) -> bool {
        (self.words[lit.code() / 64] >> (lit.code() % 64)) & 1 == 1
    }

    pub fn insert(&mut self, lit: Lit) {
        self.words[lit.code() / 64] |= 1 << (lit.code() % 64);
    }

    pub fn remove(&mut self, lit: Lit) {
        self.words[lit.code() / 64] &= !(1 << (lit.code() % 64));
    }

    /// Returns those literals of `word` of whose variables this set has no literal.
    pub fn unassigned(&self, word: LiteralWord) -> LiteralWord {
        let own = self.words[word.index as usize];
        LiteralWord {
            index: word.index,
            bits: word.bits & !(own | negations(own)),
        }
    }

    /// Returns those literals of `word` that are in this set.
    pub fn intersect(&self, word: LiteralWord) -> LiteralWord {
        LiteralWord {
            index: word.index,
            bits: word.bits & self.words[word.index as usize],
        }
    }
}

/// Some literals that lie in the same word of a [`LiteralSet`]. As an iterator it yields them,
/// lowest first.
#[derive(Clone, Copy)]
pub struct LiteralWord {
    /// The index of the word in the set.
    pub index: u32,
    pub bits: u64,
}

impl LiteralWord {
    pub fn single(lit: Lit) -> Self {
        Self {
            index: (lit.code() / 64) as u32,
            bits: 1 << (lit.code() % 64),
        }
    }

    /// Returns the negations of the literals.
    pub fn negated(self) -> Self {
        Self {
            index: self.index,
            bits: negations(self.bits),
        }
    }

    /// Packs sorted literals into as few words as possible.
    pub fn pack(sorted: &[Lit]) -> impl Iterator<Item = Self> {
        debug_assert!(sorted.is_sorted());
        sorted
            .chunk_by(|a, b| a.code() / 64 == b.code() / 64)
            .map(|lits| {
                let mut word = Self::single(lits[0]);
                for &lit in &lits[1..] {
                    word.bits |= Self::single(lit).bits;
                }
                word
            })
    }
}

impl Iterator for LiteralWord {
    type Item = Lit;

    fn next(&mut self) -> Option<Lit> {
        if self.bits == 0 {
            return None;
        }
        let code = 64 * self.index + self.bits.trailing_zeros();
        // This clears the lowest bit that is set.
        self.bits &= self.bits - 1;
        Some(Lit::from_code(code))
    }
}
