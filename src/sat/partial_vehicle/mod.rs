//! A vehicle that is put together one requirement at a time, for work that asks many questions on
//! top of the same choices: what an order leaves open, and which parts fit into one test vehicle.
//!
//! A requirement is followed by unit propagation through the rules, and through the requirements
//! themselves. An "or" waits until only one of its alternatives is left, so nothing is chosen before
//! the vehicle is completed, and each refusal is a proof.
//!
//! `completion.rs` sets the remaining inputs, and `questions.rs` builds on that.

mod completion;
mod questions;

use std::sync::Arc;

use fastrand::Rng;

use super::circuit::gate::Gate;
use super::circuit::graph::Circuit;
use super::circuit::inputs::Inputs;
use super::clauses::{InputVariables, Lit};
use super::engines::solver::Solver;
use super::propagator::{Checkpoint, Propagator};
use super::space::VehicleSpace;

/// What is required of a vehicle so far. All gates must come from one circuit.
pub struct PartialVehicle {
    space: Arc<VehicleSpace>,
    propagator: Propagator,
    variables: InputVariables,
    open_inputs: Vec<Lit>,
    /// The inputs at which earlier completions got stuck, latest first.
    early_inputs: Vec<Lit>,
    required: Vec<Gate>,
    /// The "or"s that must hold. Each had several alternatives left when it came up.
    ors: Vec<Gate>,
    /// The value of each node that has been worked out, with the `epoch` in which that was done.
    known_values: Vec<(u64, Option<bool>)>,
    /// This changes whenever the assignment does.
    epoch: u64,
    /// The solver is started when propagation first fails to complete a vehicle.
    solver: Option<Solver>,
    rng: Rng,
}

/// A state of a [`PartialVehicle`] that it can go back to.
#[derive(Clone, Copy)]
pub struct Savepoint {
    assignment: Checkpoint,
    required: usize,
    ors: usize,
}

impl PartialVehicle {
    /// Starts without requirements. `inputs` may have more inputs fixed than the space has, if all
    /// its vehicles agree on them. Returns `None` if propagation shows that there is no vehicle.
    pub fn new(space: Arc<VehicleSpace>, inputs: &Inputs) -> Option<Self> {
        let mut propagator = Propagator::new(&space.cnf)?;
        let variables = space.input_variables().clone();
        for (node, variable) in variables.iter().enumerate() {
            if let (Some(variable), Some(value)) = (variable, inputs.fixed(node))
                && !propagator.assume(variable.with_value(value))
            {
                return None;
            }
        }
        let open_inputs = variables.iter().flatten().copied();
        Some(Self {
            open_inputs: open_inputs
                .filter(|&lit| propagator.is_unassigned(lit))
                .collect(),
            space,
            propagator,
            variables,
            early_inputs: Vec::new(),
            required: Vec::new(),
            ors: Vec::new(),
            known_values: Vec::new(),
            epoch: 1,
            solver: None,
            rng: Rng::with_seed(1),
        })
    }

    pub fn savepoint(&self) -> Savepoint {
        Savepoint {
            assignment: self.propagator.checkpoint(),
            required: self.required.len(),
            ors: self.ors.len(),
        }
    }

    /// Takes back all requirements since the savepoint, and any completion.
    pub fn restore(&mut self, savepoint: Savepoint) {
        if self.propagator.checkpoint() != savepoint.assignment {
            self.propagator.undo(savepoint.assignment);
            self.epoch += 1;
        }
        self.required.truncate(savepoint.required);
        self.ors.truncate(savepoint.ors);
    }

    /// Returns the gate's value if the inputs that are set so far decide it. After a completion,
    /// they decide every gate.
    pub fn value(&mut self, circuit: &Circuit, gate: Gate) -> Option<bool> {
        let operands = circuit.operands(gate);
        let node = gate.node();
        let node_value = if operands.is_empty() {
            match self.variables[node] {
                Some(lit) if self.propagator.is_unassigned(lit) => None,
                Some(lit) => Some(self.propagator.is_true(lit)),
                None => Some(gate.is_constant() || self.space.inputs.fixed(node) == Some(true)),
            }
        } else if let Some(&(epoch, value)) = self.known_values.get(node)
            && epoch == self.epoch
        {
            value
        } else {
            let mut value = Some(true);
            for &operand in operands {
                match self.value(circuit, operand) {
                    Some(true) => {}
                    None => value = None,
                    Some(false) => {
                        value = Some(false);
                        break;
                    }
                }
            }
            if self.known_values.len() <= node {
                self.known_values.resize(circuit.node_count(), (0, None));
            }
            self.known_values[node] = (self.epoch, value);
            value
        };
        node_value.map(|value| value != gate.is_negated())
    }

    /// Adds a requirement. Returns false, and changes nothing, if propagation proves that no valid
    /// vehicle meets it together with the earlier ones.
    pub fn require(&mut self, circuit: &Circuit, gate: Gate) -> bool {
        let fits = self.try_to_follow(circuit, gate);
        self.required.extend(fits.then_some(gate));
        fits
    }

    fn try_to_follow(&mut self, circuit: &Circuit, gate: Gate) -> bool {
        let before = self.savepoint();
        let fits = self.follow(circuit, gate);
        if !fits {
            self.restore(before);
        }
        fits
    }

    /// Sets the inputs that the gate forces, and then those that the waiting "or"s do. Returns false
    /// on a conflict.
    fn follow(&mut self, circuit: &Circuit, gate: Gate) -> bool {
        let mut seen = self.propagator.checkpoint();
        if !self.assume(circuit, gate) {
            return false;
        }
        while self.propagator.checkpoint() != seen {
            seen = self.propagator.checkpoint();
            for index in 0..self.ors.len() {
                if !self.assume_last_alternative(circuit, self.ors[index]) {
                    return false;
                }
            }
        }
        true
    }

    fn assume(&mut self, circuit: &Circuit, gate: Gate) -> bool {
        if let Some(value) = self.value(circuit, gate) {
            return value;
        }
        let operands = circuit.operands(gate);
        if operands.is_empty() {
            let variable = self.variables[gate.node()];
            variable.is_some_and(|lit| self.set(lit.with_value(!gate.is_negated())))
        } else if !gate.is_negated() {
            operands
                .iter()
                .all(|&operand| self.assume(circuit, operand))
        } else if self.ors.contains(&gate) {
            true
        } else {
            self.ors.push(gate);
            self.assume_last_alternative(circuit, gate)
        }
    }

    /// Assumes the one alternative of an "or" that is left, if it has come to that. Returns false if
    /// none is left.
    fn assume_last_alternative(&mut self, circuit: &Circuit, or: Gate) -> bool {
        let mut last = None;
        // An "or" is a negated "and", so its alternatives are the negated operands.
        for &operand in circuit.operands(or) {
            match self.value(circuit, !operand) {
                Some(false) => {}
                None if last.is_none() => last = Some(!operand),
                Some(true) | None => return true,
            }
        }
        last.is_some_and(|alternative| self.assume(circuit, alternative))
    }

    fn set(&mut self, lit: Lit) -> bool {
        self.epoch += 1;
        self.propagator.assume(lit)
    }
}
