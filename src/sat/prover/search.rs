//! Searches for values of inputs that make some gates hold. `VehicleBuilder` calls it before it
//! chooses the rest of a vehicle.
//!
//! The search backtracks over the structure of the gates, like a semantic tableau. An input is
//! assumed, and an "and" requires all its operands. An "or" is put off until all that is forced has
//! been assumed, and then its alternatives are tried one by one. Circuit testing calls this
//! justifying a gate.

use fastrand::Rng;

use super::assignment::Assignment;
use crate::sat::circuit::gate::Gate;
use crate::sat::circuit::graph::Circuit;
use crate::sat::clauses::Lit;

/// The most nodes of the search tree that one search visits before it gives up.
const MAX_STEPS: usize = 150;

/// The result of an attempt to meet some gates without the engine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Met,
    /// It is proved that no valid vehicle meets the gates, given what was assumed before.
    Impossible,
    /// The attempt was given up, which proves nothing.
    Unknown,
}

/// One search for a way to meet some gates.
pub struct GateSearch<'a, A> {
    assignment: &'a mut A,
    circuit: &'a Circuit,
    /// The variable of each input that is not fixed, by node.
    variables: &'a [Option<Lit>],
    rng: &'a mut Rng,
    /// The "or"s that must hold on the current path of the search, in the order they came up.
    required_ors: Vec<Gate>,
    steps_left: usize,
}

impl<'a, A: Assignment> GateSearch<'a, A> {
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
            required_ors: Vec::new(),
            steps_left: MAX_STEPS,
        }
    }

    /// Assumes inputs so that the gates hold whatever else is assumed later. Unless the outcome is
    /// `Met`, the assignment is left as it was.
    pub fn meet(mut self, gates: &[Gate]) -> Outcome {
        self.meet_from(gates, 0)
    }

    /// Meets the gates, and then all of `required_ors` from the index `next_or` on. The "or"s
    /// before that index have had an alternative chosen.
    fn meet_from(&mut self, gates: &[Gate], next_or: usize) -> Outcome {
        debug_assert!(next_or <= self.required_ors.len());
        if self.steps_left == 0 {
            return Outcome::Unknown;
        }
        self.steps_left -= 1;
        let checkpoint = self.assignment.checkpoint();
        let or_count = self.required_ors.len();

        // Assume what is forced, and then branch on the oldest "or" that is still waiting.
        let is_consistent = gates.iter().all(|&gate| self.require(gate));
        let outcome = if !is_consistent {
            Outcome::Impossible
        } else if next_or < self.required_ors.len() {
            self.branch(next_or)
        } else {
            Outcome::Met
        };

        // Backtrack, so that the caller can try its next alternative.
        if outcome != Outcome::Met {
            self.assignment.undo(checkpoint);
            self.required_ors.truncate(or_count);
        }
        outcome
    }

    /// Tries the alternatives of the "or" at this index of `required_ors`. The outcome is
    /// `Impossible` only if it is so for all of them.
    fn branch(&mut self, index: usize) -> Outcome {
        let operands = self.circuit.operands(self.required_ors[index]);
        // Starting at a random alternative makes the vehicles differ.
        let (before, from_start) = operands.split_at(self.rng.usize(..operands.len()));
        for &operand in from_start.iter().chain(before) {
            // An "or" is a negated "and", so its alternatives are the negated operands.
            let outcome = self.meet_from(&[!operand], index + 1);
            if outcome != Outcome::Impossible {
                return outcome;
            }
        }
        Outcome::Impossible
    }

    /// Assumes the inputs about which the gate leaves no choice, and notes its "or"s for later.
    /// Returns false on a conflict.
    fn require(&mut self, gate: Gate) -> bool {
        let operands = self.circuit.operands(gate);
        if operands.is_empty() {
            match self.variables.get(gate.node()) {
                Some(Some(variable)) => self
                    .assignment
                    .assume(variable.with_value(!gate.is_negated())),
                // A circuit reads a fixed input as a constant, so this gate is a constant.
                _ => gate == Gate::TRUE,
            }
        } else if gate.is_negated() {
            self.required_ors.push(gate);
            true
        } else {
            operands.iter().all(|&operand| self.require(operand))
        }
    }
}
