//! Does unit propagation and nothing more: when all literals of a clause but one are false, that
//! one is made true. The search is left to its callers, which build vehicles and count them. It
//! notes why each literal is true, so that `conflict` can tell a caller what a conflict teaches.
//!
//! Clauses are stored by their length:
//!
//! - A *binary* clause `a | b` becomes the implications `!a -> b` and `!b -> a`.
//! - A *long* clause, with three or more literals, uses the two-watched-literals scheme. It is
//!   looked at only when one of two chosen literals turns false. It then watches another literal
//!   that is not false, and if there is none, it propagates.
//!
//! The options of a family have neighbouring variables, and rules name many of them at once. So
//! literals are set, tested and taken back 64 at a time; `literal_set` has the layout of the bits.
//!
//! Between calls, these invariants hold. After a conflict, they hold again once it is undone.
//!
//! 1. No variable is both true and false.
//! 2. Propagation is complete: each clause has a true literal, or two that are unassigned.
//! 3. A long clause is in the watch lists of exactly its two watched literals.
//! 4. If a watched literal is false, the clause has a true literal that will not be taken back
//!    before it. Undoing therefore never has to touch the watches.

pub mod conflict;
pub mod literal_set;

use std::mem;
use std::ops::Range;

use self::conflict::{Causes, Conflict, Reason};
use self::literal_set::{LiteralSet, LiteralWord, negations};
use super::clauses::{Cnf, Lit};

/// A partial assignment that is kept closed under unit propagation.
#[derive(Clone)]
pub struct Propagator {
    true_literals: LiteralSet,
    /// The literals that have been made true, oldest first. Each is listed once.
    trail: Vec<Step>,
    /// The causes that callers have given for their own implications. See [`Reason::Given`].
    given_causes: Vec<Causes>,

    /// What each literal implies through binary clauses, back to back.
    implications: Vec<LiteralWord>,
    /// The implications of the literal with code `c` lie between entries `c` and `c + 1` of this.
    implication_starts: Vec<u32>,
    /// The literals that imply anything. All others can be skipped a word at a time.
    has_implications: LiteralSet,

    long_clauses: Vec<LongClause>,
    /// The literals of all long clauses, back to back.
    clause_words: Vec<LiteralWord>,
    /// For each literal, the clauses to look at when it turns true, since they watch its negation.
    watchers: Vec<Vec<Watcher>>,
    /// The literals whose list in `watchers` is not empty.
    has_watchers: LiteralSet,
}

/// A state that a propagator can go back to. The default is the start of its trail.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Checkpoint {
    trail_length: usize,
}

/// Some literals that have become true at once, and why.
#[derive(Clone, Copy)]
struct Step {
    literals: LiteralWord,
    reason: Reason,
}

#[derive(Clone)]
struct LongClause {
    watched: [Lit; 2],
    /// Where its literals are in `Propagator::clause_words`.
    words: Range<u32>,
}

/// An entry of a watch list.
#[derive(Clone, Copy)]
struct Watcher {
    /// An index into `Propagator::long_clauses`.
    clause: u32,
    /// Another literal of the clause. While that is true, the clause need not be read at all.
    blocker: Lit,
}

/// The result of looking through a clause for a literal to watch in place of a false one.
enum Replacement {
    True(Lit),
    Unassigned(Lit),
    AllFalse,
}

impl Propagator {
    /// Loads the clauses and propagates their units. Returns `None` if that gives a conflict.
    pub fn new(cnf: &Cnf) -> Option<Self> {
        Self::with_settled(cnf, LiteralSet::empty(cnf.variable_count()))
    }

    /// Returns a propagator in which all that is true now is true for good. It is smaller and
    /// faster, since it leaves out the clauses that then hold anyway. `cnf` must be the clauses that
    /// this propagator was made of.
    pub fn simplified(&self, cnf: &Cnf) -> Option<Self> {
        Self::with_settled(cnf, self.true_literals.clone())
    }

