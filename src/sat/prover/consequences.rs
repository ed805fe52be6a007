//! Caches what follows from a single input, or from its negation, by unit propagation. Truth tables
//! use it to leave out rows.
//!
//! Each result is a set of literals, cut off after the word with the last input. Only the words that
//! have any literal are stored, so the cache grows with the implications, and not with the square of
//! the number of options.

use std::sync::{Arc, OnceLock};

use crate::sat::clauses::Lit;
use crate::sat::propagator::Propagator;
use crate::sat::propagator::literal_set::LiteralWord;
#[cfg(test)]
use crate::sat::sabotage::{Shortcut, is_broken};

/// What propagation gives for each literal of an input, by [`Lit::code`]. The provers of a space
/// share it.
pub type PropagatedSets = Arc<[OnceLock<Vec<LiteralWord>>]>;

/// The consequences of each literal of an input, each worked out when it is first asked for.
pub struct Consequences {
    /// This has nothing assumed between calls.
    propagator: Propagator,
    propagated: PropagatedSets,
    /// The set of each literal, with what has been added to it. Its words are sorted by their index.
    sets: Vec<Option<Vec<LiteralWord>>>,
}

impl Consequences {
    /// Makes an empty cache. The inputs must have the lowest variables.
    pub fn new(propagator: Propagator, propagated: PropagatedSets) -> Self {
        Self {
            propagator,
            sets: vec![None; propagated.len()],
            propagated,
        }
    }

    /// Returns the literals that become true when `lit` is assumed. It leaves out those that are
    /// true anyway. If `lit` gives a conflict, its own negation follows.
    pub fn of(&mut self, lit: Lit) -> &[LiteralWord] {
        self.set_of(lit)
    }

    /// Adds a consequence that has been proved in another way.
    pub fn add(&mut self, lit: Lit, consequence: Lit) {
        let (set, new) = (self.set_of(lit), LiteralWord::single(consequence));
        match set.binary_search_by_key(&new.index, |word| word.index) {
            Ok(position) => set[position].bits |= new.bits,
            Err(position) => set.insert(position, new),
        }
    }

    fn set_of(&mut self, lit: Lit) -> &mut Vec<LiteralWord> {
        let (propagator, word_count) = (&mut self.propagator, self.sets.len().div_ceil(64));
        let propagate = || {
            #[cfg(test)]
            if is_broken(Shortcut::Consequences) {
                return vec![LiteralWord::single(!lit)];
            }
            let root = propagator.checkpoint();
            if !propagator.assume(lit) {
                return vec![LiteralWord::single(!lit)];
            }
            let mut words = vec![0; word_count];
            propagator.insert_true_since(root, &mut words);
            propagator.undo(root);
            let words = (0..).zip(words).filter(|&(_, bits)| bits != 0);
            words
                .map(|(index, bits)| LiteralWord { index, bits })
                .collect()
        };
        let shared = &self.propagated[lit.code()];
        self.sets[lit.code()].get_or_insert_with(|| shared.get_or_init(propagate).clone())
    }
}
