//! Makes gates hold without turning them into clauses. Circuit testing calls this justifying a gate.
//!
//! Each "and" and each "or" of the circuit has a variable of the propagator that is in no clause. If
//! that variable is true, the gate is a *goal*. The operands of an "and" then become goals too. An
//! "or" waits until one of its alternatives is a goal: by a decision, or since the others are ruled
//! out. A false variable says only that its gate is no goal, so most of a large circuit is never read.

use fastrand::Rng;

use crate::sat::circuit::gate::Gate;
use crate::sat::circuit::graph::Circuit;
use crate::sat::circuit::inputs::Inputs;
use crate::sat::clauses::Lit;
use crate::sat::propagator::conflict::{Conflict, Reason};
use crate::sat::propagator::{Checkpoint, Propagator};

/// How many levels of an alternative are read before it is chosen.
const LOOKAHEAD_DEPTH: usize = 4;

/// How many of the waiting "or"s are looked at after each decision, oldest first. Looking at all
/// would take the square of their number. The others have their turn later.
const MAX_ORS_WATCHED: usize = 128;

/// The goals on a propagator's trail.
pub struct Goals {
    /// The literal of each input, by node. That of a fixed input is always true or always false.
    inputs: Vec<Lit>,
    /// A variable that is always true. The variables of the gates follow it.
    always_true: Lit,
    /// The goals before this point of the trail have been taken apart.
    cursor: Checkpoint,
    /// The "or"s among those goals, oldest first.
    ors: Vec<Or>,
    /// The "or"s before this index have an alternative that is a goal.
    first_waiting: usize,
}

/// An "or" that is a goal.
#[derive(Clone, Copy)]
struct Or {
    gate: Gate,
    /// The index of an alternative that was last seen not to be false. The next look starts there, so
    /// that a long "or" is not read from its start after every decision.
    last_open: usize,
}

/// A state of [`Goals`] to go back to, together with the propagator.
#[derive(Clone, Copy, Default)]
pub struct GoalsCheckpoint {
    ors: usize,
    first_waiting: usize,
}

impl Goals {
    /// Prepares a propagator whose clauses have `variable_count` variables.
    pub fn new(
        propagator: &mut Propagator,
        variable_count: usize,
        inputs: &Inputs,
        variable_of: impl Fn(usize) -> Option<Lit>,
    ) -> Self {
        // The variables of gates begin a word, so that a step of the trail has only one kind.
        let always_true = Lit::positive(variable_count.next_multiple_of(32));
        propagator.reserve_variables(always_true.variable() + 1);
        propagator.assume(always_true);
        let literal = |node| match inputs.fixed(node) {
            Some(value) => always_true.with_value(value),
            None => variable_of(node).unwrap_or(!always_true),
        };
        Self {
            inputs: (0..inputs.len()).map(literal).collect(),
            always_true,
            cursor: propagator.checkpoint(),
            ors: Vec::new(),
            first_waiting: 0,
        }
    }

    /// Makes sure that the propagator has variables for all gates of the circuit.
    pub fn reserve_variables(&self, propagator: &mut Propagator, circuit: &Circuit) {
        let gates = 2 * (circuit.node_count() - self.inputs.len());
        propagator.reserve_variables(self.always_true.variable() + 1 + gates);
    }

    /// Returns the literal that makes the gate hold. For an input, that is its own.
    pub fn literal(&self, gate: Gate) -> Lit {
        match self.inputs.get(gate.node()) {
            Some(lit) => lit.with_value(!gate.is_negated()),
            None => {
                let index = gate.code() - 2 * self.inputs.len();
                Lit::positive(self.always_true.variable() + 1 + index)
            }
        }
    }

    /// Returns the "and" or the "or" that the literal makes a goal, if it does.
    fn goal_of(&self, lit: Lit) -> Option<Gate> {
        let index = lit
            .variable()
            .checked_sub(self.always_true.variable() + 1)?;
        let gate = Gate::of_node(self.inputs.len() + index / 2).with_value(index % 2 == 0);
        lit.is_positive().then_some(gate)
    }

    pub fn checkpoint(&self) -> GoalsCheckpoint {
        GoalsCheckpoint {
            ors: self.ors.len(),
            first_waiting: self.first_waiting,
        }
    }

    /// Goes back to a state in which all goals had been taken apart. The propagator must have gone
    /// back already.
    pub fn undo(&mut self, propagator: &Propagator, checkpoint: GoalsCheckpoint) {
        self.cursor = propagator.checkpoint();
        self.ors.truncate(checkpoint.ors);
        self.first_waiting = checkpoint.first_waiting;
    }

    /// Makes true what the goals leave no choice about.
    pub fn propagate(
        &mut self,
        propagator: &mut Propagator,
        circuit: &Circuit,
    ) -> Result<(), Conflict> {
        loop {
            self.take_apart_new_goals(propagator, circuit)?;
            for index in (self.first_waiting..self.ors.len()).take(MAX_ORS_WATCHED) {
                self.propagate_or(propagator, circuit, index)?;
            }
            if self.cursor == propagator.checkpoint() {
                return Ok(());
            }
        }
    }

