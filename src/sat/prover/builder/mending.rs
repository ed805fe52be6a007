//! Completes a partial assignment from a *template*: a valid vehicle that was built earlier.
//!
//! Every variable that is still unassigned takes the template's value. The template obeys all
//! clauses, so a clause can only be broken if it has a literal that the assignment has *flipped*.
//! Those clauses are mended one by one, each by a decision. So the number of decisions depends on how
//! much the two vehicles differ, and not on how many options there are.

use fastrand::Rng;
use smallvec::SmallVec;

use crate::sat::clauses::Lit;
use crate::sat::propagator::literal_set::{LiteralSet, LiteralWord, negations};
use crate::sat::propagator::{Checkpoint, Propagator};

/// The clauses with three or more literals, listed under each of their literals. Propagation alone
/// keeps the shorter ones whole.
pub struct Occurrences {
    /// The literals of all clauses, back to back.
    words: Vec<LiteralWord>,
    /// For each literal by its code, where its clauses start and end in `words`.
    clauses_with: Vec<Vec<[u32; 2]>>,
}

impl Occurrences {
    /// Lists the clauses of a propagator that has this number of variables.
    pub fn of(propagator: &Propagator, variable_count: usize) -> Self {
        let mut words = Vec::new();
        let mut clauses_with = vec![Vec::new(); 2 * variable_count];
        for clause in propagator.long_clauses() {
            let start = words.len() as u32;
            words.extend_from_slice(clause);
            for lit in clause.iter().copied().flatten() {
                clauses_with[lit.code()].push([start, words.len() as u32]);
            }
        }
        Self {
            words,
            clauses_with,
        }
    }

    fn clauses_with(&self, lit: Lit) -> impl Iterator<Item = &[LiteralWord]> {
        let ranges = self.clauses_with[lit.code()].iter();
        ranges.map(|&[start, end]| &self.words[start as usize..end as usize])
    }
}

/// The true literals of a solution of the clauses. It has no variables of gates.
pub struct Template(LiteralSet);

impl Template {
    pub fn new(solution: LiteralSet) -> Self {
        Self(solution)
    }

    /// Returns the true literals of the assignment, as completed by this template.
    pub fn complete(&self, propagator: &Propagator) -> LiteralSet {
        let words = (0..self.0.words.len()).map(|index| self.completed(propagator, index));
        LiteralSet {
            words: words.collect(),
        }
    }

    fn completed(&self, propagator: &Propagator, index: usize) -> u64 {
        let assigned = propagator.true_literals().words[index];
        assigned | self.0.words[index] & !negations(assigned)
    }

    /// Returns the number of variables to which the assignment gives another value.
    pub fn distance(&self, propagator: &Propagator) -> u32 {
        let words = self.0.words.iter().zip(&propagator.true_literals().words);
        words.map(|(own, other)| (other & !own).count_ones()).sum()
    }

    /// Returns a literal that mends a broken clause, or `None` if the completed assignment is a
    /// solution. The literals that were flipped before `cursor` are known to have broken no clause.
    pub fn next_decision(
        &self,
        propagator: &Propagator,
        occurrences: &Occurrences,
        cursor: &mut Checkpoint,
        rng: &mut Rng,
    ) -> Option<Lit> {
        let holds =
            |word: &LiteralWord| self.completed(propagator, word.index as usize) & word.bits != 0;
        let mut next = *cursor;
        while let Some(mut flipped) = propagator.next_word(&mut next) {
            // The variables of gates lie beyond the template, and are in no clause.
            flipped.bits &= self
                .0
                .words
                .get(flipped.index as usize)
                .map_or(0, |own| !own);
            for lit in flipped {
                let mut clauses = occurrences.clauses_with(!lit);
                if let Some(broken) = clauses.find(|clause| !clause.iter().any(holds)) {
                    return Some(random_unassigned(propagator, broken, rng));
                }
            }
            *cursor = next;
        }
        None
    }
}

/// Picks an unassigned literal of a clause that has no true one. After propagation it has two.
fn random_unassigned(propagator: &Propagator, clause: &[LiteralWord], rng: &mut Rng) -> Lit {
    let literals = clause.iter().copied().flatten();
    let open: SmallVec<[Lit; 32]> = literals
        .filter(|&lit| propagator.is_unassigned(lit))
        .collect();
    open[rng.usize(..open.len())]
}
