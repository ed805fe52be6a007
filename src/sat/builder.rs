//! Builds a valid vehicle that meets a gate as a customer would: first what is wanted, then the
//! rest at random, always following the rules' consequences. If every way to meet the gate runs
//! into a contradiction at once, there is no such vehicle. Getting stuck later proves nothing.
//!
//! Helpers need no choice. Once all inputs are set, a false subformula has made its helper
//! false, so a broken rule has shown as a contradiction.

use fastrand::Rng;

use super::engine::Lit;
use super::propagator::{Mark, Propagator};
use super::space::Variables;
use super::{Circuit, Gate};

/// Ways to meet a question that are tried before giving up.
const EFFORT: usize = 150;
/// Each makes other choices; one vehicle from an engine costs about ten of them.
const ATTEMPTS: usize = 4;
/// How many inputs are remembered as best chosen early.
const MOST_URGENT: usize = 24;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    Met,
    Impossible,
    Unknown,
}

/// For the vehicles of one type.
pub struct Builder {
    propagator: Propagator,
    variables: Variables,
    /// With nothing chosen.
    root: Mark,
    /// The inputs that the type leaves open.
    order: Vec<Lit>,
    /// Inputs that were once left with no value that works.
    urgent: Vec<Lit>,
    /// The "or"s that the question has brought up so far.
    choices: Vec<Gate>,
    rng: Rng,
    effort: usize,
}

impl Builder {
    pub fn new(propagator: Propagator, variables: Variables, rng: Rng) -> Self {
        let order =
            variables.iter().flatten().copied().filter(|&lit| propagator.is_open(lit)).collect();
        Self {
            root: propagator.mark(),
            propagator,
            variables,
            order,
            urgent: Vec::new(),
            choices: Vec::new(),
            rng,
            effort: 0,
        }
    }

    pub fn size(&self) -> usize {
        self.propagator.size()
    }

    /// After building: whether the vehicle has this input, which must not be a fixed one.
    pub fn has(&self, node: usize) -> bool {
        self.variables[node].is_some_and(|lit| self.propagator.is_true(lit))
    }

    /// `wishes` are granted where they fit.
    pub fn build(&mut self, circuit: &Circuit, wanted: &[Gate], wishes: &[Gate]) -> Outcome {
        for _ in 0..ATTEMPTS {
            self.propagator.undo(self.root);
            match self.meet(circuit, wanted) {
                Outcome::Met => {}
                failure => return failure,
            }
            for &wish in wishes {
                self.meet(circuit, &[wish]);
            }
            if self.complete() {
                return Outcome::Met;
            }
        }
        Outcome::Unknown
    }

    fn complete(&mut self) -> bool {
        (0..self.urgent.len()).all(|index| self.choose(self.urgent[index]))
            && (0..self.order.len()).all(|index| {
                let pick = self.rng.usize(index..self.order.len());
                self.order.swap(index, pick);
                self.choose(self.order[index])
            })
    }

    fn choose(&mut self, variable: Lit) -> bool {
        if !self.propagator.is_open(variable) {
            return true;
        }
        let lit = variable.with_value(self.rng.bool());
        let works = self.propagator.assume(lit) || self.propagator.assume(!lit);
        if !works {
            self.urgent.retain(|&other| other != variable);
            self.urgent.insert(0, variable);
            self.urgent.truncate(MOST_URGENT);
        }
        works
    }

    /// Sets inputs so that the gates hold whatever else is set later, or else sets nothing.
    fn meet(&mut self, circuit: &Circuit, gates: &[Gate]) -> Outcome {
        self.effort = EFFORT;
        self.choices.clear();
        self.meet_from(circuit, gates, 0)
    }

    /// Meets the gates, and then the "or"s in `choices` from `next` on.
    fn meet_from(&mut self, circuit: &Circuit, gates: &[Gate], next: usize) -> Outcome {
        let Some(effort) = self.effort.checked_sub(1) else { return Outcome::Unknown };
        self.effort = effort;
        let (before, choices) = (self.propagator.mark(), self.choices.len());
        let consistent = gates.iter().all(|&gate| self.demand(circuit, gate));
        let outcome = match self.choices.get(next) {
            _ if !consistent => Outcome::Impossible,
            None => Outcome::Met,
            Some(&choice) => {
                let ways = circuit.operands(choice);
                let (later, first) = ways.split_at(self.rng.usize(..ways.len()));
                let mut outcomes = first
                    .iter()
                    .chain(later)
                    .map(|&way| self.meet_from(circuit, &[!way], next + 1));
                outcomes
                    .find(|&outcome| outcome != Outcome::Impossible)
                    .unwrap_or(Outcome::Impossible)
            }
        };
        if outcome != Outcome::Met {
            self.propagator.undo(before);
            self.choices.truncate(choices);
        }
        outcome
    }

    /// Sets what the gate leaves no choice about, and notes its "or"s for later.
    fn demand(&mut self, circuit: &Circuit, gate: Gate) -> bool {
        match (circuit.operands(gate), self.variables.get(gate.node())) {
            ([], Some(Some(lit))) => self.propagator.assume(lit.with_value(!gate.is_negated())),
            ([], _) => gate == Gate::TRUE,
            _ if gate.is_negated() => {
                self.choices.push(gate);
                true
            }
            (operands, _) => operands.iter().all(|&operand| self.demand(circuit, operand)),
        }
    }
}
