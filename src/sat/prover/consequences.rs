//! What follows from single inputs by propagation, worked out once for each.

use super::propagator::Propagator;
use crate::sat::engines::engine::Lit;

/// When the sets have grown to this size, they are dropped.
const MOST_BYTES: usize = 32 << 20;

pub struct Consequences {
    /// With nothing assumed, between calls.
    propagator: Propagator,
    /// By literal: where its set starts.
    starts: Vec<Option<u32>>,
    /// Sets of the inputs' literals, back to back, with one bit for each literal.
    sets: Vec<u64>,
    words: usize,
}

impl Consequences {
    /// The inputs must have the first variables.
    pub fn new(propagator: Propagator, inputs: impl Iterator<Item = Lit>) -> Self {
        let words = inputs.map(|lit| lit.code() / 64 + 1).max().unwrap_or(0);
        Self {
            propagator,
            starts: vec![None; 64 * words],
            sets: Vec::new(),
            words,
        }
    }

    /// The length of a set.
    pub fn words(&self) -> usize {
        self.words
    }

    /// Roughly, in bytes.
    pub fn size(&self) -> usize {
        self.propagator.size() + 8 * (self.sets.len() + self.starts.len())
    }

    /// The literals that become true with this one. From what no vehicle has, everything follows.
    /// Whoever knows more may add it.
    pub fn of(&mut self, lit: Lit) -> &mut [u64] {
        let start =
            self.starts[lit.code()].map_or_else(|| self.work_out(lit), |start| start as usize);
        &mut self.sets[start..][..self.words]
    }

    fn work_out(&mut self, lit: Lit) -> usize {
        if 8 * self.sets.len() > MOST_BYTES {
            self.sets.clear();
            self.starts.fill(None);
        }
        let (root, start) = (self.propagator.mark(), self.sets.len());
        let is_possible = self.propagator.assume(lit);
        self.sets
            .resize(start + self.words, if is_possible { 0 } else { !0 });
        self.propagator.add_since(root, &mut self.sets[start..]);
        self.propagator.undo(root);
        self.starts[lit.code()] = Some(start as u32);
        start
    }
}
