//! Works out what a conflict teaches, as the solvers with conflict-driven clause learning do.
//!
//! Each true literal has a reason: some earlier literals that imply it. A conflict is a set of true
//! literals that cannot hold together. Its literals are replaced by their reasons, latest first,
//! until only one is left of those that followed from the last decision. The literature calls that
//! one the first unique implication point (UIP). The others then imply its negation.

use smallvec::SmallVec;

use super::literal_set::{LiteralSet, LiteralWord};
use super::{Checkpoint, Propagator};
use crate::sat::clauses::Lit;

/// True literals that together imply another.
pub type Causes = SmallVec<[Lit; 8]>;

/// Says why a literal is true.
#[derive(Clone, Copy)]
pub enum Reason {
    /// The caller has chosen it. Before the first decision, it also marks what is taken for granted.
    Decision,
    /// This literal implies it through a binary clause.
    Implication(Lit),
    /// All other literals of the long clause with this index are false.
    Clause(u32),
    /// It follows from the causes with this index. See [`Propagator::reason_from`].
    Given(u32),
}

/// A literal with a reason why it must be true. But it is false, or the same reason also implies
/// its negation.
#[derive(Clone, Copy)]
pub struct Conflict {
    pub lit: Lit,
    pub reason: Reason,
}

/// What a conflict has shown: the causes imply the literal.
pub struct Lesson {
    pub lit: Lit,
    pub causes: Causes,
    /// How many of the decisions must stay for the causes to be true.
    pub decisions_kept: usize,
    /// The index of the latest decision on which the conflict rests.
    pub last_decision: usize,
}

/// The sets that an analysis works with. They are kept between calls to save allocations.
#[derive(Default)]
pub struct ConflictAnalysis {
    /// True literals that cannot all hold together.
    clashing: LiteralSet,
    /// The last decision, and all that has followed from it.
    latest: LiteralSet,
    /// The number of literals that are in both sets.
    latest_clashing: u32,
}

impl Propagator {
    /// Returns a reason for a literal that the caller knows to follow from these true literals. It
    /// lasts until [`Self::forget_given_reasons`] is called.
    pub fn reason_from(&mut self, causes: Causes) -> Reason {
        debug_assert!(causes.iter().all(|&lit| self.is_true(lit)));
        self.given_causes.push(causes);
        Reason::Given(self.given_causes.len() as u32 - 1)
    }

    /// Frees the reasons of [`Self::reason_from`], which must not be needed for an analysis any more.
    pub fn forget_given_reasons(&mut self) {
        self.given_causes.clear();
    }
}

impl ConflictAnalysis {
    /// Analyses the conflict in which the propagator has just stopped. `decisions` has its state
    /// before each decision. Returns `None` if the conflict rests on no decision.
    ///
    /// What was true before the first decision is taken for granted, and left out of the causes.
    pub fn analyse(
        &mut self,
        propagator: &Propagator,
        conflict: Conflict,
        decisions: &[Checkpoint],
    ) -> Option<Lesson> {
        self.start(propagator);
        self.add(LiteralWord::single(!conflict.lit));
        self.add_causes(propagator, conflict.reason);
        self.find_lesson(propagator, decisions)
    }

    /// Returns the decisions from which a true literal follows.
    pub fn decisions_behind(
        &mut self,
        propagator: &Propagator,
        lit: Lit,
        decisions: &[Checkpoint],
    ) -> Vec<Lit> {
        self.start(propagator);
        self.add(LiteralWord::single(lit));
        let first = decisions
            .first()
            .map_or(propagator.trail.len(), |first| first.trail_length);
        let mut behind = Vec::new();
        for step in propagator.trail[first..].iter().rev() {
            let found = self.clashing.intersect(step.literals);
            match step.reason {
                _ if found.bits == 0 => {}
                Reason::Decision => behind.extend(found),
                reason => self.add_causes(propagator, reason),
            }
        }
        behind
    }

    fn start(&mut self, propagator: &Propagator) {
        for set in [&mut self.clashing, &mut self.latest] {
            set.words.clear();
            set.words.resize(propagator.true_literals.words.len(), 0);
        }
        self.latest_clashing = 0;
    }

    fn find_lesson(&mut self, propagator: &Propagator, decisions: &[Checkpoint]) -> Option<Lesson> {
        let first = decisions.first()?.trail_length;
        let positions = first..propagator.trail.len();
        let mut steps = positions.zip(&propagator.trail[first..]).rev();
        let decisions_up_to =
            |position: usize| decisions.partition_point(|before| before.trail_length <= position);

        // The last decision that counts is that of the latest literal in the conflict.
        let is_clashing = |word| self.clashing.intersect(word).bits != 0;
        let (last, _) = steps.clone().find(|(_, step)| is_clashing(step.literals))?;
        let last_decision = decisions_up_to(last) - 1;
        let decision = decisions[last_decision];
        for step in &propagator.trail[decision.trail_length..=last] {
            self.latest.words[step.literals.index as usize] |= step.literals.bits;
            self.latest_clashing += self.clashing.intersect(step.literals).bits.count_ones();
        }

        // Replace literals by their reasons. This ends at the decision itself, if not before. It
        // cannot skip from several literals to none, because a step with several has its premise
        // after the same decision.
        let implication_point = loop {
            let (_, step) = steps.next()?;
            let mut found = self.clashing.intersect(step.literals);
            if found.bits == 0 {
                continue;
            }
            if self.latest_clashing == 1 {
                break found.next()?;
            }
            self.latest_clashing -= found.bits.count_ones();
            self.add_causes(propagator, step.reason);
        };

        let mut lesson = Lesson {
            lit: !implication_point,
            causes: Causes::new(),
            decisions_kept: 0,
            last_decision,
        };
        for (position, step) in steps {
            let found = self.clashing.intersect(step.literals);
            if found.bits != 0 && lesson.causes.is_empty() {
                lesson.decisions_kept = decisions_up_to(position);
            }
            lesson.causes.extend(found);
        }
        Some(lesson)
    }

    fn add_causes(&mut self, propagator: &Propagator, reason: Reason) {
        match reason {
            Reason::Decision => {}
            Reason::Implication(premise) => self.add(LiteralWord::single(premise)),
            Reason::Clause(clause) => {
                // The literal that the clause has implied is true, so it is left out here.
                for word in propagator.words_of(clause as usize) {
                    self.add(propagator.true_literals.intersect(word.negated()));
                }
            }
            Reason::Given(index) => {
                for &cause in &propagator.given_causes[index as usize] {
                    self.add(LiteralWord::single(cause));
                }
            }
        }
    }

    fn add(&mut self, word: LiteralWord) {
        let index = word.index as usize;
        let new = word.bits & !self.clashing.words[index];
        self.clashing.words[index] |= new;
        self.latest_clashing += (new & self.latest.words[index]).count_ones();
    }
}