    /// Loads what is left of the clauses when the `settled` literals are true. Those literals are
    /// not on the trail, so they cannot be taken back.
    fn with_settled(cnf: &Cnf, settled: LiteralSet) -> Option<Self> {
        let literal_count = 2 * cnf.variable_count();
        let mut propagator = Self {
            true_literals: settled,
            trail: Vec::new(),
            given_causes: Vec::new(),
            implications: Vec::new(),
            implication_starts: vec![0; literal_count + 1],
            has_implications: LiteralSet::empty(cnf.variable_count()),
            long_clauses: Vec::new(),
            clause_words: Vec::new(),
            watchers: vec![Vec::new(); literal_count],
            has_watchers: LiteralSet::empty(cnf.variable_count()),
        };
        let mut units = Vec::new();
        let mut implications = Vec::new();
        let mut unassigned = Vec::<Lit>::new();
        for clause in cnf.clauses() {
            if clause.iter().any(|&lit| propagator.is_true(lit)) {
                continue;
            }
            unassigned.clear();
            unassigned.extend(clause.iter().filter(|&&lit| !propagator.is_false(lit)));
            match unassigned[..] {
                [] => return None,
                [only] => units.push(only),
                [a, b] => implications.extend([(!a, b), (!b, a)]),
                _ => propagator.add_long_clause(&unassigned),
            }
        }
        propagator.store_implications(implications);
        // The units come last, because propagating them needs all other clauses.
        for unit in units {
            if !propagator.assume(unit) {
                return None;
            }
        }
        Some(propagator)
    }

    /// Stores a clause whose literals are sorted and unassigned, and watches the first two.
    fn add_long_clause(&mut self, lits: &[Lit]) {
        debug_assert!(lits.len() > 2);
        let clause = self.long_clauses.len() as u32;
        let start = self.clause_words.len() as u32;
        self.clause_words.extend(LiteralWord::pack(lits));
        let [a, b] = [lits[0], lits[1]];
        self.long_clauses.push(LongClause {
            watched: [a, b],
            words: start..self.clause_words.len() as u32,
        });
        self.watch(a, Watcher { clause, blocker: b });
        self.watch(b, Watcher { clause, blocker: a });
    }

    /// Stores all implications at once. Each is a pair of a premise and its consequence.
    fn store_implications(&mut self, mut pairs: Vec<(Lit, Lit)>) {
        pairs.sort_unstable();
        // First note how many words each premise has.
        for group in pairs.chunk_by(|a, b| a.0 == b.0) {
            let premise = group[0].0;
            let consequences: Vec<_> = group.iter().map(|&(_, consequence)| consequence).collect();
            let start = self.implications.len();
            self.implications.extend(LiteralWord::pack(&consequences));
            self.implication_starts[premise.code() + 1] = (self.implications.len() - start) as u32;
            self.has_implications.insert(premise);
        }
        // Running sums then turn those lengths into positions.
        for code in 1..self.implication_starts.len() {
            self.implication_starts[code] += self.implication_starts[code - 1];
        }
    }

    /// Has the watcher's clause looked at when `lit` turns false.
    fn watch(&mut self, lit: Lit, watcher: Watcher) {
        debug_assert!(self.is_unassigned(lit));
        self.watchers[(!lit).code()].push(watcher);
        self.has_watchers.insert(!lit);
    }

    /// Makes room for variables that are in no clause, up to this number of variables in all.
    pub fn reserve_variables(&mut self, count: usize) {
        self.true_literals.reserve_variables(count);
        self.has_implications.reserve_variables(count);
        self.has_watchers.reserve_variables(count);
    }

    pub fn true_literals(&self) -> &LiteralSet {
        &self.true_literals
    }

    pub fn is_true(&self, lit: Lit) -> bool {
        self.true_literals.contains(lit)
    }

    pub fn is_false(&self, lit: Lit) -> bool {
        self.is_true(!lit)
    }

    pub fn is_unassigned(&self, lit: Lit) -> bool {
        !self.is_true(lit) && !self.is_false(lit)
    }

    pub fn checkpoint(&self) -> Checkpoint {
        Checkpoint {
            trail_length: self.trail.len(),
        }
    }

