//! Tries the ways to meet some gates, by setting inputs and taking them back.

use fastrand::Rng;

use super::consequences::Consequences;
use super::propagator::{self, Propagator, is_contradictory};
use crate::sat::circuit::gates::{Circuit, Gate};
use crate::sat::engines::engine::Lit;

/// Ways that are tried before giving up.
const EFFORT: usize = 150;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Met,
    Impossible,
    Unknown,
}

/// Inputs that are set, with some of what follows from them.
pub trait Assignment {
    type Mark: Copy;

    fn mark(&self) -> Self::Mark;
    fn undo(&mut self, mark: Self::Mark);
    /// Says no, and changes nothing, only if no valid vehicle has the literal and all that is set.
    fn assume(&mut self, lit: Lit) -> bool;
}

impl Assignment for Propagator {
    type Mark = propagator::Mark;

    fn mark(&self) -> Self::Mark {
        self.mark()
    }

    fn undo(&mut self, mark: Self::Mark) {
        self.undo(mark);
    }

    fn assume(&mut self, lit: Lit) -> bool {
        self.assume(lit)
    }
}

/// Knows only what follows from each input by itself. That takes a hundredth of propagating, and
/// shows most contradictions.
pub struct Sketch {
    consequences: Consequences,
    assumed: Vec<Lit>,
    /// The true literals at the start and after each of `assumed`, one set after the other.
    sets: Vec<u64>,
}

impl Sketch {
    pub fn new(consequences: Consequences) -> Self {
        Self {
            sets: vec![0; consequences.words()],
            assumed: Vec::new(),
            consequences,
        }
    }

    pub fn assumed(&self) -> &[Lit] {
        &self.assumed
    }

    pub fn size(&self) -> usize {
        self.consequences.size() + 8 * self.sets.capacity()
    }
}

impl Assignment for Sketch {
    type Mark = usize;

    fn mark(&self) -> usize {
        self.assumed.len()
    }

    fn undo(&mut self, mark: usize) {
        self.assumed.truncate(mark);
        self.sets.truncate((mark + 1) * self.consequences.words());
    }

    fn assume(&mut self, lit: Lit) -> bool {
        let last = self.sets.len() - self.consequences.words();
        let has = |lit: Lit| self.sets[last + lit.code() / 64] >> (lit.code() % 64) & 1 == 1;
        if has(lit) || has(!lit) {
            return has(lit);
        }
        let (follows, next) = (self.consequences.of(lit), self.sets.len());
        self.sets.extend_from_within(last..);
        self.sets[next..]
            .iter_mut()
            .zip(follows)
            .for_each(|(word, more)| *word |= *more);
        if self.sets[next..].iter().any(|&word| is_contradictory(word)) {
            self.sets.truncate(next);
            return false;
        }
        self.assumed.push(lit);
        true
    }
}

pub struct Search<'a, A> {
    assignment: &'a mut A,
    circuit: &'a Circuit,
    /// By node: the variable of each input that is not fixed.
    variables: &'a [Option<Lit>],
    rng: &'a mut Rng,
    /// The "or"s that the question has brought up so far.
    choices: Vec<Gate>,
    effort: usize,
}

impl<'a, A: Assignment> Search<'a, A> {
    pub fn new(
        assignment: &'a mut A,
        circuit: &'a Circuit,
        variables: &'a [Option<Lit>],
        rng: &'a mut Rng,
    ) -> Self {
        Self {
            assignment,
            circuit,
            variables,
            rng,
            choices: Vec::new(),
            effort: EFFORT,
        }
    }

    /// Sets inputs so that the gates hold whatever else is set later, or else sets nothing.
    pub fn meet(mut self, gates: &[Gate]) -> Outcome {
        self.meet_from(gates, 0)
    }

    /// Meets the gates, and then the "or"s in `choices` from `next` on.
    fn meet_from(&mut self, gates: &[Gate], next: usize) -> Outcome {
        let Some(effort) = self.effort.checked_sub(1) else {
            return Outcome::Unknown;
        };
        self.effort = effort;
        let (before, choices) = (self.assignment.mark(), self.choices.len());
        let consistent = gates.iter().all(|&gate| self.demand(gate));
        let outcome = match self.choices.get(next) {
            _ if !consistent => Outcome::Impossible,
            None => Outcome::Met,
            Some(&choice) => {
                let ways = self.circuit.operands(choice);
                let (later, first) = ways.split_at(self.rng.usize(..ways.len()));
                let mut outcomes = first
                    .iter()
                    .chain(later)
                    .map(|&way| self.meet_from(&[!way], next + 1));
                outcomes
                    .find(|&outcome| outcome != Outcome::Impossible)
                    .unwrap_or(Outcome::Impossible)
            }
        };
        if outcome != Outcome::Met {
            self.assignment.undo(before);
            self.choices.truncate(choices);
        }
        outcome
    }

    /// Sets what the gate leaves no choice about, and notes its "or"s for later.
    fn demand(&mut self, gate: Gate) -> bool {
        match (self.circuit.operands(gate), self.variables.get(gate.node())) {
            ([], Some(Some(lit))) => self.assignment.assume(lit.with_value(!gate.is_negated())),
            ([], _) => gate == Gate::TRUE,
            _ if gate.is_negated() => {
                self.choices.push(gate);
                true
            }
            (operands, _) => operands.iter().all(|&operand| self.demand(operand)),
        }
    }
}
