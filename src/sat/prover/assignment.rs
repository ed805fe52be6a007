//! Defines the partial assignments on which `GateSearch` tries out values for inputs.
//!
//! There are two kinds. A [`Propagator`] follows all clauses. An [`ApproximateAssignment`] only
//! joins the cached consequences of single inputs. That takes about a hundredth of the time, and
//! still shows most conflicts.

use super::consequences::Consequences;
use crate::sat::clauses::Lit;
use crate::sat::propagator::literal_set::{contains_literal, is_contradictory};
use crate::sat::propagator::{Checkpoint, Propagator};

/// Values for some inputs, with some of what follows from them by the validity rules.
pub trait Assignment {
    /// A state that [`Self::undo`] can go back to.
    type Checkpoint: Copy;

    fn checkpoint(&self) -> Self::Checkpoint;

    /// Takes back all that has been assumed since the checkpoint.
    fn undo(&mut self, checkpoint: Self::Checkpoint);

    /// Makes the literal true, or else returns false and changes nothing. It may return false only
    /// if no valid vehicle has the literal together with all that is assumed. It need not notice
    /// every such case.
    fn assume(&mut self, lit: Lit) -> bool;
}

impl Assignment for Propagator {
    type Checkpoint = Checkpoint;

    fn checkpoint(&self) -> Checkpoint {
        Propagator::checkpoint(self)
    }

    fn undo(&mut self, checkpoint: Checkpoint) {
        Propagator::undo(self, checkpoint);
    }

    fn assume(&mut self, lit: Lit) -> bool {
        Propagator::assume(self, lit)
    }
}

/// An assignment that knows what follows from each assumed literal by itself, but not what follows
/// from several together.
pub struct ApproximateAssignment {
    consequences: Consequences,
    assumed: Vec<Lit>,
    /// A stack of sets of true literals, back to back: an empty one, and then one after each
    /// literal of `assumed`. The top one is the current state.
    sets: Vec<u64>,
}

impl ApproximateAssignment {
    pub fn new(consequences: Consequences) -> Self {
        Self {
            sets: vec![0; consequences.words_per_set()],
            assumed: Vec::new(),
            consequences,
        }
    }

    /// Returns the assumed literals, without those that already followed from earlier ones.
    pub fn assumed(&self) -> &[Lit] {
        &self.assumed
    }

    /// Takes back all assumptions.
    pub fn clear(&mut self) {
        self.undo(0);
    }

    /// Estimates the memory that the assignment takes.
    pub fn size_in_bytes(&self) -> usize {
        self.consequences.size_in_bytes() + 8 * self.sets.capacity()
    }
}

impl Assignment for ApproximateAssignment {
    /// The number of assumed literals.
    type Checkpoint = usize;

    fn checkpoint(&self) -> usize {
        self.assumed.len()
    }

    fn undo(&mut self, checkpoint: usize) {
        self.assumed.truncate(checkpoint);
        self.sets
            .truncate((checkpoint + 1) * self.consequences.words_per_set());
    }

    fn assume(&mut self, lit: Lit) -> bool {
        let words_per_set = self.consequences.words_per_set();
        debug_assert_eq!(self.sets.len(), (self.assumed.len() + 1) * words_per_set);

        // The current state may settle the literal already.
        let current = self.sets.len() - words_per_set;
        if contains_literal(&self.sets[current..], lit) {
            return true;
        }
        if contains_literal(&self.sets[current..], !lit) {
            return false;
        }

        // Push a copy of the current state, and add the literal's consequences to it.
        let consequences = self.consequences.of(lit);
        let next = self.sets.len();
        self.sets.extend_from_within(current..);
        for (word, consequence) in self.sets[next..].iter_mut().zip(consequences) {
            *word |= *consequence;
        }

        // If some variable is now both true and false, pop the copy again.
        if self.sets[next..].iter().any(|&word| is_contradictory(word)) {
            self.sets.truncate(next);
            return false;
        }
        self.assumed.push(lit);
        true
    }
}