    /// Returns the literals that have become true since the checkpoint. An assumed literal comes
    /// before those that follow from it.
    pub fn true_since(&self, checkpoint: Checkpoint) -> impl Iterator<Item = Lit> {
        self.words_since(checkpoint).flatten()
    }

    /// Works like [`Self::true_since`], but returns several literals at a time.
    pub fn words_since(&self, checkpoint: Checkpoint) -> impl Iterator<Item = LiteralWord> {
        let steps = self.trail[checkpoint.trail_length..].iter();
        steps.map(|step| step.literals)
    }

    /// Returns the first literals that have become true since `cursor`, and moves it past them.
    pub fn next_word(&self, cursor: &mut Checkpoint) -> Option<LiteralWord> {
        let step = self.trail.get(cursor.trail_length)?;
        cursor.trail_length += 1;
        Some(step.literals)
    }

    /// Adds the literals that have become true since the checkpoint to a set of bits. Literals that
    /// lie beyond the end of the set are left out.
    pub fn insert_true_since(&self, checkpoint: Checkpoint, set: &mut [u64]) {
        for word in self.words_since(checkpoint) {
            if let Some(target) = set.get_mut(word.index as usize) {
                *target |= word.bits;
            }
        }
    }

    /// Takes back all that has become true since the checkpoint.
    pub fn undo(&mut self, checkpoint: Checkpoint) {
        for Step { literals: word, .. } in self.trail.drain(checkpoint.trail_length..) {
            let true_bits = &mut self.true_literals.words[word.index as usize];
            debug_assert_eq!(*true_bits & word.bits, word.bits);
            *true_bits ^= word.bits;
        }
    }

    /// Makes the literal true, with all that follows from it. If that gives a conflict, it returns
    /// false and leaves the assignment as it was.
    pub fn assume(&mut self, lit: Lit) -> bool {
        let before = self.checkpoint();
        let is_consistent = self.imply(lit, Reason::Decision).is_ok();
        if !is_consistent {
            self.undo(before);
        }
        is_consistent
    }

    /// Makes the literal true for the given reason, with all that follows from it. After a
    /// conflict, the caller must undo at least what this call has done.
    pub fn imply(&mut self, lit: Lit, reason: Reason) -> Result<(), Conflict> {
        if self.is_true(lit) {
            return Ok(());
        }
        if self.is_false(lit) {
            return Err(Conflict { lit, reason });
        }
        let before = self.checkpoint();
        self.assign(lit, reason);

        // The trail is also the queue of work, with one read position for each kind of clause.
        // Binary clauses go first: they are cheap, and what they settle spares work on long ones.
        let mut next_for_binary = before.trail_length;
        let mut next_for_long = before.trail_length;
        while next_for_long < self.trail.len() {
            debug_assert!(next_for_long <= next_for_binary);
            if let Some(step) = self.trail.get(next_for_binary) {
                next_for_binary += 1;
                for premise in self.has_implications.intersect(step.literals) {
                    self.propagate_binary(premise)?;
                }
            } else {
                let step = self.trail[next_for_long];
                next_for_long += 1;
                for watched in self.has_watchers.intersect(step.literals) {
                    self.propagate_long(watched)?;
                }
            }
        }
        Ok(())
    }

    /// Makes the literal true and queues it for propagation.
    fn assign(&mut self, lit: Lit, reason: Reason) {
        debug_assert!(self.is_unassigned(lit));
        self.true_literals.insert(lit);
        let literals = LiteralWord::single(lit);
        self.trail.push(Step { literals, reason });
    }

    /// Makes true what `lit` implies through binary clauses.
    fn propagate_binary(&mut self, lit: Lit) -> Result<(), Conflict> {
        let reason = Reason::Implication(lit);
        debug_assert!(self.is_true(lit));
        let start = self.implication_starts[lit.code()] as usize;
        let end = self.implication_starts[lit.code() + 1] as usize;
        for &LiteralWord { index, bits } in &self.implications[start..end] {
            let true_bits = &mut self.true_literals.words[index as usize];
            // Only literals that are not yet true go on the trail, so that each is there once.
            let new = bits & !*true_bits;
            if new == 0 {
                continue;
            }
            // Test before writing, so that a conflict never breaks invariant 1.
            let bits = new & negations(*true_bits | new);
            if let Some(lit) = (LiteralWord { index, bits }).next() {
                return Err(Conflict { lit, reason });
            }
            *true_bits |= new;
            let literals = LiteralWord { index, bits: new };
            self.trail.push(Step { literals, reason });
        }
        Ok(())
    }

