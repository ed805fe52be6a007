//! Replays a clause proof, which is the evidence that something is impossible.
//!
//! A proof is a list of lemmas. Each must follow from the clauses so far by reverse unit
//! propagation (RUP): with all its literals false, unit propagation must reach a conflict. This is
//! the part of the DRAT format that solvers without preprocessing need.

use std::mem;

use rustc_hash::FxHashMap;

use super::encoding::{Clause, Literal};

#[derive(Default)]
pub struct Checker {
    /// The clauses of two or more literals, of which the first two are watched. A deleted one is
    /// empty.
    clauses: Vec<Clause>,
    /// For each literal, the clauses that watch it. Each comes with another of its literals, which
    /// saves looking at the clause while that is true.
    watches: Vec<Vec<(usize, Literal)>>,
    is_true: Vec<bool>,
    /// The true literals in order. Between two calls, they are just those that the clauses imply.
    trail: Vec<Literal>,
    /// The place in `clauses` of each lemma, by its sorted literals.
    lemmas: FxHashMap<Clause, usize>,
    /// Whether the clauses have been shown to contradict each other. Then every lemma follows.
    is_refuted: bool,
}

impl Checker {
    /// Adds a clause that is taken to be true, and returns its place if it had to be stored.
    pub fn add_axiom(&mut self, clause: &[Literal]) -> Option<usize> {
        self.make_room_for(clause);
        if clause.iter().any(|&literal| self.holds(literal)) {
            return None;
        }
        let mut open = sorted(clause);
        open.retain(|&literal| !self.holds(!literal));
        match open[..] {
            [] => self.is_refuted = true,
            [unit] => self.is_refuted |= self.leads_to_conflict([unit]),
            [first, second, ..] => {
                let index = self.clauses.len();
                self.watches[first.0 as usize].push((index, second));
                self.watches[second.0 as usize].push((index, first));
                self.clauses.push(open);
                return Some(index);
            }
        }
        None
    }

    /// Adds the lemma if it follows, and returns whether it does.
    #[must_use]
    pub fn add_lemma(&mut self, lemma: &[Literal]) -> bool {
        let follows = self.implies(lemma);
        if follows && let Some(index) = self.add_axiom(lemma) {
            self.lemmas.insert(sorted(lemma), index);
        }
        follows
    }

    /// Forgets a lemma that the rest of the proof does not need, to keep propagation fast.
    pub fn delete_lemma(&mut self, lemma: &[Literal]) {
        if let Some(index) = self.lemmas.remove(&sorted(lemma)) {
            self.clauses[index] = Vec::new();
        }
    }

    /// Returns whether the clause follows by unit propagation.
    pub fn implies(&mut self, clause: &[Literal]) -> bool {
        self.make_room_for(clause);
        let implied_count = self.trail.len();
        let follows = self.is_refuted || self.leads_to_conflict(clause.iter().map(|&it| !it));
        for literal in self.trail.drain(implied_count..) {
            self.is_true[literal.0 as usize] = false;
        }
        follows
    }

    /// Returns clauses that say all that the axioms and lemmas say.
    pub fn established(&self) -> Vec<Clause> {
        let units = self.trail.iter().map(|&literal| vec![literal]);
        let is_open = |clause: &&Clause| {
            !clause.is_empty() && !clause.iter().any(|&literal| self.holds(literal))
        };
        let longer = self.clauses.iter().filter(is_open).cloned();
        let contradiction = self.is_refuted.then(Clause::new);
        units.chain(longer).chain(contradiction).collect()
    }

    fn holds(&self, literal: Literal) -> bool {
        self.is_true[literal.0 as usize]
    }

    /// Makes the literals true, with all that follows from them, and returns whether a clause
    /// fails.
    fn leads_to_conflict(&mut self, literals: impl IntoIterator<Item = Literal>) -> bool {
        let mut next = self.trail.len();
        let mut is_consistent = literals.into_iter().all(|literal| self.assign(literal));
        while is_consistent && next < self.trail.len() {
            let falsified = !self.trail[next];
            next += 1;
            let mut watchers = mem::take(&mut self.watches[falsified.0 as usize]);
            watchers.retain(|&(index, other)| {
                if !is_consistent || self.holds(other) {
                    return true;
                }
                let clause = &mut self.clauses[index];
                if clause.is_empty() {
                    return false;
                }
                // The falsified literal goes second, so that the first is the other watched one.
                if clause[0] == falsified {
                    clause.swap(0, 1);
                }
                let is_not_false = |&at: &usize| !self.is_true[(!clause[at]).0 as usize];
                if let Some(at) = (2..clause.len()).find(is_not_false) {
                    clause.swap(1, at);
                    self.watches[clause[1].0 as usize].push((index, clause[0]));
                    return false;
                }
                // All literals but the first are false, so that one must be true.
                let first = clause[0];
                is_consistent = self.assign(first);
                true
            });
            self.watches[falsified.0 as usize] = watchers;
        }
        !is_consistent
    }

    /// Makes the literal true, and returns false if it is false already.
    fn assign(&mut self, literal: Literal) -> bool {
        if !self.holds(literal) && !self.holds(!literal) {
            self.is_true[literal.0 as usize] = true;
            self.trail.push(literal);
        }
        self.holds(literal)
    }

    fn make_room_for(&mut self, clause: &[Literal]) {
        let needed = clause.iter().map(|literal| 2 * literal.variable() + 2);
        let length = needed.fold(self.is_true.len(), usize::max);
        self.is_true.resize(length, false);
        self.watches.resize_with(length, Vec::new);
    }
}

fn sorted(clause: &[Literal]) -> Clause {
    let mut sorted = clause.to_vec();
    sorted.sort_unstable();
    sorted.dedup();
    sorted
}
