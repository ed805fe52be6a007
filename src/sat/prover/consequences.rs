//! Caches what follows from a single input, or from its negation, by unit propagation. Truth tables
//! use it to leave out rows, and builders use it to try out choices cheaply.
//!
//! Each result is a set of literals, laid out as in `propagator::literal_set`. It is just long
//! enough for the inputs, which have the lowest variables.

use crate::sat::clauses::Lit;
use crate::sat::propagator::Propagator;

/// When the sets have outgrown this size, they are dropped and worked out again on demand.
const MAX_CACHE_BYTES: usize = 32 << 20;

/// The consequences of each literal of an input, each worked out when it is first asked for.
pub struct Consequences {
    /// This has nothing assumed between calls.
    propagator: Propagator,
    /// Where the set of each literal starts in `sets`, by [`Lit::code`].
    starts: Vec<Option<u32>>,
    /// The sets that have been worked out, back to back.
    sets: Vec<u64>,
    words_per_set: usize,
}

impl Consequences {
    /// Makes an empty cache for the inputs that have a variable in `input_variables`.
    pub fn new(propagator: Propagator, input_variables: &[Option<Lit>]) -> Self {
        let inputs = input_variables.iter().flatten();
        let words_per_set = inputs.map(|lit| lit.code() / 64 + 1).max().unwrap_or(0);
        Self {
            propagator,
            starts: vec![None; 64 * words_per_set],
            sets: Vec::new(),
            words_per_set,
        }
    }

    pub fn words_per_set(&self) -> usize {
        self.words_per_set
    }

    /// Estimates the memory that the cache takes.
    pub fn size_in_bytes(&self) -> usize {
        self.propagator.size_in_bytes() + 8 * (self.sets.len() + self.starts.len())
    }

    /// Returns the set of literals that become true when `lit` is assumed. It leaves out those that
    /// are true anyway. If `lit` gives a conflict, everything follows and all bits are set.
    ///
    /// A caller who has proved further consequences may add them to the set. They are lost when the
    /// cache is dropped, which costs time but never gives a wrong answer.
    pub fn of(&mut self, lit: Lit) -> &mut [u64] {
        let start = match self.starts[lit.code()] {
            Some(start) => start as usize,
            None => self.compute(lit),
        };
        &mut self.sets[start..][..self.words_per_set]
    }

    /// Appends the literal's set to `sets`, and returns where it starts.
    fn compute(&mut self, lit: Lit) -> usize {
        if 8 * self.sets.len() > MAX_CACHE_BYTES {
            self.sets.clear();
            self.starts.fill(None);
        }
        let start = self.sets.len();
        let root = self.propagator.checkpoint();
        let is_possible = self.propagator.assume(lit);
        let initial_bits = if is_possible { 0 } else { !0 };
        self.sets.resize(start + self.words_per_set, initial_bits);
        self.propagator
            .insert_true_since(root, &mut self.sets[start..]);
        self.propagator.undo(root);
        self.starts[lit.code()] = Some(start as u32);
        start
    }
}