    /// Visits the long clauses that watch the negation of `lit`, which has just turned false.
    fn propagate_long(&mut self, lit: Lit) -> Result<(), Conflict> {
        debug_assert!(self.is_true(lit));
        // The list is taken out so that watchers can be moved to other lists meanwhile.
        let mut watchers = mem::take(&mut self.watchers[lit.code()]);
        let mut next = 0;
        let mut result = Ok(());
        while result.is_ok()
            && let Some(watcher) = watchers.get_mut(next)
        {
            next += 1;

            // If the blocker is true, the clause holds and need not be fetched from memory.
            if self.is_true(watcher.blocker) {
                continue;
            }

            // The clause also holds if its other watched literal is true. That literal is the best
            // blocker for next time in any case.
            let clause = watcher.clause as usize;
            let [a, b] = self.long_clauses[clause].watched;
            debug_assert!(a == !lit || b == !lit, "invariant 3");
            let other_watched = if a == !lit { b } else { a };
            watcher.blocker = other_watched;
            if self.is_true(other_watched) {
                continue;
            }

            let reason = Reason::Clause(watcher.clause);
            match self.find_replacement(clause, other_watched) {
                // The true literal is taken back no earlier than `lit`, so by invariant 4 the
                // watch can stay where it is.
                Replacement::True(true_lit) => watcher.blocker = true_lit,
                // Move the watch. The last watcher takes the free slot, and is visited next.
                Replacement::Unassigned(new_watched) => {
                    next -= 1;
                    self.long_clauses[clause].watched = [other_watched, new_watched];
                    self.watch(new_watched, watchers.swap_remove(next));
                }
                // Every literal of the clause is false, which is a conflict.
                Replacement::AllFalse if self.is_false(other_watched) => {
                    let lit = other_watched;
                    result = Err(Conflict { lit, reason });
                }
                // Only the other watched literal is left, so it must be true.
                Replacement::AllFalse => self.assign(other_watched, reason),
            }
        }
        // A watch only moves to an unassigned literal, so none can have moved to this list.
        debug_assert!(self.watchers[lit.code()].is_empty());
        if watchers.is_empty() {
            self.has_watchers.remove(lit);
        }
        self.watchers[lit.code()] = watchers;
        result
    }

    /// Returns the literals of each long clause.
    pub fn long_clauses(&self) -> impl Iterator<Item = &[LiteralWord]> {
        (0..self.long_clauses.len()).map(|clause| self.words_of(clause))
    }

    /// Returns the literals of the long clause with this index.
    fn words_of(&self, clause: usize) -> &[LiteralWord] {
        let words = &self.long_clauses[clause].words;
        &self.clause_words[words.start as usize..words.end as usize]
    }

    /// Looks through a long clause for a literal that is not false, other than `other_watched`.
    fn find_replacement(&self, clause: usize, other_watched: Lit) -> Replacement {
        let other_watched = LiteralWord::single(other_watched);
        for &word in self.words_of(clause) {
            // Mask out the false literals, and the one that is watched already.
            let false_bits = negations(self.true_literals.words[word.index as usize]);
            let watched_bit = if word.index == other_watched.index {
                other_watched.bits
            } else {
                0
            };
            let mut candidates = LiteralWord {
                index: word.index,
                bits: word.bits & !false_bits & !watched_bit,
            };
            // Within a word a true literal is preferred, because it saves moving the watch.
            if let Some(lit) = self.true_literals.intersect(candidates).next() {
                return Replacement::True(lit);
            }
            if let Some(lit) = candidates.next() {
                return Replacement::Unassigned(lit);
            }
        }
        Replacement::AllFalse
    }
}