    fn take_apart_new_goals(
        &mut self,
        propagator: &mut Propagator,
        circuit: &Circuit,
    ) -> Result<(), Conflict> {
        while let Some(mut word) = propagator.next_word(&mut self.cursor) {
            // The variable of a gate is in no clause, so it has a step of the trail to itself.
            let Some((lit, goal)) = word.next().and_then(|lit| Some((lit, self.goal_of(lit)?)))
            else {
                continue;
            };
            let reason = Reason::Implication(lit);
            propagator.imply(!self.literal(!goal), reason)?;
            if goal.is_negated() {
                self.ors.push(Or {
                    gate: goal,
                    last_open: 0,
                });
            } else {
                for &operand in circuit.operands(goal) {
                    propagator.imply(self.literal(operand), reason)?;
                }
            }
        }
        Ok(())
    }

    /// Makes the last alternative of the "or" with this index a goal, if it has come to that.
    fn propagate_or(
        &mut self,
        propagator: &mut Propagator,
        circuit: &Circuit,
        index: usize,
    ) -> Result<(), Conflict> {
        let Or {
            gate: or,
            last_open: start,
        } = self.ors[index];
        let operands = circuit.operands(or);
        let mut last_open = None;
        for position in (start..operands.len()).chain(0..start) {
            let lit = self.literal(!operands[position]);
            if propagator.is_false(lit) {
                continue;
            }
            if last_open.is_some() {
                return Ok(());
            }
            self.ors[index].last_open = position;
            if propagator.is_true(lit) {
                return Ok(());
            }
            last_open = Some(lit);
        }
        // The "or" is the clause "it is no goal, or an alternative is". If all its literals are
        // false, implying the first gives the conflict.
        let no_goal = !self.literal(or);
        let implied = last_open.unwrap_or(no_goal);
        let clause = self.alternatives(circuit, or).chain([no_goal]);
        let causes = clause.filter(|&lit| lit != implied).map(|lit| !lit);
        let reason = propagator.reason_from(causes.collect());
        propagator.imply(implied, reason)
    }

    /// Returns a random open alternative of the oldest "or" that is waiting, or `None` if none is
    /// waiting. If that has no open alternative, it returns a false one, and [`Self::propagate`] will
    /// find the conflict.
    pub fn next_decision(
        &mut self,
        propagator: &mut Propagator,
        circuit: &Circuit,
        rng: &mut Rng,
    ) -> Option<Lit> {
        let is_met = |or: &&Or| {
            self.alternatives(circuit, or.gate)
                .any(|lit| propagator.is_true(lit))
        };
        self.first_waiting += self.ors[self.first_waiting..]
            .iter()
            .take_while(is_met)
            .count();
        let operands = circuit.operands(self.ors.get(self.first_waiting)?.gate);
        let (before, from_start) = operands.split_at(rng.usize(..operands.len()));
        // The last open alternative is returned even if it is hopeless, and leads to the conflict.
        let mut open: Option<Gate> = None;
        for &operand in from_start.iter().chain(before) {
            if propagator.is_false(self.literal(!operand)) {
                continue;
            }
            if open.is_some_and(|gate| !self.rule_out(propagator, circuit, gate, LOOKAHEAD_DEPTH)) {
                break;
            }
            open = Some(!operand);
        }
        Some(self.literal(open.unwrap_or(!operands[0])))
    }

    /// Makes the gate's literal false if the assignment contradicts the gate, as far as that shows
    /// within `depth` levels. That is far cheaper than a conflict. Returns whether it is false now.
    fn rule_out(
        &self,
        propagator: &mut Propagator,
        circuit: &Circuit,
        gate: Gate,
        depth: usize,
    ) -> bool {
        let (lit, operands) = (self.literal(gate), circuit.operands(gate));
        if operands.is_empty() || depth == 0 || !propagator.is_unassigned(lit) {
            return propagator.is_false(lit);
        }
        let mut rule_out = |gate| self.rule_out(propagator, circuit, gate, depth - 1);
        let reason = if gate.is_negated() {
            if !operands.iter().all(|&operand| rule_out(!operand)) {
                return false;
            }
            let causes = self.alternatives(circuit, gate).map(|lit| !lit);
            propagator.reason_from(causes.collect())
        } else {
            let Some(&culprit) = operands.iter().find(|&&operand| rule_out(operand)) else {
                return false;
            };
            Reason::Implication(!self.literal(culprit))
        };
        propagator.imply(!lit, reason).is_ok()
    }

    /// Returns the literals of the alternatives. An "or" is a negated "and", so those are its
    /// negated operands.
    fn alternatives(&self, circuit: &Circuit, or: Gate) -> impl Iterator<Item = Lit> {
        let operands = circuit.operands(or).iter();
        operands.map(|&operand| self.literal(!operand))
    }
}
